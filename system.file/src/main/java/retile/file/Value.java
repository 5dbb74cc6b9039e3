package retile.file;

import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** A piece of a YAML or JSON document, with its place. Scalars stay text until a key types them. */
public sealed interface Value {
  SourcePosition place();

  /**
   * Text as written.
   *
   * @param place where it starts
   * @param text the characters, so that 010 and 1e3 stay what they are
   * @param nullish whether it means "not given" as the value of an optional key
   */
  record Scalar(SourcePosition place, String text, boolean nullish) implements Value {}

  /** A list. */
  record Sequence(SourcePosition place, List<Value> items) implements Value {}

  /** Keys and values, in the order written. */
  record Mapping(SourcePosition place, Map<String, Entry> entries) implements Value {}

  /** One key of a mapping. */
  record Entry(Scalar key, Value value) {}

  default InputException error(String cause) {
    return place().error(cause);
  }

  default boolean isAbsent() {
    return this instanceof Scalar scalar && scalar.nullish();
  }

  /** Returns the error for a value that is not what its key takes. */
  default InputException mustBe(String what, String expected) {
    String found = this instanceof Sequence ? "a list" : "keys and values";
    if (this instanceof Scalar scalar) {
      found = scalar.text().isEmpty() ? "empty" : NameHints.quote(scalar.text());
    }
    return error(what + " must be " + expected + ", not " + found);
  }

  default List<Value> items(String what) {
    if (this instanceof Sequence sequence) {
      return sequence.items();
    }
    if (isAbsent()) {
      return List.of();
    }
    throw mustBe(what, "a list, such as [a, b]");
  }

  default Collection<Entry> entries(String what) {
    if (this instanceof Mapping mapping) {
      return mapping.entries().values();
    }
    if (isAbsent()) {
      return List.of();
    }
    String hint =
        this instanceof Scalar scalar ? NameHints.spacingHint(scalar.text()).orElse("") : "";
    throw new InputException(
        mustBe(what, "keys and values, such as {key: value}").getMessage() + hint);
  }

  default String text(String what, String expected) {
    if (this instanceof Scalar scalar) {
      return scalar.text();
    }
    throw mustBe(what, expected);
  }

  default String name(String what) {
    String name = text(what, "a name");
    if (name.isBlank()) {
      throw mustBe(what, "a name");
    }
    if (name.length() > InputLimits.NAME_LENGTH) {
      throw error(what + " has a name longer than the limit of " + InputLimits.NAME_LENGTH);
    }
    return composed(name);
  }

  /** Gives each accent one spelling: macOS writes a letter and a mark where others write one. */
  static String composed(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }
}
