package retile.bench.soak;

/** What a process uses, and by how much that may grow and still count as flat. */
enum SoakResource {
  RESIDENT("Resident memory, MB", 24),
  HEAP("Live heap, MB", 3),
  THREADS("Threads", 5),
  FILES("Open files", 5),
  DISK("Disk, MB", 2);

  private final String label;
  private final double allowance;

  SoakResource(String label, double allowance) {
    this.label = label;
    this.allowance = allowance;
  }

  String label() {
    return label;
  }

  double allowance() {
    return allowance;
  }
}
