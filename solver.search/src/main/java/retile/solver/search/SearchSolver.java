package retile.solver.search;

import java.util.Arrays;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Component;
import retile.api.sharing.SharedProblem;
import retile.api.sharing.SharingSolver;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;
import retile.solver.search.core.SearchIncumbent;
import retile.solver.search.core.SearchMethod;
import retile.solver.search.core.SearchModel;
import retile.solver.search.core.SearchStepCounter;
import retile.solver.search.matching.SubgraphMatcher;
import retile.solver.search.packing.FootprintPacker;
import retile.solver.search.sharing.BinOptimiser;

/**
 * The exact search built for the allocation problem. It starts from the fallback and optimises the
 * criteria one at a time, each by improving the plan until no better one exists.
 */
@Component(service = Solver.class)
public final class SearchSolver implements SharingSolver {
  private final SearchMethod methods;

  /** Creates the service; it has no state. */
  public SearchSolver() {
    this(SearchMethod.ALL);
  }

  SearchSolver(SearchMethod methods) {
    this.methods = methods;
  }

  @Override
  public String name() {
    return "search";
  }

  @Override
  public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
    SearchModel model = new SearchModel(problem, new SearchStepCounter(budget), methods);
    SearchIncumbent best = new SearchIncumbent(model, progress);
    try {
      FootprintPacker packer = new FootprintPacker(model);
      SubgraphMatcher matcher = new SubgraphMatcher(model);
      new SearchAdmission(model, packer, matcher, best).admit();
      if (!isUnchanged(model, best)) {
        if (packer.covers(best.running())) {
          packer.optimise(best);
        } else {
          matcher.optimise(best);
        }
      }
      return best.solution(true);
    } catch (SearchStepCounter.SearchStoppedException stopped) {
      return best.solution(false);
    }
  }

  @Override
  public Solution solveShared(SharedProblem problem, Budget budget, Consumer<Solution> progress) {
    SearchModel model = new SearchModel(problem, new SearchStepCounter(budget), methods);
    SearchIncumbent best = new SearchIncumbent(model, progress);
    try {
      BinOptimiser.optimise(problem, model, best);
      return best.solution(true);
    } catch (SearchStepCounter.SearchStoppedException stopped) {
      return best.solution(false);
    }
  }

  /** With no new instance, only one plan has no moves. */
  private static boolean isUnchanged(SearchModel model, SearchIncumbent best) {
    for (int instance = 0; instance < model.instanceCount(); instance++) {
      if (best.runs(instance) && !Arrays.equals(best.tilesOf(instance), model.previous(instance))) {
        return false;
      }
    }
    return true;
  }
}
