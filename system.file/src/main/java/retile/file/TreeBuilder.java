package retile.file;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;

/** Builds a document from a parser's events, and refuses repeated keys and excess as they come. */
final class TreeBuilder {
  private static final class OpenCollection {
    final Value collection;
    final int valuesBefore;
    final boolean holdsEnv;
    Value.@Nullable Scalar key;

    OpenCollection(Value collection, int valuesBefore, boolean holdsEnv) {
      this.holdsEnv = holdsEnv;
      this.collection = collection;
      this.valuesBefore = valuesBefore;
    }
  }

  /** A finished value, and how many values it holds, itself included. */
  record SizedValue(Value value, int size) {}

  private final Deque<OpenCollection> open = new ArrayDeque<>();
  private @Nullable Value root;
  private int values;

  void openSequence(SourcePosition place) {
    push(new Value.Sequence(place, new ArrayList<>()));
  }

  void openMapping(SourcePosition place) {
    push(new Value.Mapping(place, new LinkedHashMap<>()));
  }

  SizedValue close() {
    OpenCollection closed = open.pop();
    return new SizedValue(closed.collection, values - closed.valuesBefore);
  }

  void add(Value value, int size) {
    values += size;
    if (values > InputLimits.VALUES) {
      throw value.error(
          "more than the limit of "
              + InputLimits.VALUES
              + " values, counting those behind aliases");
    }
    OpenCollection parent = open.peek();
    if (parent == null) {
      setRoot(value);
    } else if (parent.collection instanceof Value.Sequence sequence) {
      sequence.items().add(value);
    } else if (parent.key != null) {
      put((Value.Mapping) parent.collection, parent.key, value);
      parent.key = null;
    } else if (value instanceof Value.Scalar key) {
      parent.key = key;
    } else {
      throw value.mustBe("a key", "text");
    }
  }

  /** Returns whether the next value lies under {@code env}, where it may be a password. */
  boolean isInEnv() {
    return open.stream().anyMatch(parent -> parent.holdsEnv) || awaitsEnv();
  }

  private boolean awaitsEnv() {
    OpenCollection parent = open.peek();
    return parent != null && parent.key != null && parent.key.text().equals("env");
  }

  Value root(SourcePosition start) {
    if (root == null || root.isAbsent()) {
      throw start.error("the input is empty");
    }
    return root;
  }

  private void push(Value collection) {
    if (open.size() == InputLimits.NESTING) {
      throw collection.error("nesting is deeper than the limit of " + InputLimits.NESTING);
    }
    int before = values;
    boolean holdsEnv = awaitsEnv();
    add(collection, 1);
    open.push(new OpenCollection(collection, before, holdsEnv));
  }

  private void setRoot(Value value) {
    if (root == null || root.isAbsent()) {
      root = value;
    } else if (!value.isAbsent()) {
      throw value.error("a second document starts here; only one is allowed");
    }
  }

  private static void put(Value.Mapping mapping, Value.Scalar key, Value value) {
    Value.Entry first =
        mapping.entries().putIfAbsent(Value.composed(key.text()), new Value.Entry(key, value));
    if (first != null) {
      int line = first.key().place().line();
      throw key.error(
          "key " + NameHints.quote(key.text()) + " is repeated (first on line " + line + ")");
    }
  }
}
