package retile.file;

/** Bounds on input, far above real use, so that a mistake is refused before it fills the heap. */
public final class InputLimits {
  public static final int BYTES = 4 << 20;
  public static final int NESTING = 32;
  static final int ALIASES = 10_000;

  /** Counts what an alias stands for each time that it is used. */
  public static final int VALUES = 200_000;

  public static final int TILES = 16_384;

  /** Linking all pairs of this many tiles makes half a million links. */
  static final int ALL_LINKED_TILES = 1_024;

  static final int RESOURCES = 64;
  public static final int NODES = 16_384;
  static final int REPLICAS = 4_096;
  public static final int NODES_IN_ALL = 65_536;
  public static final int LINKS_IN_ALL = 262_144;
  public static final int NAME_LENGTH = 256;

  private InputLimits() {}
}
