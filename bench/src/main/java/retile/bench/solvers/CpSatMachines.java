package retile.bench.solvers;

import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import com.google.ortools.sat.Literal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import retile.api.sharing.SharedProblem;
import retile.api.solver.IndexedInstance;
import retile.api.solver.Shape;

/**
 * Shared machines on one switch: a 0/1 variable for each node and machine, where nodes that must be
 * together count as one. Equal replicas and equal machines are ordered, to break their symmetry.
 * Zones and grids are not modelled: no fleet has any.
 */
final class CpSatMachines extends CpSatEncoding {
  /** Nodes of an instance that share a machine, with a variable for each machine. */
  private static final class MachineChoice {
    final int instance;
    final int nodes;
    final long[] need;
    final BoolVar[] on;

    MachineChoice(int instance, int nodes, long[] need, BoolVar[] on) {
      this.instance = instance;
      this.nodes = nodes;
      this.need = need;
      this.on = on;
    }
  }

  private final SharedProblem problem;
  private final int[] machines;
  private final List<MachineChoice> choices = new ArrayList<>();
  private final BitSet previouslyUsed = new BitSet();
  private final LinearExprBuilder crowding = LinearExpr.newBuilder();
  private int nodeCount;

  CpSatMachines(SharedProblem problem) {
    this.problem = problem;
    machines = problem.region().stream().toArray();
    Map<Integer, MachineChoice> lastHomeless = new HashMap<>();
    for (int instance = 0; instance < problem.instances().size(); instance++) {
      int first = choices.size();
      addInstance(instance);
      if (instance > 0 && areReplicas(instance - 1, instance)) {
        model.addImplication(dropped.get(instance - 1), dropped.get(instance));
      }
      if (problem.instances().get(instance).previous().length == 0
          && problem.apartGroup(instance) != SharedProblem.NOT_APART) {
        MachineChoice before = lastHomeless.put(problem.apartGroup(instance), choices.get(first));
        if (before != null && areReplicas(before.instance, instance)) {
          order(before, choices.get(first));
        }
      }
    }
    Map<List<Long>, LinearExprBuilder> lastEqual = new HashMap<>();
    for (int at = 0; at < machines.length; at++) {
      keepApart(at);
      LinearExprBuilder nodes = limitMachine(at);
      LinearExprBuilder before =
          previouslyUsed.get(machines[at])
              ? null
              : lastEqual.put(
                  Arrays.stream(problem.capacity(machines[at])).boxed().toList(), nodes);
      if (before != null) {
        model.addGreaterOrEqual(before, nodes);
      }
    }
  }

  @Override
  boolean mayRunAll() {
    return IntStream.range(0, problem.resourceCount())
        .allMatch(
            resource ->
                choices.stream().mapToLong(choice -> choice.need[resource]).sum()
                    <= Arrays.stream(machines)
                        .mapToLong(machine -> problem.capacity(machine)[resource])
                        .sum());
  }

  /** On a switch, the distance depends only on how many allocators run. */
  @Override
  LinearExprBuilder cost() {
    return LinearExpr.newBuilder().addTerm(moves, (long) nodeCount * nodeCount).add(crowding);
  }

  @Override
  OptionalLong crowding(CpSolver solver) {
    return OptionalLong.of(solver.value(crowding));
  }

  private boolean areReplicas(int first, int second) {
    return problem.apartGroup(first) != SharedProblem.NOT_APART
        && problem.apartGroup(first) == problem.apartGroup(second);
  }

