package retile.api.host;

import org.osgi.annotation.versioning.ConsumerType;

/** Takes the events of one tile or of the fan's process, and adds their time and source. */
@ConsumerType
public interface EventSink {
  /** Reports an event. Called from any thread; must not block. */
  void emit(Event event);
}
