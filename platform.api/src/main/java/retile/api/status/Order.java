package retile.api.status;

import java.util.List;
import java.util.Optional;
import retile.api.model.Application;
import retile.api.model.Configuration;
import retile.api.model.Plan;

/** A change that an operator asks for. It takes effect with the first plan that meets it. */
public sealed interface Order {
  /** Returns whether a plan was solved with this change in force. */
  boolean isMetBy(Epoch epoch);

  /** Moves a tile's work away, and gives it none. It still relays and votes. */
  record Drain(String tile) implements Order {
    @Override
    public boolean isMetBy(Epoch epoch) {
      return epoch.drained().contains(tile);
    }
  }

  /** Ends a drain, or a cordon of the system file. */
  record Undrain(String tile) implements Order {
    @Override
    public boolean isMetBy(Epoch epoch) {
      return !epoch.drained().contains(tile);
    }
  }

  /**
   * Lets an instance that is held back run again at once, and forgets the deaths under it and the
   * tiles that its application avoids.
   */
  record Release(String instance) implements Order {
    @Override
    public boolean isMetBy(Epoch epoch) {
      return !epoch.restricts(instance);
    }
  }

  /**
   * Moves nodes to even out a shared platform. It is given up if the placement changes first.
   *
   * @param from the placement that the operator has seen
   * @param to the same instances, on the tiles where they are to run
   */
  record Rebalance(Plan from, Plan to) implements Order {
    /** What a plan that carries out such an order gives as its solver. */
    public static final String SOLVER = "rebalance";

    /** Refuses to start or drop an instance. */
    public Rebalance {
      if (!from.placement().keySet().equals(to.placement().keySet())) {
        throw new IllegalArgumentException("a rebalance must keep the same instances running");
      }
    }

    @Override
    public boolean isMetBy(Epoch epoch) {
      return epoch.result().plan().equals(to);
    }
  }

  /**
   * Replaces the applications, and perhaps the rest of the system. The new list is on trial, and is
   * taken back if one of its changed or new nodes fails. A plan that has taken it back answers the
   * order too.
   *
   * @param applications highest priority first
   * @param configuration the revision that follows the one in force, if that is to change
   * @param keep whether the list counts as good without a trial
   */
  record Apply(List<Application> applications, Optional<Configuration> configuration, boolean keep)
      implements Order {
    /** Copies the list. */
    public Apply {
      applications = List.copyOf(applications);
    }

    /** Puts the applications on trial. */
    public Apply(List<Application> applications, Optional<Configuration> configuration) {
      this(applications, configuration, false);
    }

    /** Changes the applications alone. */
    public Apply(List<Application> applications) {
      this(applications, Optional.empty());
    }

    @Override
    public boolean isMetBy(Epoch epoch) {
      return epoch.applications().equals(applications)
          && (!keep || epoch.versions().inForce() == epoch.versions().lastGood())
          && (configuration.isEmpty() || configuration.equals(epoch.configuration()));
    }
  }
}
