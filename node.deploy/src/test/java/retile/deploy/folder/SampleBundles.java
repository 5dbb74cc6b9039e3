package retile.deploy.folder;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import retile.api.node.Node;
import retile.api.node.NodeContext;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;

/** Small bundles, sound and faulty, made from the classes in here. */
public final class SampleBundles {
  /** The bundle's name, unless a header gives another. */
  public static final String NAME = "sample";

  private SampleBundles() {}

  /** A node that does nothing. */
  public static final class Idle implements Node {
    @Override
    public void start(NodeContext context) {}
  }

  /** Logs "wrapped" through its own implementation of the context. */
  public static final class Wrapping implements Node {
    @Override
    public void start(NodeContext context) {
      Object wrapper =
          Proxy.newProxyInstance(
              getClass().getClassLoader(),
              new Class<?>[] {NodeContext.class},
              (proxy, method, arguments) -> method.invoke(context, arguments));
      ((NodeContext) wrapper).log("wrapped");
    }
  }

  /** Tells the service that it references of each call, and of its deactivation. */
  public static final class Reporting implements Node {
    private volatile Consumer<String> service;

    /** Takes the service. */
    public void bind(Consumer<String> bound) {
      service = bound;
    }

    /** Reports that the instance is dead. */
    public void deactivate() {
      service.accept("deactivate");
    }

    @Override
    public void start(NodeContext context) {
      service.accept("start");
      context.every(Duration.ofMillis(150), () -> service.accept("task"));
    }

    @Override
    public void stop() {
      service.accept("stop");
    }
  }

  /** A node that cannot start. */
  public static final class Failing implements Node {
    @Override
    public void start(NodeContext context) {
      throw new IllegalStateException("no start");
    }
  }

  /** A node that fills the heap, and carries on when that fails. */
  public static final class Leaking implements Node {
    private static Object[] kept = {};

    @Override
    public void start(NodeContext context) {
      try {
        while (true) {
          kept = new Object[] {kept, new byte[10_000]};
        }
      } catch (OutOfMemoryError e) {
        // It keeps what it has.
      }
    }
  }

  /** Throws as a component, and as an activator. */
  public static final class Throwing implements BundleActivator {
    public Throwing() {
      throw new IllegalStateException("out of order");
    }

    @Override
    public void start(BundleContext context) {}

    @Override
    public void stop(BundleContext context) {}
  }

  /** Does not return from its start until it is interrupted. */
  public static final class Hanging implements BundleActivator {
    @Override
    public void start(BundleContext context) throws InterruptedException {
      new CountDownLatch(1).await();
    }

    @Override
    public void stop(BundleContext context) {}
  }

  /** Calls the plan that runs nothing optimal. */
  public static final class Lazy implements Solver {
    @Override
    public String name() {
      return "lazy";
    }

    @Override
    public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
      return new Solution(new int[problem.instances().size()][0], true);
    }
  }

  /** Passes for the solver of its bundle's name, and takes all its time on 16 tiles. */
  public static final class Slow implements Solver {
    @Override
    public String name() {
      return FrameworkUtil.getBundle(getClass()).getSymbolicName().replace("retile.solver.", "");
    }

    @Override
    public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
      while (problem.tileCount() == 16 && !budget.isSpent()) {
        LockSupport.parkNanos(1_000_000);
      }
      return problem.fallback();
    }
  }

  /** Returns a bundle with no code that runs. Headers are written "Name: value". */
  public static byte[] plain(String version, String... headers) {
    return jar(version, "", headers);
  }

  /** Returns a bundle whose factory component "sample" is a node of this class. */
  public static byte[] application(String version, Class<? extends Node> type) {
    return component(version, type, "factory='sample'", "");
  }

  /** Returns a bundle with one solver. */
  public static byte[] solver(String version, Class<? extends Solver> type, String... headers) {
    return component(
        version,
        type,
        "",
        "<service><provide interface='" + Solver.class.getName() + "'/></service>",
        headers);
  }

  /** Returns a bundle with one component, which has these further attributes and elements. */
  public static byte[] component(
      String version, Class<?> type, String attributes, String elements, String... headers) {
    String xml =
        "<scr:component xmlns:scr='http://www.osgi.org/xmlns/scr/v1.4.0' name='part' %s><implementation class='%s'/>%s</scr:component>";
    return jar(version, xml.formatted(attributes, type.getName(), elements), headers);
  }

  private static byte[] jar(String version, String component, String... headers) {
    Manifest manifest = new Manifest();
    Attributes main = manifest.getMainAttributes();
    main.putValue("Manifest-Version", "1.0");
    main.putValue("Bundle-ManifestVersion", "2");
    main.putValue("Bundle-SymbolicName", NAME);
    main.putValue("Bundle-Version", version);
    main.putValue("Import-Package", "retile.api.node,retile.api.solver,org.osgi.framework");
    if (!component.isEmpty()) {
      main.putValue("Service-Component", "part.xml");
    }
    for (String header : headers) {
      main.putValue(header.split(": ", 2)[0], header.split(": ", 2)[1]);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JarOutputStream jar = new JarOutputStream(bytes, manifest)) {
      jar.putNextEntry(new JarEntry("part.xml"));
      jar.write(component.getBytes(StandardCharsets.UTF_8));
      for (Class<?> type : SampleBundles.class.getClasses()) {
        String file = type.getName().replace('.', '/') + ".class";
        jar.putNextEntry(new JarEntry(file));
        try (InputStream in = type.getResourceAsStream("/" + file)) {
          in.transferTo(jar);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
