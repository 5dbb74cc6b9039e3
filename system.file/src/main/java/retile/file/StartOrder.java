package retile.file;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The {@code after} keys of all applications, which must name others and form no cycle. */
final class StartOrder {
  private final Map<String, List<Value>> awaited = new LinkedHashMap<>();

  void add(String application, List<Value> after) {
    awaited.put(application, after);
  }

  void check(Set<String> applications) {
    Map<String, Integer> waits = new LinkedHashMap<>();
    Map<String, List<String>> waiters = new HashMap<>();
    awaited.forEach(
        (application, after) -> {
          waits.put(application, after.size());
          for (Value item : after) {
            String name = nameOf(item);
            if (!applications.contains(name)) {
              throw item.error(
                  "after names "
                      + NameHints.quote(name)
                      + ", which is no application"
                      + (name.contains(",")
                          ? "; put several in brackets, as in [a, b]"
                          : NameHints.hint(name, applications)));
            }
            waiters.computeIfAbsent(name, unused -> new ArrayList<>()).add(application);
          }
        });
    Queue<String> startable =
        applications.stream()
            .filter(name -> waits.getOrDefault(name, 0) == 0)
            .collect(Collectors.toCollection(ArrayDeque::new));
    for (String name = startable.poll(); name != null; name = startable.poll()) {
      waits.remove(name);
      for (String waiter : waiters.getOrDefault(name, List.of())) {
        if (waits.merge(waiter, -1, Integer::sum) == 0) {
          startable.add(waiter);
        }
      }
    }
    if (!waits.isEmpty()) {
      throw cycleAmong(waits.keySet());
    }
  }

  /** Each of the applications that can never start waits for another of them. */
  private InputException cycleAmong(Set<String> stuck) {
    Set<String> path = new LinkedHashSet<>();
    String name = stuck.iterator().next();
    while (true) {
      path.add(name);
      Value next =
          awaited.getOrDefault(name, List.of()).stream()
              .filter(item -> stuck.contains(nameOf(item)))
              .findFirst()
              .orElseThrow();
      String first = nameOf(next);
      if (path.contains(first)) {
        String cycle =
            Stream.concat(path.stream().dropWhile(each -> !each.equals(first)), Stream.of(first))
                .map(NameHints::quote)
                .collect(Collectors.joining(" after "));
        return next.error("after forms a cycle, so none of these could start: " + cycle);
      }
      name = first;
    }
  }

  private static String nameOf(Value item) {
    return item.name("an application in after");
  }
}
