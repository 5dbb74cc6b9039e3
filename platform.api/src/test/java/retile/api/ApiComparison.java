package retile.api;

import aQute.bnd.differ.Baseline;
import aQute.bnd.differ.DiffPluginImpl;
import aQute.bnd.osgi.Builder;
import aQute.bnd.osgi.Constants;
import aQute.bnd.osgi.Jar;
import aQute.bnd.osgi.Processor;
import aQute.bnd.service.diff.Delta;
import aQute.bnd.service.diff.Diff;
import aQute.bnd.service.diff.Type;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Compares two API bundles as {@code bnd-baseline} does, and also refuses all breaking changes. */
final class ApiComparison {
  private ApiComparison() {}

  /** Writes the bundle that Bnd makes of compiled classes, since tests run before packaging. */
  static Path bundle(Path classes, String version, Path file) throws Exception {
    try (Builder builder = new Builder()) {
      builder.setJar(new Jar(classes.toFile()));
      builder.setProperty(Constants.BUNDLE_SYMBOLICNAME, "retile.platform.api");
      builder.setProperty(Constants.BUNDLE_VERSION, version);
      Jar jar = builder.build();
      if (!builder.isOk()) {
        throw new IllegalStateException("Bnd cannot bundle the API: " + builder.getErrors());
      }
      jar.write(file.toFile());
    }
    return file;
  }

  /** Returns a sentence for each reason why {@code current} may not follow {@code released}. */
  static List<String> problems(Path released, Path current) throws Exception {
    try (Jar older = new Jar(released.toFile());
        Jar newer = new Jar(current.toFile());
        Processor reporter = new Processor()) {
      Baseline baseline = new Baseline(reporter, new DiffPluginImpl());
      List<String> problems = new ArrayList<>();
      for (Baseline.Info info : baseline.baseline(newer, older, null)) {
        if (isBreaking(info.packageDiff)) {
          List<String> changes = new ArrayList<>();
          describe(info.packageDiff, "", changes);
          problems.add(info.packageName + " breaks its users: " + String.join("; ", changes));
        } else if (info.mismatch) {
          problems.add(
              "%s has version %s, but needs at least %s"
                  .formatted(info.packageName, info.newerVersion, info.suggestedVersion));
        }
      }
      Baseline.BundleInfo bundle = baseline.getBundleInfo();
      if (problems.isEmpty() && bundle.mismatch) {
        problems.add(
            "the bundle has version %s, but needs at least %s"
                .formatted(bundle.newerVersion, bundle.suggestedVersion));
      }
      problems.addAll(reporter.getErrors());
      return problems;
    }
  }

  private static boolean isBreaking(Diff diff) {
    return diff.getDelta() == Delta.MAJOR
        || diff.getDelta() == Delta.REMOVED
        || losesAConstant(diff);
  }

  /** Bnd takes a new value for a small change, but the compiler has copied the old one to users. */
  private static boolean losesAConstant(Diff diff) {
    return diff.getType() == Type.CONSTANT
        ? diff.getDelta() == Delta.REMOVED
        : diff.getChildren().stream().anyMatch(ApiComparison::losesAConstant);
  }

  /** Adds what was added or removed under the breaking parts of a difference. */
  private static void describe(Diff diff, String parent, List<String> changes) {
    if (diff.getDelta() == Delta.REMOVED || diff.getDelta() == Delta.ADDED) {
      changes.add(parent + diff.getDelta() + " " + diff.getType() + " " + diff.getName());
    } else if (isBreaking(diff)) {
      diff.getChildren().forEach(child -> describe(child, diff.getName() + ": ", changes));
    }
  }
}
