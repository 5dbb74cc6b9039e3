package retile.api.model;

import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A graph of nodes to be placed, once for each replica, and the rules for placing it. */
public final class Application {
  /** The shortest interval of {@link #persist}. */
  public static final Duration SHORTEST_PERSIST = Duration.ofSeconds(1);

  private final String name;
  private final int replicas;
  private final List<String> nodes;
  private final List<Link> links;
  private final @Nullable Grid grid;
  private final Map<String, Set<String>> nodeTypes;
  private final Map<String, Set<Link>> linkTypes;
  private final @Nullable Set<String> only;
  private final int maxHops;
  private final boolean oriented;
  private final boolean spread;
  private final boolean allocator;
  private final @Nullable String component;
  private final Map<String, String> settings;
  private final List<String> solvers;
  private final @Nullable Duration persist;
  private final Resources needs;
  private final Map<String, Resources> nodeNeeds;
  private final boolean exclusive;
  private final Supervision supervision;
  private final @Nullable Program program;
  private final List<Instance> instances;

  private Application(Builder builder) {
    name = builder.name;
    replicas = builder.replicas;
    nodes = builder.nodes;
    links = List.copyOf(new LinkedHashSet<>(builder.links));
    grid = builder.grid;
    nodeTypes = Frozen.map(builder.nodeTypes);
    linkTypes = Frozen.map(builder.linkTypes);
    only = builder.only;
    maxHops = builder.maxHops;
    oriented = builder.oriented;
    spread = builder.spread;
    allocator = builder.allocator;
    component = builder.component;
    settings = builder.settings;
    solvers = builder.solvers;
    persist = builder.persist;
    needs = builder.needs;
    nodeNeeds = Frozen.map(builder.nodeNeeds);
    exclusive = builder.exclusive;
    supervision = builder.supervision;
    program = builder.program;
    validate();
    instances =
        IntStream.rangeClosed(1, replicas)
            .mapToObj(rank -> new Instance(replicas == 1 ? name : name + "-" + rank, this, rank))
            .toList();
  }

  /** Starts an application of one replica with one node. */
  public static Builder named(String name) {
    return new Builder(name);
  }

  /** Returns this application with another number of replicas. */
  public Application withReplicas(int count) {
    return copyNamed(name).replicas(count).build();
  }

  /** Starts an application that has another name, and is otherwise like this one. */
  public Builder copyNamed(String other) {
    Builder builder =
        new Builder(other)
            .replicas(replicas)
            .needs(needs)
            .exclusive(exclusive)
            .maxHops(maxHops)
            .oriented(oriented)
            .spread(spread)
            .allocator(allocator)
            .settings(settings)
            .solvers(solvers);
    builder.nodes = nodes;
    builder.links = links;
    builder.grid = grid;
    builder.only = only;
    builder.component = component;
    builder.persist = persist;
    builder.program = program;
    builder.supervision = supervision;
    builder.nodeTypes.putAll(nodeTypes);
    builder.linkTypes.putAll(linkTypes);
    builder.nodeNeeds.putAll(nodeNeeds);
    return builder;
  }

  /** Returns the application's name. */
  public String name() {
    return name;
  }

  /** Returns the number of instances. */
  public int replicas() {
    return replicas;
  }

  /** Returns the instances, highest priority first. */
  public List<Instance> instances() {
    return instances;
  }

  /** Returns the nodes' names, in node order. */
  public List<String> nodes() {
    return nodes;
  }

  /** Returns each link between nodes once, typed or not. */
  public List<Link> links() {
    return links;
  }

  /** Returns the rows and columns, unless the application was given as a graph. */
  public Optional<Grid> grid() {
    return Optional.ofNullable(grid);
  }

  /** Returns, for each type of tile, the nodes that need it. A node may need several. */
  public Map<String, Set<String>> nodeTypes() {
    return nodeTypes;
  }

  /** Returns, for each type of link, the links that need it. Each type holds on its own. */
  public Map<String, Set<Link>> linkTypes() {
    return linkTypes;
  }

  /** Returns the tiles that the application is confined to, if it is. */
  public Optional<Set<String>> only() {
    return Optional.ofNullable(only);
  }

  /** Returns how many live links may lie between linked nodes. With 0 they share a tile. */
  public int maxHops() {
    return maxHops;
  }

  /** Returns whether the grid must lie as written: no rotation, mirror or bend. */
  public boolean isOriented() {
    return oriented;
  }

  /** Returns whether two replicas must never share a zone. */
  public boolean isSpread() {
    return spread;
  }

  /** Returns whether the instances are allocator replicas. */
  public boolean isAllocator() {
    return allocator;
  }

  /** Returns the program that each node runs, in place of a component. */
  public Optional<Program> program() {
    return Optional.ofNullable(program);
  }

  /** Returns when its nodes may start, and what counts as their failure. */
  public Supervision supervision() {
    return supervision;
  }

  /**
   * Returns the component that each node runs. Without one or a program, nodes only hold their
   * tiles.
   */
  public Optional<String> component() {
    return Optional.ofNullable(component);
  }

  /** Returns the user's settings for the component, as written. */
  public Map<String, String> settings() {
    return settings;
  }

  /** Returns each allocator replica's first choice of solver. A short list repeats. */
  public List<String> solvers() {
    return solvers;
  }

  /** Returns the least time between two writes of its snapshots to disk, if they go to disk. */
  public Optional<Duration> persist() {
    return Optional.ofNullable(persist);
  }

