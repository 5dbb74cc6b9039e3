package retile.bench.soak;

/** A line that {@code bench/soak/witness.py} wrote. */
record WitnessLine(
    double seconds,
    String what,
    String application,
    String instance,
    String tile,
    long pid,
    long token,
    long number) {
  static WitnessLine parse(String line) {
    String[] words = line.split(" ", -1);
    return new WitnessLine(
        Double.parseDouble(words[0]),
        words[1],
        words[2],
        words[3],
        words[4],
        Long.parseLong(words[5]),
        Long.parseLong(words[6]),
        Long.parseLong(words[7]));
  }

  /** Names the copy of the program that wrote the line. */
  String copy() {
    return instance + " on " + tile + " (process " + pid + ")";
  }
}
