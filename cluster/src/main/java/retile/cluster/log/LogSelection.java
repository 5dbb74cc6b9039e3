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
 * @param formerly what the instance of that name is called while it has no other replica, if it is
 *     replica 1
 */
public record LogSelection(String name, List<String> except, List<String> formerly) {
  private static final Pattern REPLICA = Pattern.compile("-[1-9][0-9]*");

  /** Copies the lists. */
  public LogSelection {
    except = List.copyOf(except);
    formerly = List.copyOf(formerly);
  }

  /** Selects by a name, given the applications in force. */
  public static LogSelection of(String name, List<Application> applications) {
    LogSelection all =
        new LogSelection(Normalizer.normalize(name, Normalizer.Form.NFC), List.of(), List.of());
    List<Instance> instances =
        applications.stream().flatMap(application -> application.instances().stream()).toList();
    return new LogSelection(
        all.name(),
        instances.stream()
            .filter(instance -> !instance.application().name().equals(all.name()))
            .map(Instance::name)
            .filter(all::isReplica)
            .toList(),
        instances.stream()
            .filter(instance -> instance.replica() == 1 && instance.name().equals(all.name()))
            .map(instance -> instance.application().name())
            .filter(former -> instances.stream().noneMatch(other -> other.name().equals(former)))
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
    return instance.equals(name)
        || formerly.contains(instance)
        || (isReplica(instance) && !except.contains(instance));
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
