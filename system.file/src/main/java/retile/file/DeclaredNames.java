package retile.file;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import retile.api.model.Grid;
import retile.api.model.Link;

/** The declared tiles of a platform or nodes of an application, to check references against. */
final class DeclaredNames {
  private final String kind;
  private final String where;
  private final Set<String> declared;
  private final boolean numbered;

  private DeclaredNames(String kind, String where, Set<String> declared, boolean numbered) {
    this.kind = kind;
    this.where = where;
    this.declared = declared;
    this.numbered = numbered;
  }

  /** Declares the cells of a grid; {@code where} completes "tile 17 is not ...". */
  static DeclaredNames numbered(String kind, String where, Grid grid) {
    return new DeclaredNames(kind, where, new LinkedHashSet<>(grid.names()), true);
  }

  /** Declares the names of a list. */
  static DeclaredNames listed(String kind, String where, Value list, int most) {
    Set<String> declared = new LinkedHashSet<>();
    for (Value item : list.items(kind + "s")) {
      String name = item.name("a " + kind);
      if (!declared.add(name)) {
        throw item.error("two " + kind + "s are named " + NameHints.quote(name));
      }
      if (declared.size() > most) {
        throw item.error("more than the limit of " + most + " " + kind + "s");
      }
    }
    return new DeclaredNames(kind, where, declared, false);
  }

  List<String> all() {
    return List.copyOf(declared);
  }

  String one(Value value) {
    String name = value.name("a " + kind);
    if (!declared.contains(name)) {
      String hint = numbered ? " (1 to " + declared.size() + ")" : NameHints.hint(name, declared);
      throw value.error(kind + " " + NameHints.quote(name) + " is not " + where + hint);
    }
    return name;
  }

  List<String> some(Value list, String what) {
    return list.items(what).stream().map(this::one).toList();
  }

  Link link(Value value) {
    return link(value, 2, "a pair of " + kind + "s, such as [a, b]");
  }

  /** Reads the two ends of a link that may have up to {@code entries} entries. */
  Link link(Value value, int entries, String expected) {
    if (!(value instanceof Value.Sequence list)) {
      throw value.mustBe("a link", expected);
    }
    int size = list.items().size();
    if (size < 2 || size > entries) {
      throw value.error("a link must be " + expected + ", not a list of " + size);
    }
    String a = one(list.items().get(0));
    String b = one(list.items().get(1));
    if (a.equals(b)) {
      throw value.error("a link cannot join " + kind + " " + NameHints.quote(a) + " to itself");
    }
    return new Link(a, b);
  }
}
