package retile.cluster.request;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.api.hardware.Colour;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.api.model.Configuration;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.status.Epoch;
import retile.api.status.FanState;
import retile.api.status.FanStatus;
import retile.api.status.Order;
import retile.api.status.OrderSupersededException;
import retile.api.status.TileStatus;
import retile.cluster.folder.GenerationFile;
import retile.file.SystemFile;

class RequestsTest {
  private final Problem problem =
      SystemFile.read(Path.of("../examples/paper.yaml"), warning -> {}).system().problem();
  private final EpochCodec plans = new EpochCodec(problem.platform());
  private final Epoch epoch =
      new Epoch(
          9,
          new PlanAllocation().fallback(problem),
          new Faults(Set.of("3"), Set.of(new Link("1", "2"))),
          List.of("3"),
          List.of("4", "5"),
          List.of("4"),
          problem.applications(),
          List.of("3"),
          List.of("led"));
  private final PeerReport report =
      new PeerReport(
          Optional.of(
              new TileStatus(
                  "é",
                  true,
                  Optional.of(epoch),
                  Optional.of(new TileStatus.Running("led", "2")),
                  Optional.of("why"),
                  List.of("7"),
                  List.of(new TileStatus.Vote("7", Optional.of("choco"), true)),
                  List.of(new TileStatus.SolverState("search", true)),
                  List.of(new TileStatus.Running("led", "2"), new TileStatus.Running("map", "2")),
                  List.of(new TileStatus.Failure("db", "1", "why")),
                  List.of(new TileStatus.Waiting("web", "1", "for db")))),
          Optional.of(
              new FanStatus(
                  FanState.HOLDING,
                  1,
                  2,
                  0.5,
                  List.of(new FanStatus.Controller("c", "1", Double.NaN, 3)))),
          Colour.BLUE,
          Optional.of("trouble"),
          Map.of("replayed", 4L));
  private final OrderRequest apply =
      new OrderRequest(
          new Order.Apply(problem.applications()), Duration.ofSeconds(3), Optional.of(7L));
  private final GenerationFile generation =
      new GenerationFile("a", 2, "b", "c", List.of("1"), "text");

  private interface Decoder {
    Object decode(byte[] bytes) throws IOException;
  }

  @Test
  void valuesComeBackEqual() throws IOException {
    EpochCodec other = new EpochCodec(problem.platform());
    assertEquals(report, PeerReport.decode(report.encode(plans), other));
    assertEquals(generation, RestartRequest.decode(RestartRequest.encode(generation)));
    for (Order order :
        List.of(
            apply.order(),
            new Order.Apply(List.of()),
            new Order.Drain("1"),
            new Order.Undrain("1"),
            new Order.Rebalance(
                new Plan(Map.of("x", List.of("1"))), new Plan(Map.of("x", List.of("2")))),
            new Order.Release("led"))) {
      OrderRequest request = new OrderRequest(order, apply.limit(), Optional.of(7L));
      assertEquals(request, OrderRequest.decode(request.encode(plans), other));
    }
    for (Event event :
        List.of(
            new Event.PlanAdopted(epoch),
            new Event.Started("a", "1"),
            new Event.Stopped("a", "1"),
            new Event.FanChanged(FanState.RUNNING),
            new Event.Thrust(1, 2),
            new Event.Notice("plan", "two\nlines"))) {
      assertEquals(event, EventLines.decode(EventLines.encode(event, plans), other));
    }
  }

  @Test
  void aReplyHasThePlanOrNothingOrSaysThatTheOrderIsSuperseded() throws IOException {
    for (Optional<Epoch> met : List.of(Optional.of(epoch), Optional.<Epoch>empty())) {
      assertEquals(met, apply.decodeReply(OrderRequest.encodeReply(met, plans), plans));
    }
    OrderSupersededException superseded =
        assertThrows(
            OrderSupersededException.class,
            () -> apply.decodeReply(OrderRequest.encodeSuperseded(), plans));
    assertTrue(superseded.getMessage().contains("since epoch 7"));
  }

  @Test
  void carriesActiveReplicasAndAvoidedTiles() throws IOException {
    Epoch supervised =
        new Epoch(
            9,
            epoch.result(),
            Faults.NONE,
            List.of(),
            List.of(),
            List.of(),
            problem.applications(),
            List.of(),
            List.of(),
            Map.of("controller", "controller-2"),
            Map.of("led", List.of("1", "5"), "map", List.of()));
    TileStatus tile = report.tile().orElseThrow();
    PeerReport whole =
        new PeerReport(
            Optional.of(
                new TileStatus(
                    tile.tile(),
                    true,
                    Optional.of(supervised),
                    tile.running(),
                    tile.failure(),
                    tile.allocators(),
                    tile.votes(),
                    tile.solvers(),
                    tile.nodes(),
                    tile.failures())),
            report.fan(),
            report.colour(),
            report.trouble(),
            report.dropped());
    Event adopted = new Event.PlanAdopted(supervised);

    assertEquals(Optional.of(supervised), PeerReport.decode(whole.encode(plans), plans).epoch());
    assertEquals(
        Optional.of(supervised),
        apply.decodeReply(OrderRequest.encodeReply(Optional.of(supervised), plans), plans));
    assertEquals(adopted, EventLines.decode(EventLines.encode(adopted, plans), plans));
  }

  @Test
  void aReportCarriesTheNeedsThatAreNotEnforcedAndTheRelease() throws IOException {
    PeerReport limited =
        new PeerReport(
            report.tile(),
            report.fan(),
            report.colour(),
            report.trouble(),
            report.dropped(),
            Map.of("memory", "it is off"),
            "1.2.3+0a1b2c3d");
    assertEquals(limited, PeerReport.decode(limited.encode(plans), plans));
  }

