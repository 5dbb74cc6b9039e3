package retile.cli.offline;

import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;
import retile.api.solver.Solver;
import retile.file.NameHints;
import retile.solver.choco.ChocoSolver;
import retile.solver.ojalgo.OjalgoSolver;
import retile.solver.search.SearchSolver;

/** Finds a solver by name, and loads no other. Lists the names for shell completion. */
final class SolverConverter implements ITypeConverter<Solver>, Iterable<String> {
  private static final List<String> NAMES = List.of("choco", "ojalgo", "search");

  @Override
  public Solver convert(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "choco" -> new ChocoSolver();
      case "ojalgo" -> new OjalgoSolver();
      case "search" -> new SearchSolver();
      default ->
          throw new TypeConversionException(
              "no solver is named " + NameHints.quote(name) + NameHints.hint(name, NAMES));
    };
  }

  @Override
  public Iterator<String> iterator() {
    return NAMES.iterator();
  }
}