  /** Returns what each node needs of a shared tile, unless {@link #nodeNeeds} says otherwise. */
  public Resources needs() {
    return needs;
  }

  /** Returns the amounts that some nodes need in place of {@link #needs}. */
  public Map<String, Resources> nodeNeeds() {
    return nodeNeeds;
  }

  /** Returns what one node needs of a shared tile, besides one of {@link Resources#NODES}. */
  public Resources needsOf(String node) {
    return needs.with(nodeNeeds.getOrDefault(node, Resources.NONE));
  }

  /** Returns whether each node has its tile to itself, on a shared platform too. */
  public boolean isExclusive() {
    return exclusive;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Application that
            && name.equals(that.name)
            && parts().equals(that.parts()));
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  private List<Object> parts() {
    return List.of(
        replicas,
        nodes,
        links,
        grid(),
        nodeTypes,
        linkTypes,
        only(),
        maxHops,
        oriented,
        spread,
        allocator,
        component(),
        settings,
        solvers,
        persist(),
        needs,
        nodeNeeds,
        exclusive,
        program(),
        supervision);
  }

  @Override
  public String toString() {
    return name;
  }

  private void validate() {
    Set<String> declared = new HashSet<>(nodes);
    Set<Link> linked = new HashSet<>(links);
    require(replicas >= 1 && !nodes.isEmpty(), "a count is below 1");
    require(maxHops >= 0, "max-hops is below 0");
    require(program == null || component == null, "it has both a program and a component");
    require(!exclusive || maxHops > 0 || links.isEmpty(), "exclusive nodes cannot share a tile");
    require(declared.containsAll(nodeNeeds.keySet()), "a need has no node");
    require(
        !needs.names().contains(Resources.NODES)
            && nodeNeeds.values().stream().noneMatch(own -> own.names().contains(Resources.NODES)),
        "a need names nodes");
    require(declared.size() == nodes.size(), "two nodes have one name");
    require(!oriented || grid != null, "only a grid can be oriented");
    require(
        persist == null || persist.compareTo(SHORTEST_PERSIST) >= 0, "persist is below a second");
    for (Link link : links) {
      require(declared.contains(link.a()) && declared.contains(link.b()), "a link has no node");
    }
    require(nodeTypes.values().stream().allMatch(declared::containsAll), "a type has no node");
    require(linkTypes.values().stream().allMatch(linked::containsAll), "a type has no link");
  }

  private void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException("application \"" + name + "\": " + otherwise);
    }
  }

  /** Collects an application's parts; each method sets the property of its name. */
  public static final class Builder {
    private final String name;
    private final Map<String, Set<String>> nodeTypes = new LinkedHashMap<>();
    private final Map<String, Set<Link>> linkTypes = new LinkedHashMap<>();
    private final Map<String, Resources> nodeNeeds = new LinkedHashMap<>();
    private int replicas = 1;
    private List<String> nodes = List.of("1");
    private List<Link> links = List.of();
    private @Nullable Grid grid = new Grid(1, 1);
    private @Nullable Set<String> only;
    private int maxHops = 1;
    private boolean oriented;
    private boolean spread;
    private boolean allocator;
    private @Nullable String component;
    private Map<String, String> settings = Map.of();
    private List<String> solvers = List.of();
    private @Nullable Duration persist;
    private Resources needs = Resources.NONE;
    private boolean exclusive;
    private @Nullable Program program;
    private Supervision supervision = Supervision.DEFAULT;

    private Builder(String name) {
      this.name = name;
    }

    public Builder replicas(int count) {
      replicas = count;
      return this;
    }

    public Builder grid(Grid shape) {
      graph(shape.names(), shape.links(false));
      grid = shape;
      return this;
    }

    public Builder graph(List<String> names, List<Link> between) {
      nodes = List.copyOf(names);
      links = List.copyOf(between);
      grid = null;
      return this;
    }

    public Builder nodeType(String type, Collection<String> members) {
      nodeTypes.put(type, Frozen.set(members));
      return this;
    }

    public Builder linkType(String type, Collection<Link> members) {
      linkTypes.put(type, Frozen.set(members));
      return this;
    }

    public Builder only(Collection<String> tiles) {
      only = Frozen.set(tiles);
      return this;
    }

    public Builder maxHops(int hops) {
      maxHops = hops;
      return this;
    }

    public Builder oriented(boolean value) {
      oriented = value;
      return this;
    }

    public Builder spread(boolean value) {
      spread = value;
      return this;
    }

    public Builder allocator(boolean value) {
      allocator = value;
      return this;
    }

    public Builder component(String factoryName) {
      component = factoryName;
      return this;
    }

    public Builder program(@Nullable Program value) {
      program = value;
      return this;
    }

    public Builder supervision(Supervision value) {
      supervision = value;
      return this;
    }

    public Builder settings(Map<String, String> values) {
      settings = Frozen.map(values);
      return this;
    }

    public Builder solvers(List<String> names) {
      solvers = List.copyOf(names);
      return this;
    }

    public Builder persist(Duration interval) {
      persist = interval;
      return this;
    }

    public Builder needs(Resources each) {
      needs = each;
      return this;
    }

    public Builder nodeNeeds(String node, Resources own) {
      nodeNeeds.put(node, own);
      return this;
    }

    public Builder exclusive(boolean value) {
      exclusive = value;
      return this;
    }

    /**
     * Returns the application.
     *
     * @throws IllegalArgumentException if its parts contradict each other
     */
    public Application build() {
      return new Application(this);
    }
  }
}
