package retile.simulator.chaos;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.sun.tools.attach.VirtualMachine;
import java.io.InputStream;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import javax.tools.ToolProvider;

/**
 * Replaces the code of one loaded class, and of those nested in it, until it is closed. A new class
 * loader for each bug would be simpler, but the JVM would then compile the whole protocol again
 * each time, which takes longer than finding the bug.
 */
public final class ClassPatch implements AutoCloseable {
  private static Instrumentation instrumentation;

  private final List<ClassDefinition> originals = new ArrayList<>();

  /** Compiles other source for a class in {@code folder}, and puts it in force. */
  ClassPatch(String className, String source, Path folder) throws Exception {
    if (instrumentation == null) {
      attach();
    }
    Class<?> type = Class.forName(className);
    Path copy = Files.writeString(folder.resolve(type.getSimpleName() + ".java"), source);
    String classPath = System.getProperty("java.class.path");
    String[] options = {"-proc:none", "-cp", classPath, "-d", folder.toString(), copy.toString()};
    assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, options));
    List<ClassDefinition> patched = new ArrayList<>();
    for (Class<?> member : type.getNestMembers()) {
      String classFile = member.getName().replace('.', '/') + ".class";
      try (InputStream in = type.getResourceAsStream("/" + classFile)) {
        originals.add(new ClassDefinition(member, in.readAllBytes()));
      }
      patched.add(new ClassDefinition(member, Files.readAllBytes(folder.resolve(classFile))));
    }
    instrumentation.redefineClasses(patched.toArray(ClassDefinition[]::new));
  }

  /** The JVM calls this when it loads the agent. */
  public static void agentmain(String options, Instrumentation given) {
    instrumentation = given;
  }

  @Override
  public void close() throws ClassNotFoundException, UnmodifiableClassException {
    instrumentation.redefineClasses(originals.toArray(ClassDefinition[]::new));
  }

  private static void attach() throws Exception {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().putValue("Agent-Class", ClassPatch.class.getName());
    manifest.getMainAttributes().putValue("Can-Redefine-Classes", "true");
    // The JVM keeps the jar open, so it cannot be in a folder that the test deletes.
    Path jar = Path.of("target", "class-patch-agent.jar").toAbsolutePath();
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    VirtualMachine self = VirtualMachine.attach(Long.toString(ProcessHandle.current().pid()));
    try {
      self.loadAgent(jar.toString());
    } finally {
      self.detach();
    }
  }
}
