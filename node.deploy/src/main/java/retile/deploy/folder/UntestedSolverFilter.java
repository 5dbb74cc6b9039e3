package retile.deploy.folder;

import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.hooks.service.EventListenerHook;
import org.osgi.framework.hooks.service.FindHook;
import org.osgi.framework.hooks.service.ListenerHook;
import retile.api.solver.Solver;

/** Hides the solvers of a bundle from the tile until they are tested, so that they get no vote. */
final class UntestedSolverFilter implements FindHook, EventListenerHook {
  private final Set<Bundle> hidden = ConcurrentHashMap.newKeySet();

  void register(BundleContext context) {
    context.registerService(
        new String[] {FindHook.class.getName(), EventListenerHook.class.getName()}, this, null);
  }

  void hide(Bundle bundle) {
    hidden.add(bundle);
  }

  void show(Bundle bundle) {
    hidden.remove(bundle);
  }

  @Override
  public void find(
      BundleContext context,
      @Nullable String name,
      @Nullable String filter,
      boolean all,
      Collection<ServiceReference<?>> found) {
    found.removeIf(this::isHidden);
  }

  @Override
  public void event(
      ServiceEvent event, Map<BundleContext, Collection<ListenerHook.ListenerInfo>> listeners) {
    if (isHidden(event.getServiceReference())) {
      listeners.clear();
    }
  }

  private boolean isHidden(ServiceReference<?> service) {
    Bundle owner = service.getBundle();
    return owner != null && hidden.contains(owner) && FrameworkServices.is(service, Solver.class);
  }
}
