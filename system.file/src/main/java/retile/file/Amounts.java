package retile.file;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import retile.api.model.Resources;

/** Reads a capacity or a need: exact amounts of named resources. */
final class Amounts {
  private static final Pattern DIGITS = Pattern.compile("\\d+(\\.\\d*)?");
  private static final Pattern WITH_UNIT = Pattern.compile("[\\d.,]+\\h*[\\p{L}%]+");
  private static final Pattern WITH_COMMA = Pattern.compile("[\\d.]*,[\\d.,]+");
  private static final String COMMA_HINT =
      "; write decimals with a point, and thousands with no separator";
  private static final String UNIT_HINT =
      "; leave the unit out, and use the same one in every capacity and need";

  private Amounts() {}

  /** Reads what a tile has. A bare number is a limit on its nodes. */
  static Resources capacity(Value value, String what) {
    String expected = "a number of nodes, or amounts such as {cpu: 4}";
    if (value instanceof Value.Scalar && !value.isAbsent()) {
      return with(Resources.NONE, Resources.NODES, value, what, expected);
    }
    return read(value, what, expected, (resource, key) -> {});
  }

  /** Reads what a node needs of the resources that a platform has. */
  static Resources needs(Value value, String what, List<String> declared) {
    return read(
        value,
        what,
        "amounts such as {cpu: 0.5}",
        (resource, key) -> {
          if (resource.equals(Resources.NODES)) {
            throw key.error(what + " cannot name \"nodes\": every node needs exactly one");
          }
          if (!declared.contains(resource)) {
            List<String> choices =
                declared.stream().filter(name -> !name.equals(Resources.NODES)).toList();
            throw key.error(
                "no capacity of the platform names the resource "
                    + NameHints.quote(resource)
                    + NameHints.hint(resource, choices));
          }
        });
  }

  static InputException tooManyResources(SourcePosition place) {
    return place.error("more than the limit of " + InputLimits.RESOURCES + " resources");
  }

  private static Resources read(
      Value value, String what, String expected, BiConsumer<String, Value> checkName) {
    if (!(value instanceof Value.Mapping) && !value.isAbsent()) {
      throw withHint(value.mustBe(what, expected), value);
    }
    Resources amounts = Resources.NONE;
    for (Value.Entry entry : value.entries(what)) {
      String resource = entry.key().name("a resource");
      if (entry.value().isAbsent()) {
        // Between braces, YAML reads "cpu: 0,5" as a cpu of 0 and a key 5, and "cpu:4" as one key.
        String hint =
            DIGITS.matcher(resource).matches()
                ? COMMA_HINT
                : NameHints.spacingHint(resource).orElse("");
        throw entry.key().error(NameHints.quote(resource) + " has no amount in " + what + hint);
      }
      checkName.accept(resource, entry.key());
      amounts =
          with(
              amounts,
              resource,
              entry.value(),
              "the amount of " + NameHints.quote(resource),
              "a number, such as 0.5");
      if (amounts.names().size() > InputLimits.RESOURCES) {
        throw tooManyResources(entry.key().place());
      }
    }
    return amounts;
  }

  private static Resources with(
      Resources others, String resource, Value amount, String what, String expected) {
    try {
      return others.with(resource, Fields.decimalOf(amount, what, expected));
    } catch (InputException notANumber) {
      throw withHint(notANumber, amount);
    } catch (IllegalArgumentException refusal) {
      String written = NameHints.quote(amount.text(what, expected));
      throw amount.error(what + " " + refusal.getMessage() + ", not " + written);
    }
  }

  /** Adds the remedy for a usual slip. Guessing is unsafe: 1,500 and 2GB each have two meanings. */
  private static InputException withHint(InputException refusal, Value value) {
    String text = value instanceof Value.Scalar scalar ? scalar.text().strip() : "";
    String hint = NameHints.spacingHint(text).orElse("");
    if (WITH_UNIT.matcher(text).matches()) {
      hint = UNIT_HINT;
    } else if (WITH_COMMA.matcher(text).matches()) {
      hint = COMMA_HINT;
    }
    return new InputException(refusal.getMessage() + hint);
  }
}
