package retile.launch;

import java.security.Security;

/** The JVM's cache of host names, which by default keeps an address 30 s and a failure 10 s. */
public final class NameCache {
  private NameCache() {}

  /** Keeps both for one second. The JVM reads this once, so it must precede the first look-up. */
  public static void shorten() {
    Security.setProperty("networkaddress.cache.ttl", "1");
    Security.setProperty("networkaddress.cache.negative.ttl", "1");
  }
}
