package retile.hw.pi.settings;

/** A setting has a value that cannot work. The message names it and says what would. */
public final class BadSettingException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final String key;

  BadSettingException(String key, String message) {
    super(message);
    this.key = key;
  }

  /** Returns the setting at fault. */
  public String key() {
    return key;
  }
}
