package retile.tile.plan;

import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Supervision;

/** One node of one instance, by its index in node order. */
public record Assignment(Instance instance, int node) {
  /** Returns the node's name. */
  public String nodeName() {
    return instance.application().nodes().get(node);
  }

  /**
   * Returns whether a running node can go on as another. Rules of placement do not matter to it.
   */
  public boolean isSameWork(Assignment other) {
    Application own = instance.application();
    Application theirs = other.instance.application();
    return id().equals(other.id())
        && own.name().equals(theirs.name())
        && own.component().equals(theirs.component())
        && own.settings().equals(theirs.settings())
        && own.program().equals(theirs.program())
        && supervision().health().equals(other.supervision().health())
        && supervision().fenced() == other.supervision().fenced()
        && supervision().standby() == other.supervision().standby()
        && own.nodes().equals(theirs.nodes())
        && own.links().equals(theirs.links())
        && own.isAllocator() == theirs.isAllocator()
        && own.solvers().equals(theirs.solvers());
  }

  /** Returns this node under the name that it has among another number of replicas. */
  public Assignment withReplicas(int count) {
    return new Assignment(
        instance.application().withReplicas(count).instances().get(instance.replica() - 1), node);
  }

  /** Returns whether this is the node on which an allocator computes. */
  public boolean isAllocator() {
    return node == 0 && instance.application().isAllocator();
  }

  /** Returns its application's settings for starts and failures. */
  public Supervision supervision() {
    return instance.application().supervision();
  }

  /** Returns whether each of its copies is given a token. */
  public boolean takesTokens() {
    return instance.application().program().isPresent()
        || supervision().fenced()
        || supervision().standby();
  }

  /** Returns the node's names. */
  public NodeId id() {
    return new NodeId(instance, nodeName());
  }
}
