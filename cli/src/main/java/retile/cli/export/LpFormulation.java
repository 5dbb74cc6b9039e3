package retile.cli.export;

import java.math.BigInteger;
import java.util.List;

/** The variables, objective and rows of one kind of exported model. */
interface LpFormulation {
  /** Returns what the model is, for its first line. */
  String title();

  /** Returns a number that the size of no plan's value exceeds. */
  BigInteger totalWeight();

  /** Estimates the model's size, to refuse one that would fill a disk. */
  double terms();

  /** Returns the warnings that are not about the weights. */
  List<String> caveats();

  /** Returns lines that say what the variables mean. */
  List<String> variables();

  /** Writes everything from the objective to the variables' domains. There is an instance. */
  void write(LpWriter lp);
}
