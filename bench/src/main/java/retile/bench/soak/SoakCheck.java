package retile.bench.soak;

import java.util.Locale;

/** What the soak checks. */
enum SoakCheck {
  ONE_PLAN("No epoch has two plans, and no tile goes back an epoch"),
  ONE_COPY("No fenced program runs or is active twice, and tokens rise"),
  STATE_KEPT("No state is lost without a report"),
  RECOVERY("The work runs again during a fault, and all is healthy after each step"),
  HEALTHY_WORK("Work that a step does not touch keeps its process"),
  ONE_REPLICA_AT_A_TIME("A planned change leaves a replica of `web` ready"),
  FAIR_DETECTION("No tile or link is called faulty without cause"),
  COMMANDS("Each command ends as documented, and has its effect"),
  NO_EXCEPTION("No process ends unasked or prints a stack trace"),
  FLAT("Memory, threads, open files and disk stay flat");

  private final String claim;

  SoakCheck(String claim) {
    this.claim = claim;
  }

  String claim() {
    return claim;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
