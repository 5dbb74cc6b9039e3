package retile.deploy.folder;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;

/** What Declarative Services reports about the components of bundles. */
final class ComponentStates {
  /**
   * One component, or one instance of a factory component.
   *
   * @param bundle the id of its bundle
   * @param name its name
   * @param type the name of its class
   * @param factory the name by which the tile makes nodes of it, if it does
   * @param active whether an object of it exists
   * @param missing the services that it waits for
   * @param failure what it threw when it was activated
   */
  record State(
      long bundle,
      String name,
      String type,
      Optional<String> factory,
      boolean active,
      List<String> missing,
      Optional<String> failure) {
    State(
        ComponentDescriptionDTO of,
        boolean active,
        List<String> missing,
        Optional<String> failure) {
      this(
          of.bundle.id,
          of.name,
          of.implementationClass,
          Optional.ofNullable(of.factory),
          active,
          missing,
          failure);
    }
  }

  private ComponentStates() {}

  /** Returns the state of each component of some bundles, or with none named, of all. */
  static List<State> of(FrameworkServices services, Bundle... bundles) {
    ServiceComponentRuntime runtime = services.find(ServiceComponentRuntime.class).orElse(null);
    if (runtime == null) {
      return List.of();
    }
    List<State> states = new ArrayList<>();
    for (ComponentDescriptionDTO description : runtime.getComponentDescriptionDTOs(bundles)) {
      Collection<ComponentConfigurationDTO> configurations =
          runtime.getComponentConfigurationDTOs(description);
      if (configurations.isEmpty() && description.defaultEnabled) {
        states.add(new State(description, false, awaited(services, description), Optional.empty()));
      }
      for (ComponentConfigurationDTO each : configurations) {
        boolean failed = each.state == ComponentConfigurationDTO.FAILED_ACTIVATION;
        states.add(
            new State(
                description,
                each.state == ComponentConfigurationDTO.ACTIVE,
                missing(each),
                failed ? Optional.of(rootCause(String.valueOf(each.failure))) : Optional.empty()));
      }
    }
    return states;
  }

  /** A factory has no state of its own to ask. It is satisfied if it offers its service. */
  private static List<String> awaited(
      FrameworkServices services, ComponentDescriptionDTO description) {
    Bundle bundle = services.context().getBundle(description.bundle.id);
    if (bundle == null
        || FrameworkServices.of(bundle).stream()
            .anyMatch(service -> description.name.equals(service.getProperty("component.name")))) {
      return List.of();
    }
    List<String> types =
        Stream.of(description.references)
            .filter(reference -> reference.cardinality.startsWith("1"))
            .filter(reference -> !services.exists(reference.interfaceName, reference.target))
            .map(reference -> reference.interfaceName)
            .toList();
    return types.isEmpty() ? List.of("a configuration") : types;
  }

  private static List<String> missing(ComponentConfigurationDTO configuration) {
    Set<String> names =
        Stream.of(configuration.unsatisfiedReferences)
            .map(reference -> reference.name)
            .collect(Collectors.toSet());
    return Stream.of(configuration.description.references)
        .filter(reference -> names.contains(reference.name))
        .map(reference -> reference.interfaceName)
        .toList();
  }

  private static String rootCause(String stackTrace) {
    String mark = "Caused by: ";
    int last = stackTrace.lastIndexOf(mark);
    return stackTrace.substring(last < 0 ? 0 : last + mark.length()).lines().findFirst().orElse("");
  }
}