  @Test
  void readsWhatTheFirstReleaseWrites() throws IOException {
    byte[] order = new RequestWriter().number(3_000).text("drain").text("1").toArray();
    assertEquals(
        new OrderRequest(new Order.Drain("1"), Duration.ofSeconds(3), Optional.empty()),
        OrderRequest.decode(order, plans));

    RequestWriter reply = new RequestWriter().flag(true);
    plans.write(reply, epoch);
    assertEquals(Optional.of(withoutAdditions()), apply.decodeReply(reply.toArray(), plans));
  }

  @Test
  void theFirstReleaseReadsWhatItKnowsOfAReply() throws IOException {
    Function<RequestReader, Optional<Epoch>> firstRelease =
        in -> in.optional(() -> plans.epoch(in));

    assertEquals(
        Optional.of(withoutAdditions()),
        RequestReader.read(OrderRequest.encodeReply(Optional.of(epoch), plans), firstRelease));
    assertEquals(
        Optional.empty(), RequestReader.read(OrderRequest.encodeSuperseded(), firstRelease));
  }

  private Epoch withoutAdditions() {
    return new Epoch(
        epoch.number(),
        epoch.result(),
        epoch.faults(),
        epoch.blamed(),
        epoch.cordoned(),
        epoch.drained(),
        epoch.applications());
  }

  private int reportAdditionsLength() {
    RequestWriter nodes = new RequestWriter();
    nodes
        .list(List.of("led", "map"), name -> nodes.text(name).text("2"))
        .list(List.of("why"), why -> nodes.text("db").text("1").text(why));
    return additionsLength() + length(nodes) + waitingLength();
  }

  private int waitingLength() {
    RequestWriter out = new RequestWriter();
    return length(out.list(List.of("web"), name -> out.text(name).text("1").text("for db")));
  }

  private int supervisionLength() {
    RequestWriter out = new RequestWriter();
    plans.writeSupervision(out, Optional.of(epoch));
    return length(out);
  }

  private static int length(RequestWriter fields) {
    return fields.toArray().length - new RequestWriter().toArray().length;
  }

  private int additionsLength() {
    RequestWriter out = new RequestWriter();
    plans.writeAdditions(out, Optional.of(epoch));
    return length(out) + supervisionLength();
  }

  @Test
  void changedBytesGiveAValueOrAnIoException() {
    fuzz(
        report.encode(plans),
        List.of(reportAdditionsLength(), supervisionLength() + waitingLength(), waitingLength()),
        bytes -> PeerReport.decode(bytes, plans));
    fuzz(apply.encode(plans), List.of(Long.BYTES), bytes -> OrderRequest.decode(bytes, plans));
    fuzz(
        OrderRequest.encodeReply(Optional.of(epoch), plans),
        List.of(additionsLength(), supervisionLength()),
        bytes ->
            new OrderRequest(new Order.Drain("1"), Duration.ZERO, Optional.empty())
                .decodeReply(bytes, plans));
    fuzz(RestartRequest.encode(generation), List.of(), RestartRequest::decode);
  }

  /** Without as many last bytes as one of {@code added} says, a message is an older whole one. */
  private static void fuzz(byte[] whole, List<Integer> added, Decoder decoder) {
    for (int length = 0; length < whole.length; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      if (!added.contains(whole.length - length)) {
        assertThrows(IOException.class, () -> decoder.decode(cut));
      }
    }
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    for (int round = 0; round < 1_000; round++) {
      byte[] changed = whole.clone();
      changed[random.nextInt(whole.length)] = (byte) random.nextInt();
      try {
        decoder.decode(changed);
      } catch (IOException malformed) {
        refused++;
      }
    }
    assertTrue(refused > 0 && refused < 1_000);
  }

  @Test
  void aChangedSystemTravelsWithItsPlansAndItsOrder() throws IOException {
    SystemSpec first = SystemFile.read(Path.of("../examples/paper.yaml"), warning -> {}).system();
    SystemSpec shared =
        SystemFile.parse(
                "next",
                "{platform: {tiles: [x, 1], capacity: {cpu: 1}}, applications: [{name: a, only: [x]}]}")
            .system();
    Configuration next =
        Configuration.of(first)
            .next(shared, Map.of("x", InetSocketAddress.createUnresolved("::1", 7)));
    List<Application> applications = shared.problem().applications();
    OrderRequest order =
        new OrderRequest(
            new Order.Apply(applications, Optional.of(next)),
            Duration.ofSeconds(3),
            Optional.of(7L));
    Optional<Epoch> met =
        Optional.of(
            new Epoch(
                8,
                new PlanAllocation().fallback(shared.problem()),
                Faults.NONE,
                List.of(),
                List.of(),
                List.of(),
                applications,
                List.of(),
                List.of(),
                Map.of(),
                Map.of(),
                Optional.of(next)));
    EpochCodec reader = new EpochCodec(problem.platform());
    assertEquals(order, OrderRequest.decode(order.encode(plans), reader));
    assertEquals(met, order.decodeReply(OrderRequest.encodeReply(met, plans), reader));
    assertEquals(
        Optional.of(next),
        ConfigurationNews.decode(ConfigurationNews.of(next, 0).encode()).configuration());
    assertEquals(
        Optional.empty(),
        ConfigurationNews.decode(ConfigurationNews.of(next, 1).encode()).configuration());
  }
}
