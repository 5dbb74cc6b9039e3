package retile.file;

import java.math.BigDecimal;
import java.util.List;
import java.util.function.BiConsumer;
import retile.api.model.Resources;

/** Reads a capacity or a need: exact amounts of named resources. */
final class Amounts {
  private Amounts() {}

  /** Reads what a tile has. A bare number is a limit on its nodes. */
  static Resources capacity(Value value, String what) {
    if (value instanceof Value.Scalar && !value.isAbsent()) {
      String expected = "a number of nodes, or amounts such as {cpu: 4}";
      return with(Resources.NONE, Resources.NODES, value, what, expected);
    }
    return read(value, what, (resource, key) -> {});
  }

  /** Reads what a node needs of the resources that a platform has. */
  static Resources needs(Value value, String what, List<String> declared) {
    return read(
        value,
        what,
        (resource, key) -> {
          if (resource.equals(Resources.NODES)) {
            throw key.error(what + " cannot name \"nodes\": every node needs exactly one");
          }
          if (!declared.contains(resource)) {
            throw key.error(
                "no capacity of the platform names the resource "
                    + NameHints.quote(resource)
                    + NameHints.hint(resource, declared));
          }
        });
  }

  private static Resources read(Value value, String what, BiConsumer<String, Value> checkName) {
    Resources amounts = Resources.NONE;
    for (Value.Entry entry : value.entries(what)) {
      String resource = entry.key().name("a resource");
      checkName.accept(resource, entry.key());
      if (amounts.names().contains(resource)) {
        throw entry.key().error(what + " names " + NameHints.quote(resource) + " twice");
      }
      String amount = "the amount of " + NameHints.quote(resource);
      amounts =
          with(amounts, resource, entry.value(), amount, "a number with no unit, such as 0.5");
      if (amounts.names().size() > InputLimits.RESOURCES) {
        throw tooManyResources(entry.key().place());
      }
    }
    return amounts;
  }

  static InputException tooManyResources(SourcePosition place) {
    return place.error("more than the limit of " + InputLimits.RESOURCES + " resources");
  }

  private static Resources with(
      Resources others, String resource, Value amount, String what, String expected) {
    BigDecimal number = Fields.decimalOf(amount, what, expected);
    try {
      return others.with(resource, number);
    } catch (IllegalArgumentException refusal) {
      String written = NameHints.quote(amount.text(what, expected));
      throw amount.error(what + " " + refusal.getMessage() + ", not " + written);
    }
  }
}
