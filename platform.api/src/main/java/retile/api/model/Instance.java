package retile.api.model;

/**
 * One replica of an application. It runs whole or is dropped.
 *
 * @param name the application's name, with "-" and the replica's number if there are several
 * @param application what it is a replica of
 * @param replica its number, from 1
 */
public record Instance(String name, Application application, int replica) {

  /**
   * Returns whether another is the same replica of an application of the same name, whatever either
   * is called.
   */
  public boolean isSameReplica(Instance other) {
    return replica == other.replica && application.name().equals(other.application.name());
  }
}
