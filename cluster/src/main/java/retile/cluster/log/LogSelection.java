package retile.cluster.log;

import java.text.Normalizer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.file.NameHints;

/**
 * The instances whose lines are wanted. Replicas are matched by their names, so that those of
 * earlier and later plans are found too.
 *
 * @param name an instance's or an application's
 * @param except instances that are named like its replicas, but belong to other applications
 */
public record LogSelection(String name, List<String> except) {
  private static final Pattern REPLICA = Pattern.compile("-[1-9][0-9]*");

  /** Copies the list. */
  public LogSelection {
    except = List.copyOf(except);
  }

  /** Selects by a name, given the applications in force. */
  public static LogSelection of(String name, List<Application> applications) {
    LogSelection all = new LogSelection(Normalizer.normalize(name, Normalizer.Form.NFC), List.of());
    return new LogSelection(
        all.name(),
        applications.stream()
            .filter(application -> !application.name().equals(all.name()))
            .flatMap(application -> application.instances().stream())
            .map(Instance::name)
            .filter(all::isReplica)
            .toList());
  }

  /**
   * Returns whether the name is that of one of these applications, or of one of their instances.
   */
  public boolean isAmong(List<Application> applications) {
    return namesOf(applications).contains(name);
  }

  /** Says that the name is unknown, and what may have been meant. */
  public String unknownAmong(List<Application> applications) {
    return "no instance or application is named "
        + NameHints.quote(name)
        + NameHints.hint(name, namesOf(applications));
  }

  boolean has(String instance) {
    return instance.equals(name) || (isReplica(instance) && !except.contains(instance));
  }

  private boolean isReplica(String instance) {
    return instance.startsWith(name)
        && REPLICA.matcher(instance.substring(name.length())).matches();
  }

  private static Set<String> namesOf(List<Application> applications) {
    Set<String> names = new LinkedHashSet<>();
    for (Application application : applications) {
      names.add(application.name());
      application.instances().forEach(instance -> names.add(instance.name()));
    }
    return names;
  }
}
