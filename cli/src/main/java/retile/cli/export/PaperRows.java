package retile.cli.export;

import static retile.cli.export.PaperVariables.name;
import static retile.cli.export.PaperVariables.x;
import static retile.cli.export.PaperVariables.y;

import java.util.Arrays;
import java.util.List;
import retile.api.model.Grid;
import retile.api.model.Link;
import retile.cli.export.PaperVariables.Block;

/** The paper's constraints, equations 5 to 14, with the repairs that docs/paper.md lists. */
final class PaperRows {
  private final PaperVariables layout;
  private final LpWriter lp;

  PaperRows(PaperVariables layout, LpWriter lp) {
    this.layout = layout;
    this.lp = lp;
  }

  void write() {
    nodes();
    links();
    lp.comment("(9, 10) A link's physical link joins the tiles of its two nodes.");
    layout.direct().forEach(this::compliance);
    lp.comment("(11) A node stays, moves or is dropped.");
    layout.blocks.forEach(this::moves);
    faults();
    lp.comment("(13) A running allocator sends one unit to each tile of the region.");
    for (int allocator = 0; allocator < layout.allocators.size(); allocator++) {
      for (int sink : layout.region) {
        flow(allocator, sink);
      }
    }
    lp.comment("(14) An oriented grid lies as written, and wraps only on a torus.");
    orientations();
  }

  /** Writes the rows that hold on shared tiles too. */
  void writeForSharedTiles() {
    lp.comment("(6) A running node has one tile. (11) A node stays, moves or is dropped.");
    oneTileEach();
    layout.blocks.forEach(this::moves);
    faults();
    lp.comment("(14) An oriented grid lies as written, and wraps only on a torus.");
    orientations();
  }

  private void orientations() {
    layout.blocks.stream()
        .filter(block -> block.application().isOriented())
        .forEach(this::orientation);
  }

  private void nodes() {
    lp.comment("(5) A tile holds at most one node. (6) A running node has one tile.");
    for (int tile = 0; tile < layout.tiles; tile++) {
      allNodesOn(tile, "tile").end("<= 1");
    }
    oneTileEach();
  }

  private void oneTileEach() {
    for (Block block : layout.blocks) {
      for (int node = block.firstNode(); node < block.firstNode() + block.nodes(); node++) {
        lp.row(name("node", node));
        for (int tile = 0; tile < layout.tiles; tile++) {
          lp.plus(x(tile, node));
        }
        lp.minus(block.runs()).end("= 0");
      }
    }
  }

  private void links() {
    lp.comment("(7) A physical link carries at most one link, and none unless it is live.");
    List<Block> direct = layout.direct();
    for (int path = 0; path < layout.paths.size(); path++) {
      lp.row(name("path", path));
      for (Block block : direct) {
        for (int link = 0; link < block.application().links().size(); link++) {
          lp.plus(y(path, block.firstLink() + link));
        }
      }
      lp.end(layout.livePaths.get(path) ? "<= 1" : "= 0");
    }
    lp.comment("(8) A running link has one physical link.");
    for (Block block : direct) {
      for (int link = 0; link < block.application().links().size(); link++) {
        lp.row(name("link", block.firstLink() + link));
        for (int path = 0; path < layout.paths.size(); path++) {
          lp.plus(y(path, block.firstLink() + link));
        }
        lp.minus(block.runs()).end("= 0");
      }
    }
  }

  private void compliance(Block block) {
    int link = block.firstLink();
    for (Link ends : block.application().links()) {
      int a = block.node(ends.a());
      int b = block.node(ends.b());
      for (int tile = 0; tile < layout.tiles; tile++) {
        lp.row(name("comply", tile, link)).plus(x(tile, a)).plus(x(tile, b));
        for (int path : layout.pathsAt.get(tile)) {
          lp.minus(y(path, link));
        }
        lp.end("= 0");
      }
      link++;
    }
  }

  private void moves(Block block) {
    List<String> before = layout.problem.previous().tilesOf(block.instance().name());
    for (int local = 0; before.size() == block.nodes() && local < before.size(); local++) {
      int node = block.firstNode() + local;
      int tile = layout.platform.position(before.get(local));
      lp.row(name("move", node)).plus(name("m", node));
      if (tile >= 0) {
        lp.plus(x(tile, node));
      }
      lp.minus(block.runs()).end("= 0");
    }
  }

  private void faults() {
    lp.comment("(12) A tile that is faulty, or otherwise outside the region, holds no node.");
    for (int tile = 0; tile < layout.tiles; tile++) {
      if (Arrays.binarySearch(layout.region, tile) < 0) {
        allNodesOn(tile, "fault").end("= 0");
      }
    }
  }

  private void flow(int allocator, int sink) {
    Block block = layout.allocators.get(allocator);
    for (int tile : layout.region) {
      lp.row(name("flow", allocator, tile, sink));
      for (int path : layout.pathsAt.get(tile)) {
        if (layout.livePaths.get(path)) {
          boolean enters = layout.platform.position(layout.paths.get(path).b()) == tile;
          lp.word((enters ? "+ " : "- ") + name("c", allocator, path, sink));
        }
      }
      lp.plus(x(tile, block.firstNode()));
      if (tile == sink) {
        lp.minus(block.runs());
      }
      lp.end("= 0");
    }
    for (int path : layout.livePaths.stream().toArray()) {
      String flow = name("c", allocator, path, sink);
      String size = name("a", allocator, path, sink);
      lp.row(name("above", allocator, path, sink)).plus(flow).minus(size).end("<= 0");
      lp.row(name("below", allocator, path, sink)).minus(flow).minus(size).end("<= 0");
    }
  }

  private void orientation(Block block) {
    Grid board = layout.platform.grid().orElseThrow();
    Grid shape = block.application().grid().orElseThrow();
    if (layout.platform.isShared()
        && (shape.rows() > board.rows() || shape.columns() > board.columns())) {
      // It would wrap around a torus onto its own tiles.
      lp.row(name("oversize", block.rank())).plus(block.runs()).end("= 0");
    }
    for (int tile = 0; tile < layout.tiles; tile++) {
      for (int local = 1; local < block.nodes(); local++) {
        int row = tile / board.columns() + local / shape.columns();
        int column = tile % board.columns() + local % shape.columns();
        int node = block.firstNode() + local;
        lp.row(name("orient", tile, node)).plus(x(tile, block.firstNode()));
        if (layout.platform.isTorus() || (row < board.rows() && column < board.columns())) {
          lp.minus(x(row % board.rows() * board.columns() + column % board.columns(), node));
        }
        lp.end("= 0");
      }
    }
  }

  LpWriter allNodesOn(int tile, String row) {
    lp.row(name(row, tile));
    for (int node = 0; node < layout.nodes; node++) {
      lp.plus(x(tile, node));
    }
    return lp;
  }
}
