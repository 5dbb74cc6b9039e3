package retile.solver.choco;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.chocosolver.solver.Model;
import org.chocosolver.solver.SettingsBuilder;
import org.chocosolver.solver.Solver;
import org.chocosolver.solver.constraints.Constraint;
import org.chocosolver.solver.variables.IntVar;
import retile.allocation.reduce.BinaryConstraint;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.DecisionVariable;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.PlacementChoice;
import retile.allocation.reduce.ReducedProblem;
import retile.allocation.reduce.SolveAbortedException;
import retile.allocation.reduce.StepCounter;
import retile.api.solver.Budget;

/** A reduced problem as a Choco model, with an integer variable for each decision and each cost. */
final class ConstraintModel implements OptimisationModel {
  private static final int QUICK_FAILURES = 200;

  /** Choco's sums and bounds are ints. */
  private static final long MAX_COST = Integer.MAX_VALUE / 2;

  /** Matching cannot be interrupted, so it is kept to graphs that take a few milliseconds. */
  private static final int MAX_MATCHED_VALUES = 70_000;

  private final Model model;
  private final ReducedProblem reduced;
  private final StepCounter stepCounter;
  private final IntVar[] variables;
  private final Map<CostCriterion, IntVar> costs = new EnumMap<>(CostCriterion.class);
  private final DomWdegBranching branching;
  private final RepeatedSearch search;

  /**
   * Builds the model of a reduced problem that has no {@linkplain #hasEmptyDomain empty domain}.
   */
  ConstraintModel(ReducedProblem reduced, StepCounter stepCounter) {
    this.reduced = reduced;
    this.stepCounter = stepCounter;
    stepCounter.poll();
    model = new Model("plan", SettingsBuilder.prod());
    variables = new IntVar[reduced.variables().size()];
    for (int variable = 0; variable < variables.length; variable++) {
      int[] values = reduced.variables().get(variable).values();
      stepCounter.add(16L * values.length);
      variables[variable] = model.intVar("variable", values.clone());
    }
    stepCounter.poll();
    model.post(
        new Constraint("no overlap", new NoOverlapPropagator(variables, reduced, stepCounter)));
    for (BinaryConstraint constraint : reduced.constraints()) {
      stepCounter.add(200);
      model.post(
          new Constraint(
              "binary", new ArcConsistencyPropagator(variables, constraint, stepCounter)));
    }
    postDistinctNodes();
    postSymmetryBreaking();
    CostPropagator moves = postCost(CostCriterion.MOVES);
    branching = new DomWdegBranching(variables, reduced, moves, stepCounter);
    Solver solver = model.getSolver();
    solver.setSearch(branching);
    solver.plugMonitor(branching);
    search =
        new RepeatedSearch(model, Arrays.copyOf(variables, reduced.placingCount()), stepCounter);
    stepCounter.poll();
  }

  /** Solves a tiny model, to load Choco's classes. */
  static void loadClasses() {
    int[] tiles = {0, 1, 2};
    PlacementChoice[] choices = new PlacementChoice[tiles.length];
    for (int tile : tiles) {
      choices[tile] = new PlacementChoice(new int[] {tile}, new int[] {tile}, 0, tile, tile, true);
    }
    DecisionVariable node =
        new DecisionVariable(DecisionVariable.Scope.NODE, 0, 0, tiles, choices, choices);
    DecisionVariable other =
        new DecisionVariable(DecisionVariable.Scope.NODE, 0, -1, tiles, choices, choices);
    ReducedProblem reduced =
        new ReducedProblem(List.of(node, node, other), List.of(), tiles.length, 1);
    ConstraintModel tiny =
        new ConstraintModel(reduced, new StepCounter(Budget.of(Duration.ofMinutes(1))));
    tiny.fix(0, 0);
    tiny.findAtMost(CostCriterion.DISTANCE, tiles.length, UNLIMITED);
  }

  /** Returns whether some variable has no value at all, which a Choco variable cannot express. */
  static boolean hasEmptyDomain(ReducedProblem reduced) {
    return reduced.variables().stream().anyMatch(variable -> variable.values().length == 0);
  }

  /** Looks for any solution, and gives up after so many failures. */
  Optional<int[]> find(long failures) {
    return search.find(failures);
  }

  @Override
  public boolean wasExhausted() {
    return search.wasExhausted();
  }

  @Override
  public Optional<int[]> findAtMost(CostCriterion cost, long most, long failures) {
    return search.findAtMost(cost(cost), (int) most, failures);
  }

  @Override
  public void fixToSmallest(int variable, int known, Consumer<int[]> better) {
    branching.branchFirstOn(variable);
    Optional<int[]> found = search.findAtMost(variables[variable], known - 1, UNLIMITED);
    found.ifPresent(better);
    fix(variable, found.isPresent() ? found.get()[variable] : known);
  }

  @Override
  public long quickFailures() {
    return QUICK_FAILURES;
  }

  @Override
  public void limit(CostCriterion cost, long most) {
    search.require(model.arithm(cost(cost), "<=", (int) most));
  }

  /** Gives a variable the value that it has in the best plan, from now on. */
  private void fix(int variable, int value) {
    search.require(model.arithm(variables[variable], "=", value));
  }

  private IntVar cost(CostCriterion cost) {
    if (!costs.containsKey(cost)) {
      branching.addCostPropagator(postCost(cost));
    }
    return Objects.requireNonNull(costs.get(cost));
  }

  /** Returns a variable for a cost of at most so much. */
  static IntVar costVariable(Model model, CostCriterion cost, long most) {
    if (most > MAX_COST) {
      throw new SolveAbortedException("the distances are too large for the model");
    }
    return model.intVar(cost.name(), 0, (int) most, true);
  }

  private CostPropagator postCost(CostCriterion cost) {
    IntVar total = costVariable(model, cost, reduced.maxCost(cost, stepCounter));
    costs.put(cost, total);
    CostPropagator bound = new CostPropagator(variables, total, reduced, cost, stepCounter);
    model.post(new Constraint("cost", bound));
    return bound;
  }

  /**
   * Implied by {@link NoOverlapPropagator}, but matching sees when some nodes have too few tiles.
   */
  private void postDistinctNodes() {
    List<IntVar> nodes = new ArrayList<>();
    long values = 0;
    for (int variable = 0; variable < variables.length; variable++) {
      if (reduced.variables().get(variable).scope() == DecisionVariable.Scope.NODE) {
        nodes.add(variables[variable]);
        values += variables[variable].getDomainSize();
      }
    }
    if (nodes.size() > 2 && values <= MAX_MATCHED_VALUES) {
      model.allDifferent(nodes.toArray(new IntVar[0]), "AC").post();
    }
  }

  /** New instances of a symmetry class could swap places, so in the best plan they lie in order. */
  private void postSymmetryBreaking() {
    Map<Integer, List<IntVar>> symmetryClasses = new LinkedHashMap<>();
    for (int index = 0; index < variables.length; index++) {
      DecisionVariable variable = reduced.variables().get(index);
      PlacementChoice any = variable.choices()[variable.values()[0]];
      if (variable.symmetryClass() >= 0 && any.shareable() && any.moves() == 0) {
        symmetryClasses
            .computeIfAbsent(variable.symmetryClass(), symmetryClass -> new ArrayList<>())
            .add(variables[index]);
      }
    }
    for (List<IntVar> equals : symmetryClasses.values()) {
      if (equals.size() > 1) {
        model.increasing(equals.toArray(new IntVar[0]), 1).post();
        stepCounter.add(200L * equals.size());
      }
    }
  }
}