  private void addInstance(int instance) {
    IndexedInstance own = problem.instances().get(instance);
    Shape shape = own.shape();
    BoolVar isDropped = model.newBoolVar("");
    dropped.add(isDropped);
    boolean together =
        shape.edges().stream().anyMatch(edge -> edge.reach().from(machines[0]).length == 0);
    int size = together ? shape.nodeCount() : 1;
    nodeCount += shape.nodeCount();
    for (int first = 0; first < shape.nodeCount(); first += size) {
      MachineChoice choice =
          new MachineChoice(
              instance, size, new long[problem.resourceCount()], new BoolVar[machines.length]);
      Arrays.setAll(choice.on, _at -> model.newBoolVar(""));
      model.addExactlyOne(
          Stream.<Literal>concat(Arrays.stream(choice.on), Stream.of(isDropped)).toList());
      for (int node = first; node < first + size; node++) {
        long[] need = problem.need(instance, node);
        Arrays.setAll(choice.need, resource -> choice.need[resource] + need[resource]);
        int home =
            own.previous().length == 0 ? -1 : Arrays.binarySearch(machines, own.previous()[node]);
        moves.addTerm(isDropped.not(), own.previous().length == 0 ? 0 : 1);
        if (home >= 0) {
          moves.addTerm(choice.on[home], -1);
          previouslyUsed.set(machines[home]);
        }
      }
      choices.add(choice);
    }
    distance.addTerm(isDropped.not(), own.isAllocator() ? problem.distance(machines[0]) : 0);
  }

  /** The later replica can be on a machine only if the earlier one is on one before it. */
  private void order(MachineChoice earlier, MachineChoice later) {
    for (int at = 0; at < machines.length; at++) {
      model.addLessOrEqual(
          LinearExpr.sum(Arrays.copyOf(later.on, at + 1)),
          LinearExpr.sum(Arrays.copyOf(earlier.on, at)));
    }
  }

  private void keepApart(int at) {
    Map<Integer, List<Literal>> groups = new TreeMap<>();
    Map<Integer, List<MachineChoice>> instances =
        choices.stream()
            .filter(choice -> problem.apartGroup(choice.instance) != SharedProblem.NOT_APART)
            .collect(
                Collectors.groupingBy(
                    choice -> choice.instance, TreeMap::new, Collectors.toList()));
    instances.forEach(
        (instance, own) -> {
          BoolVar present = own.size() == 1 ? own.get(0).on[at] : model.newBoolVar("");
          if (own.size() > 1) {
            own.forEach(choice -> model.addImplication(choice.on[at], present));
          }
          groups
              .computeIfAbsent(problem.apartGroup(instance), _group -> new ArrayList<>())
              .add(present);
        });
    groups.values().forEach(model::addAtMostOne);
  }

  /**
   * Adds a machine's capacities and its crowding, where the k-th node costs k - 1. Returns its
   * nodes.
   */
  private LinearExprBuilder limitMachine(int at) {
    long[] capacity = problem.capacity(machines[at]);
    for (int resource = 0; resource < capacity.length; resource++) {
      LinearExprBuilder load = LinearExpr.newBuilder();
      for (MachineChoice choice : choices) {
        load.addTerm(choice.on[at], choice.need[resource]);
      }
      model.addLessOrEqual(load, capacity[resource]);
    }
    LinearExprBuilder nodes = LinearExpr.newBuilder();
    choices.forEach(choice -> nodes.addTerm(choice.on[at], choice.nodes));
    BoolVar[] steps = new BoolVar[mostNodes(capacity)];
    for (int step = 0; step < steps.length; step++) {
      steps[step] = model.newBoolVar("");
      crowding.addTerm(steps[step], step);
      if (step > 0) {
        model.addImplication(steps[step], steps[step - 1]);
      }
    }
    model.addEquality(nodes, LinearExpr.sum(steps));
    return nodes;
  }

  /** Returns how many of the smallest nodes fit a machine. */
  private int mostNodes(long[] capacity) {
    int most = nodeCount;
    for (int resource = 0; resource < capacity.length; resource++) {
      List<Long> needs = new ArrayList<>();
      for (MachineChoice choice : choices) {
        needs.addAll(Collections.nCopies(choice.nodes, choice.need[resource] / choice.nodes));
      }
      Collections.sort(needs);
      int count = 0;
      for (long left = capacity[resource]; count < most && needs.get(count) <= left; count++) {
        left -= needs.get(count);
      }
      most = count;
    }
    return most;
  }
}
