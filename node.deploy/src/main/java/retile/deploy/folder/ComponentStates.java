package retile.deploy.folder;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/**
 * What Declarative Services makes of a bundle. Its classes live in bundles, out of the launcher's
 * reach, so this reads its data transfer objects by reflection.
 */
final class ComponentStates {
  private static final String RUNTIME =
      "org.osgi.service.component.runtime.ServiceComponentRuntime";

  private static final int ACTIVE = 8;
  private static final int FAILED = 16;

  /**
   * One component, or one instance of a factory component.
   *
   * @param name its name
   * @param type the name of its class
   * @param factory whether the tile makes nodes of it
   * @param active whether an object of it exists
   * @param missing the services that it waits for
   * @param failure what it threw when it was activated
   */
  record State(
      String name,
      String type,
      boolean factory,
      boolean active,
      List<String> missing,
      Optional<String> failure) {}

  private ComponentStates() {}

  /** Returns the state of each of a bundle's components. */
  static List<State> of(BundleContext context, Bundle bundle) {
    try {
      ServiceReference<?>[] found = context.getAllServiceReferences(RUNTIME, null);
      if (found == null) {
        return List.of();
      }
      Object runtime = context.getService(found[0]);
      Class<?> type = found[0].getBundle().loadClass(RUNTIME);
      Object bundles = new Bundle[] {bundle};
      List<State> states = new ArrayList<>();
      for (Object description :
          (Collection<?>)
              type.getMethod("getComponentDescriptionDTOs", Bundle[].class)
                  .invoke(runtime, bundles)) {
        Method method = type.getMethod("getComponentConfigurationDTOs", description.getClass());
        Collection<?> configurations = (Collection<?>) method.invoke(runtime, description);
        if (configurations.isEmpty() && Boolean.TRUE.equals(field(description, "defaultEnabled"))) {
          states.add(state(description, 0, awaited(context, bundle, description), null));
        }
        for (Object configuration : configurations) {
          states.add(
              state(
                  description,
                  (Integer) field(configuration, "state"),
                  missing(description, configuration),
                  field(configuration, "failure")));
        }
      }
      return states;
    } catch (ReflectiveOperationException | InvalidSyntaxException e) {
      throw new IllegalStateException("cannot ask Declarative Services", e);
    }
  }

  private static State state(
      Object description, int state, List<String> missing, @Nullable Object failure)
      throws ReflectiveOperationException {
    return new State(
        (String) field(description, "name"),
        (String) field(description, "implementationClass"),
        field(description, "factory") != null,
        state == ACTIVE,
        missing,
        state == FAILED ? Optional.of(rootCause(String.valueOf(failure))) : Optional.empty());
  }

  /** A factory has no state of its own to ask. It is satisfied if it offers its service. */
  private static List<String> awaited(BundleContext context, Bundle bundle, Object description)
      throws ReflectiveOperationException, InvalidSyntaxException {
    Object name = field(description, "name");
    if (FrameworkServices.of(bundle).stream()
        .anyMatch(service -> name.equals(service.getProperty("component.name")))) {
      return List.of();
    }
    List<String> types = new ArrayList<>();
    for (Object reference : (Object[]) field(description, "references")) {
      String type = (String) field(reference, "interfaceName");
      if (((String) field(reference, "cardinality")).startsWith("1")
          && context.getAllServiceReferences(type, (String) field(reference, "target")) == null) {
        types.add(type);
      }
    }
    return types.isEmpty() ? List.of("a configuration") : types;
  }

  private static String rootCause(String stackTrace) {
    String mark = "Caused by: ";
    int last = stackTrace.lastIndexOf(mark);
    return stackTrace.substring(last < 0 ? 0 : last + mark.length()).lines().findFirst().orElse("");
  }

  private static List<String> missing(Object description, Object configuration)
      throws ReflectiveOperationException {
    List<String> types = new ArrayList<>();
    for (Object unsatisfied : (Object[]) field(configuration, "unsatisfiedReferences")) {
      for (Object reference : (Object[]) field(description, "references")) {
        if (field(reference, "name").equals(field(unsatisfied, "name"))) {
          types.add((String) field(reference, "interfaceName"));
        }
      }
    }
    return types;
  }

  private static Object field(Object dto, String name) throws ReflectiveOperationException {
    return dto.getClass().getField(name).get(dto);
  }
}
