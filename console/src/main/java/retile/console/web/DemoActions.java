package retile.console.web;

import static java.net.HttpURLConnection.HTTP_BAD_REQUEST;
import static java.net.HttpURLConnection.HTTP_CONFLICT;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.regex.Pattern;
import retile.api.console.Demo;
import retile.api.model.Link;
import retile.api.model.Platform;

/** What the page can do to a demo. Asking for what is already so changes nothing. */
final class DemoActions {
  static final Set<String> ACTIONS =
      Set.of("crash", "corrupt", "recover", "cut", "mend", "install", "uninstall");

  /** A solver's name becomes part of a file's. */
  private static final Pattern SOLVER = Pattern.compile("[\\w-][\\w.-]{0,63}");

  private final Demo demo;
  private final Platform platform;
  private final Map<String, Path> folders = new ConcurrentHashMap<>();
  private final Map<String, Set<String>> touched = new ConcurrentHashMap<>();

  DemoActions(Demo demo) {
    this.demo = demo;
    platform = demo.system().problem().platform();
  }

  /**
   * Carries out one of {@link #ACTIONS}. A recovery may wait for a process, so actions hold no
   * common lock.
   */
  void perform(String action, Form form) throws HttpException {
    String tile = tile(form.text("tile"));
    switch (action) {
      case "cut", "mend" -> setLinkCut(link(tile, tile(form.text("to"))), action.equals("cut"));
      case "install", "uninstall" ->
          setSolverInstalled(tile, form.text("solver"), action.equals("install"));
      default -> setTileFault(tile, action);
    }
  }

  private void setTileFault(String tile, String action) {
    Demo.Tile now = demo.tile(tile);
    if (action.equals("crash") && !now.crashed()) {
      demo.crash(tile);
    } else if (action.equals("corrupt") && !now.corrupt()) {
      demo.corrupt(tile);
    } else if (action.equals("recover") && (now.crashed() || now.corrupt())) {
      demo.recover(tile);
    }
  }

  private void setLinkCut(Link link, boolean cut) throws HttpException {
    if (cut && !demo.isBroken(link)) {
      demo.cut(link);
    } else if (!cut && demo.isBroken(link)) {
      demo.mend(link);
      if (demo.isBroken(link)) {
        throw new HttpException(
            HTTP_CONFLICT, "link " + link + " crosses a partition; type heal in the shell");
      }
    }
  }

  /** Renames the solver's jar in the deploy folder, which installs or uninstalls its bundle. */
  private synchronized void setSolverInstalled(String tile, String solver, boolean install)
      throws HttpException {
    if (!SOLVER.matcher(solver).matches()) {
      throw new HttpException(HTTP_BAD_REQUEST, "\"" + solver + "\" is not the name of a solver");
    }
    Path jar = jar(tile, solver);
    Path disabled = jar.resolveSibling(jar.getFileName() + ".off");
    if (!Files.exists(jar) && !Files.exists(disabled)) {
      throw new HttpException(
          HTTP_CONFLICT, "the deploy folder of tile " + tile + " has no " + jar.getFileName());
    }
    try {
      if (install != Files.exists(jar)) {
        Files.move(
            install ? disabled : jar, install ? jar : disabled, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw new HttpException(HTTP_CONFLICT, "cannot rename " + jar.getFileName() + ": " + e);
    }
    touched.computeIfAbsent(tile, unused -> new ConcurrentSkipListSet<>()).add(solver);
  }

  /** Returns the solvers of a tile that have been swapped here, and whether each jar is in. */
  Map<String, Boolean> swapped(String tile) {
    Map<String, Boolean> inFolder = new TreeMap<>();
    touched
        .getOrDefault(tile, Set.of())
        .forEach(solver -> inFolder.put(solver, Files.exists(jar(tile, solver))));
    return inFolder;
  }

  boolean isBroken(Link link) {
    return demo.isBroken(link);
  }

  private Path jar(String tile, String solver) {
    return folders
        .computeIfAbsent(tile, name -> demo.tile(name).deployFolder())
        .resolve("retile.solver." + solver + ".jar");
  }

  private String tile(String name) throws HttpException {
    if (platform.position(name) < 0) {
      throw new HttpException(HTTP_BAD_REQUEST, "the platform has no tile \"" + name + "\"");
    }
    return name;
  }

  private Link link(String from, String to) throws HttpException {
    if (from.equals(to) || !platform.has(new Link(from, to))) {
      throw new HttpException(HTTP_BAD_REQUEST, "tile " + from + " has no link to " + to);
    }
    return new Link(from, to);
  }
}
