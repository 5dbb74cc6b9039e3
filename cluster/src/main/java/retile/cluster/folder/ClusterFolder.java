package retile.cluster.folder;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import retile.api.model.FanSettings;
import retile.api.model.SystemSpec;
import retile.api.net.Network;
import retile.cluster.disk.DurableFiles;
import retile.file.InputException;
import retile.file.NameHints;
import retile.file.ScenarioWriter;
import retile.file.SystemFile;
import retile.file.SystemText;
import retile.scenario.Scenario;

/** A cluster folder, as it was when it was read. Immutable. */
public final class ClusterFolder {
  private final ClusterPaths paths;
  private final ClusterKey key;
  private final Generation generation;
  private final Network.Cluster network;

  private ClusterFolder(ClusterPaths paths) {
    this.paths = paths;
    ClusterFile file = ClusterFile.read(paths.cluster());
    SystemText text = SystemText.read(paths.system());
    if (!ClusterPaths.digest(text.canonicalForm()).equals(file.systemDigest())) {
      throw new InputException(
          paths.system()
              + ": this system file differs from the cluster's; put back the one that retile init wrote."
              + " To change the applications use retile apply, and for anything else make a new cluster folder");
    }
    ClusterKey stored = ClusterKey.read(paths.key());
    if (Files.exists(paths.generation())) {
      GenerationFile later = GenerationFile.read(paths.generation());
      if (!later.cluster().equals(file.id())) {
        throw new InputException(paths.generation() + ": this file is of another cluster");
      }
      key = keyOf(later, stored);
      text = new SystemText(paths.generation().toString(), later.system());
      generation = generationOf(later, text.name());
    } else {
      key = stored;
      generation =
          new Generation(file.id(), 1, file.id(), text.parse(warning -> {}).system(), Set.of());
    }
    String shared = text.canonicalForm() + new TreeSet<>(generation.absent());
    long fingerprint = HexFormat.fromHexDigitsToLong(ClusterPaths.digest(shared), 0, 16);
    network = new Network.Cluster(inSystemOrder(file.nodes()), key.forTraffic(), fingerprint);
  }

  /** Reads and checks a folder, or throws {@link InputException}. */
  public static ClusterFolder read(Path folder) {
    ClusterPaths paths = new ClusterPaths(folder);
    if (Files.notExists(paths.cluster()) || Files.isRegularFile(folder)) {
      throw new InputException(
          folder
              + ": this is not a cluster folder, as it has no cluster.yaml; retile init makes one");
    }
    return new ClusterFolder(paths);
  }

  /** Returns the names of a system's tiles, and then of its fan if it has one. */
  public static List<String> nodesOf(SystemSpec system) {
    return Stream.concat(
            system.problem().platform().tiles().stream(),
            system.fan().map(fan -> FanSettings.NODE).stream())
        .toList();
  }

  /** Returns where the folder's files are. */
  public ClusterPaths paths() {
    return paths;
  }

  /** Returns the folder's generation. */
  public Generation generation() {
    return generation;
  }

  /** Returns the system as its generation began. Operators may have applied other applications. */
  public SystemSpec system() {
    return generation.system();
  }

  /** Returns the addresses and the key. */
  public Network.Cluster network() {
    return network;
  }

  /** Returns the names of the tiles, and then of the fan. */
  public List<String> nodes() {
    return nodesOf(system());
  }

  /** Returns a peer's address, or throws {@link InputException} if there is no such peer. */
  public Network.Peer node(String name) {
    return network.nodes().stream()
        .filter(node -> node.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    paths.folder()
                        + ": the cluster has no node "
                        + NameHints.quote(name)
                        + NameHints.hint(name, nodes())));
  }

  /** Draws up the next generation, and changes nothing. */
  public GenerationFile nextGeneration(SystemSpec system, List<String> absent) {
    String id = ClusterKey.randomId();
    String text =
        ScenarioWriter.toYaml(new Scenario(system, List.of(), Optional.empty(), Optional.empty()));
    return new GenerationFile(
        generation.cluster(), generation.number() + 1, id, key.next(id).check(), absent, text);
  }

  /**
   * Refuses a generation that does not follow this one, or that the folder could not be read with.
   */
  public void requireNext(GenerationFile next) throws IOException {
    generationOf(next, "the new generation");
    if (next.number() != generation.number() + 1
        || !next.cluster().equals(generation.cluster())
        || !next.id().matches("\\p{XDigit}+")
        || !key.next(next.id()).check().equals(next.keyCheck())) {
      throw new IOException("that generation does not follow generation " + generation.number());
    }
    String stored =
        Files.exists(paths.generation())
            ? GenerationFile.read(paths.generation()).id()
            : generation.id();
    if (!stored.equals(generation.id()) && !stored.equals(next.id())) {
      throw new IOException("planning has been restarted by someone else meanwhile");
    }
  }

  /** Moves the folder on. A crash at any point leaves it whole in this generation or the next. */
  public void advanceTo(GenerationFile next) throws IOException {
    requireNext(next);
    // A stored key that is still the one before would be two behind.
    if (generation.number() > 1
        && GenerationFile.read(paths.generation()).id().equals(generation.id())) {
      key.write(paths.key());
    }
    DurableFiles.replace(paths.generation(), next.toYaml());
    key.next(next.id()).write(paths.key());
  }

  private ClusterKey keyOf(GenerationFile later, ClusterKey stored) {
    return Stream.of(stored, stored.next(later.id()))
        .filter(candidate -> candidate.check().equals(later.keyCheck()))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    paths.key()
                        + ": this is not the key of generation "
                        + later.number()
                        + "; copy it from a running node's folder"));
  }

  private static Generation generationOf(GenerationFile file, String name) {
    SystemSpec system = SystemFile.parse(name, file.system()).system();
    List<String> tiles = system.problem().platform().tiles();
    if (!tiles.containsAll(file.absent()) || file.absent().containsAll(tiles)) {
      throw new InputException(
          name + ": absent must name tiles of the platform, and not all of them");
    }
    return new Generation(
        file.cluster(), file.number(), file.id(), system, Set.copyOf(file.absent()));
  }

  private List<Network.Peer> inSystemOrder(List<Network.Peer> listed) {
    Map<String, Network.Peer> rest = new LinkedHashMap<>();
    listed.forEach(node -> rest.put(node.name(), node));
    List<Network.Peer> ordered = new ArrayList<>();
    for (String name : nodes()) {
      Network.Peer node = rest.remove(name);
      if (node == null) {
        throw new InputException(
            paths.cluster() + ": node " + NameHints.quote(name) + " has no address");
      }
      ordered.add(node);
    }
    if (!rest.isEmpty()) {
      throw new InputException(
          paths.cluster()
              + ": the system has no node "
              + NameHints.quote(rest.keySet().iterator().next()));
    }
    return ordered;
  }
}
