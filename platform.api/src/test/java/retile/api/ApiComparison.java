package retile.api;

import aQute.bnd.differ.Baseline;
import aQute.bnd.differ.DiffPluginImpl;
import aQute.bnd.osgi.Builder;
import aQute.bnd.osgi.Constants;
import aQute.bnd.osgi.Domain;
import aQute.bnd.osgi.Jar;
import aQute.bnd.osgi.Processor;
import aQute.bnd.service.diff.Delta;
import aQute.bnd.service.diff.Diff;
import aQute.bnd.service.diff.Type;
import aQute.bnd.version.Version;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Compares two API bundles as {@code bnd-baseline} does, but is stricter. It refuses all breaking
 * changes, and whatever would break a released bundle that implements a provider type.
 */
final class ApiComparison {
  private ApiComparison() {}

  /** Writes the bundle that Bnd makes of compiled classes, since tests run before packaging. */
  static Path bundle(Path classes, Path instructions, String version, Path file) throws Exception {
    try (Builder builder = new Builder()) {
      builder.setProperties(instructions.toFile());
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
        findNewAbstractMethods(info.packageDiff, problems);
      }
      if (problems.isEmpty()) {
        problems.addAll(exportProblems(exports(older), exports(newer)));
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

  /** Bnd allows these in a provider type, but a released implementation would lack them. */
  private static void findNewAbstractMethods(Diff apiPackage, List<String> problems) {
    for (Diff type : apiPackage.getChildren()) {
      for (Diff member : type.getChildren()) {
        if (type.getDelta() == Delta.MINOR
            && member.getType() == Type.METHOD
            && member.getChildren().stream()
                .anyMatch(
                    part -> part.getDelta() == Delta.ADDED && part.getName().equals("abstract"))) {
          problems.add(type.getName() + "." + member.getName() + " needs a default body");
        }
      }
    }
  }

  /** An implementation of a provider type imports one minor version, so each must stay on offer. */
  private static List<String> exportProblems(
      Map<String, List<Version>> released, Map<String, List<Version>> current) {
    List<String> problems = new ArrayList<>();
    released.forEach(
        (name, versions) -> {
          List<Version> offered = current.get(name);
          if (!offered.get(0).equals(Collections.max(offered))) {
            problems.add(name + " must be exported at its newest version first");
          }
          for (Version version : versions) {
            if (offered.stream()
                .noneMatch(
                    each ->
                        each.getMajor() == version.getMajor()
                            && each.getMinor() == version.getMinor())) {
              problems.add(name + " must also be exported at " + version);
            }
          }
        });
    return problems;
  }

  /** Returns the versions of each exported package, in the manifest's order. */
  private static Map<String, List<Version>> exports(Jar jar) throws Exception {
    Map<String, List<Version>> exports = new TreeMap<>();
    Domain.domain(jar.getManifest())
        .getExportPackage()
        .forEach(
            (key, attributes) ->
                exports
                    .computeIfAbsent(
                        Processor.removeDuplicateMarker(key), name -> new ArrayList<>())
                    .add(Version.parseVersion(attributes.getVersion())));
    return exports;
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
