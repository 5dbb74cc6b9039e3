package retile.bench.soak;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Checks that fenced copies follow each other. All append to one file, so a line of an old copy
 * after a line of its successor proves that both ran at once, whatever any clock says.
 */
final class FencedCopies {
  /** The copies that have held one role, of which the last holds it now. */
  private static final class Succession {
    final Set<String> earlier = new HashSet<>();
    final Set<String> reported = new HashSet<>();
    String holder = "";
    long token = -1;
  }

  private final SoakVerdicts verdicts;
  private final Map<String, Succession> roles = new HashMap<>();

  FencedCopies(SoakVerdicts verdicts) {
    this.verdicts = verdicts;
  }

  void take(WitnessLine line) {
    if (line.what().equals("run")) {
      follow(line.instance(), "runs", line);
    } else if (line.what().equals("act")) {
      follow("active " + line.application(), "is active", line);
    }
  }

  private void follow(String name, String verb, WitnessLine line) {
    Succession role = roles.computeIfAbsent(name, unused -> new Succession());
    String copy = line.copy() + " with token " + line.token();
    if (role.earlier.contains(copy)) {
      if (role.reported.add(copy)) {
        verdicts.fail(SoakCheck.ONE_COPY, copy + " " + verb + " beside " + role.holder);
      }
    } else if (!role.holder.equals(copy)) {
      verdicts.expect(
          SoakCheck.ONE_COPY, line.token() > role.token, () -> copy + " follows " + role.holder);
      role.earlier.add(role.holder);
      role.holder = copy;
      role.token = line.token();
    }
  }
}
