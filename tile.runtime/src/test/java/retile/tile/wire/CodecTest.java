package retile.tile.wire;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Health;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Program;
import retile.api.model.Supervision;
import retile.api.status.AppliedVersion;
import retile.api.status.VersionHistory;
import retile.tile.TestSystems;
import retile.tile.agreement.AcceptorState;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.BallotValue;
import retile.tile.agreement.PaxosMessage;
import retile.tile.plan.Avoidance;
import retile.tile.plan.DeathCount;
import retile.tile.plan.Decision;
import retile.tile.plan.NodeId;
import retile.tile.plan.OperatorSettings;
import retile.tile.plan.Proposal;
import retile.tile.plan.UpdateState;
import retile.tile.plan.View;
import retile.tile.plan.WrongAnswer;

class CodecTest {
  private static final Plan PLAN = new Plan(Map.of("pair-1", List.of("1", "5")));
  private static final Plan FOREIGN = new Plan(Map.of("gone", List.of("caf\u00e9")));
  private static final NodeId NODE = NodeId.parse("pair-1", "2");
  private static final Link WIRE = new Link("a", "b");
  private static final OperatorSettings SETTINGS =
      new OperatorSettings(
          List.of(1, 7),
          List.of(
              Application.named("grid")
                  .replicas(2)
                  .grid(new Grid(2, 3))
                  .oriented(true)
                  .spread(true)
                  .component("led")
                  .settings(Map.of("color", "red"))
                  .build(),
              Application.named("graph")
                  .graph(List.of("a", "b"), List.of(WIRE))
                  .nodeType("io", List.of("a"))
                  .linkType("fast", List.of(WIRE))
                  .only(List.of("3"))
                  .maxHops(2)
                  .allocator(true)
                  .solvers(List.of("choco"))
                  .build()),
          Map.of());
  private static final UpdateState UPDATES =
      new UpdateState(
          new VersionHistory(
              List.of(
                  new AppliedVersion(1, 4, AppliedVersion.Outcome.GOOD, ""),
                  new AppliedVersion(2, 5, AppliedVersion.Outcome.FAILED, "why"))),
          Map.of("grid", List.of(2)),
          3);
  private static final View VIEW =
      new View(
          List.of(2, 9),
          List.of(9),
          List.of(0, 23),
          Map.of(3, Long.MAX_VALUE),
          List.of(4),
          SETTINGS);
  private static final Decision DECISION = new Decision(300, VIEW, FOREIGN, PLAN);
  private static final Proposal PROPOSAL = new Proposal(DECISION, true, "search", 0.125);
  private static final Ballot BALLOT = new Ballot(2, 15, List.of(6, 9, 10));
  private static final StoredState STATE =
      new StoredState(
          7, 3, PROPOSAL, new AcceptorState<>(BALLOT, new BallotValue<>(BALLOT, PROPOSAL), null));

  /**
   * {@link #STATE} in format 1, as release f276677 wrote it, which every later release must read.
   */
  private static final String STATE_IN_FORMAT_1 =
      "36786e1d010703ac0202020901090200170103ffffffffffffffff7f0104020107010204677269640102"
          + "03020101010000000001036c65640105636f6c6f72037265640005677261706800020161016201016101"
          + "6201020000010102696f0101610104666173740101610162010101330000010563686f636f010004676f"
          + "6e65010005636166c3a9010102010501067365617263687d020f0306090a01020f0306090aac02020209"
          + "01090200170103ffffffffffffffff7f010402010701020467726964010203020101010000000001036c"
          + "65640105636f6c6f720372656400056772617068000201610162010161016201020000010102696f0101"
          + "610104666173740101610162010101330000010563686f636f010004676f6e65010005636166c3a90101"
          + "02010501067365617263687d00";

  private final WireCodec wire = new WireCodec(TestSystems.peers());
  private final StateCodec disk = new StateCodec(TestSystems.peers());

  @Test
  void earlierVersionsAreStoredWithEachApplicationOnce() throws MalformedException {
    Application large =
        Application.named("large").settings(Map.of("text", "x".repeat(10_000))).build();
    StoredState state =
        STATE.withVersions(
            Map.of(
                1,
                TestSystems.peers().origin().operatorSettings().applications(),
                2,
                List.of(large),
                3,
                List.of(SETTINGS.applications().get(0), large),
                4,
                List.of()));
    byte[] bytes = disk.encode(state);
    assertEquals(Optional.of(state), disk.decode(bytes));
    assertTrue(bytes.length < 11_000, bytes.length + " bytes");
  }

  static Stream<Message> messages() {
    Message.Report report =
        new Message.Report(1, -1, 2, BALLOT, List.of(1), List.of(), true, false);
    return Stream.of(
        new Message.Heartbeat(report, true, Message.Ask.NOW),
        new Message.RouteRequest(Long.MIN_VALUE, List.of(16)),
        new Message.ViewReport(4, VIEW),
        new Message.Offer(PROPOSAL),
        new Message.Paxos(1, new PaxosMessage.Probe<>(-5, true, false)),
        new Message.Paxos(1, new PaxosMessage.ProbeReply<>(-5, true)),
        new Message.Paxos(1, new PaxosMessage.Prepare<>(BALLOT)),
        new Message.Paxos(
            1, new PaxosMessage.Promise<>(BALLOT, new BallotValue<>(BALLOT, PROPOSAL))),
        new Message.Paxos(1, new PaxosMessage.StartVoting<>(BALLOT, null)),
        new Message.Paxos(1, new PaxosMessage.AllocatorVote<>(BALLOT, PROPOSAL)),
        new Message.Paxos(1, new PaxosMessage.Accepted<>(BALLOT)),
        new Message.Commit(PROPOSAL),
        new Message.Opinion(3, "", false),
        new Message.WrongAnswerReport(
            3,
            List.of(
                new WrongAnswer.ToTest(1, FOREIGN),
                new WrongAnswer.ToProblem(DECISION, Plan.EMPTY))),
        new Message.OutvotedReport(3, 15),
        new Message.SettingsRequest(3, SETTINGS),
        new Message.SettingsRequest(3, TestSystems.peers().origin().operatorSettings()),
        new Message.SnapshotStored(NODE, new Snapshot.Version(3, 1L << 41)),
        new Message.FetchSnapshot(NODE, 3, -7),
        new Message.SnapshotReply(-7, null, null),
        new Message.ProgressRequest(3),
        new Message.RolloutProgress(3, true, false, List.of()));
  }

  static Stream<Message> programs() {
    Program program =
        new Program(
            List.of("run", "", "010", "a\n\u001b\uD83D\uDE80"),
            Map.of("A", "", "B", "e\u0301"),
            Duration.ofMillis(1500),
            List.of("tidy"));
    Stream<Application.Builder> supervised =
        Stream.of(
                new Health.CommandProbe(List.of("check", "")),
                new Health.TcpProbe("::1", 65_535),
                new Health.HttpProbe(URI.create("http://localhost:80/a?b=%20")),
                new Health.SocketProbe())
            .map(
                probe ->
                    new Health(
                        probe, Duration.ofMillis(1), 7, Duration.ofSeconds(3), Duration.ofHours(1)))
            .map(
                health ->
                    new Supervision(
                        Optional.of(health), List.of("db"), 9, true, Duration.ofSeconds(2), false))
            .map(supervision -> Application.named("web").program(program).supervision(supervision));
    return Stream.concat(
            supervised,
            Stream.of(
                Application.named("bare").program(Program.of(List.of("run"))),
                Application.named("pilot")
                    .component("pilot")
                    .supervision(Supervision.DEFAULT.withStandby(true))))
        .map(
            application ->
                new Message.SettingsRequest(
                    1, new OperatorSettings(List.of(), List.of(application.build()), Map.of())));
  }

  static Stream<Message> updates() {
    return Stream.of(
        new Message.SettingsRequest(3, SETTINGS.withUpdates(UPDATES, SETTINGS.applications())),
        new Message.TrialReport(3, true, List.of("pair-1")),
        new Message.VersionCopy(2, null),
        new Message.VersionCopy(2, SETTINGS.applications()));
  }

  @ParameterizedTest
  @MethodSource("programs")
  void aProgramOrSupervisionNeedsVersion2(Message message) {
    assertEquals(2, wire.encode(new Envelope(List.of(1, 0), 1, false, message))[0]);
  }

  static Stream<Message> nodeMessagesOfVersion2() {
    return Stream.of(
        new Message.SnapshotReply(-7, null, new Snapshot.Past(null, Snapshot.NEVER_REMOVED, true)),
        new Message.SnapshotStored(
            NODE, new Snapshot.Version(new Snapshot.Lineage(-4, 2, -5), 3, 9)),
        new Message.SnapshotPending(-7),
        new Message.Stopping(4, List.of("web", "db")),
        new Message.SettingsRequest(
            3,
            new OperatorSettings(
                    List.of(1),
                    SETTINGS.applications(),
                    Map.of("placement", 4L),
                    Optional.empty(),
                    FOREIGN,
                    UpdateState.NONE)
                .stoppedIn(2)),
        new Message.NodeReport(
            7,
            2,
            90,
            4,
            List.of(
                new Message.ReportedNode("pair", 2, "1", Message.NodeCondition.STOPPED_WORKING))),
        new Message.SnapshotNotice(
            NODE,
            new Snapshot.Past(
                new Snapshot.Marker(new Snapshot.Version(3, 9), List.of(0, 15)), 2, false)),
        new Message.SnapshotWanted(NODE),
        new Message.OldCopyRuns(NODE),
        new Message.StopRequest(7, "pair", 2),
        new Message.StopReply(
            7,
            List.of(new Message.HeldNode(NODE, List.of("1", "2"), true, false, true)),
            List.of(NODE)),
        new Message.RolloutProgress(3, true, false, List.of(NODE)));
  }

  @ParameterizedTest
  @MethodSource({"messages", "nodeMessagesOfVersion2", "programs", "updates"})
  void aMessageComesBackWholeAndNoPartOfItIsAMessage(Message message) throws MalformedException {
    Envelope envelope = new Envelope(List.of(16, 3, 0), 2, true, message);
    byte[] bytes = wire.encode(envelope);

    assertEquals(envelope, wire.decode(bytes));
    for (int length = 0; length < bytes.length; length++) {
      byte[] part = Arrays.copyOf(bytes, length);
      assertThrows(MalformedException.class, () -> wire.decode(part));
    }
  }

  @ParameterizedTest
  @MethodSource({"messages", "programs", "updates"})
  void damagedBytesAreRefusedOrReadAsSomeMessage(Message message) throws MalformedException {
    RandomGenerator random = new SplittableRandom(1);
    for (int round = 0; round < 2_000; round++) {
      byte[] bytes = wire.encode(new Envelope(List.of(1, 0), 1, false, message));
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      Envelope read;
      try {
        read = wire.decode(bytes);
      } catch (MalformedException refused) {
        continue;
      }
      assertEquals(read.path(), wire.decode(wire.encode(read)).path());
    }
  }

  @Test
  void anApplicationsBytesPassUnchanged() throws MalformedException {
    byte[] payload = {0, -1, 127};
    Message read =
        wire.decode(
                wire.encode(
                    new Envelope(
                        List.of(1, 16), 1, false, new Message.DeviceData("pair-1", payload))))
            .message();

    assertArrayEquals(payload, ((Message.DeviceData) read).payload());
  }

  @Test
  void nodeDataAndSnapshotsComeBackAsTheSameBytes() throws MalformedException {
    Snapshot snapshot = new Snapshot(new Snapshot.Version(2, 9), new byte[] {0, -1});
    for (Message message :
        List.of(
            new Message.NodeData(NODE, NodeId.parse("b", "1"), new byte[] {5}),
            new Message.StoreSnapshot(NODE, snapshot),
            new Message.SnapshotReply(4, snapshot, null))) {
      byte[] bytes = wire.encode(new Envelope(List.of(1, 0), 1, false, message));

      assertArrayEquals(bytes, wire.encode(wire.decode(bytes)));
      damagedBytesAreRefusedOrReadAsSomeMessage(message);
    }
  }

  /**
   * Release f276677 wrote format-1.hex: one envelope a line, for each kind of message that it had.
   */
  @Test
  void theWireFormatIsStable() throws IOException, MalformedException {
    Snapshot snapshot = new Snapshot(new Snapshot.Version(2, 9), new byte[] {0, -1});
    List<Message> messages =
        Stream.concat(
                messages(),
                Stream.of(
                    new Message.DeviceData("pair-1", new byte[] {5}),
                    new Message.NodeData(NODE, NodeId.parse("b", "1"), new byte[] {5}),
                    new Message.StoreSnapshot(NODE, snapshot),
                    new Message.SnapshotReply(4, snapshot, null)))
            .toList();
    List<String> released =
        Files.readAllLines(Path.of("src/test/resources/retile/tile/wire/format-1.hex"));
    assertEquals(
        released,
        messages.stream()
            .map(message -> hex(new Envelope(List.of(16, 3, 0), 2, true, message)))
            .toList());
    for (String line : released) {
      assertEquals(line, hex(wire.decode(HexFormat.of().parseHex(line))));
    }
  }

  @Test
  void theNoticeOfAStoppedAllocatorIsItsTagAlone() throws MalformedException {
    Envelope envelope = new Envelope(List.of(1, 0), 1, false, new Message.AllocatorStopped());
    assertEquals("0102010001000d", hex(envelope));
    assertEquals(envelope, wire.decode(wire.encode(envelope)));
  }

  @Test
  void theStoredFormatIsStable() throws MalformedException {
    assertEquals(STATE_IN_FORMAT_1, HexFormat.of().formatHex(disk.encode(STATE)));
    assertEquals(Optional.of(STATE), disk.decode(HexFormat.of().parseHex(STATE_IN_FORMAT_1)));
  }

  @Test
  void aTornOrDamagedStateIsNoState() throws MalformedException {
    byte[] whole = disk.encode(STATE);
    for (int at = 0; at < whole.length; at++) {
      byte[] damaged = whole.clone();
      damaged[at] ^= 1;
      assertEquals(Optional.empty(), disk.decode(damaged));
      assertEquals(Optional.empty(), disk.decode(Arrays.copyOf(whole, at)));
    }
  }

  @Test
  void onlyAStateThatNeedsItIsOfVersion2() throws MalformedException {
    View plain = TestSystems.view(1);
    OperatorSettings ordered =
        new OperatorSettings(
            List.of(), plain.operatorSettings().applications(), Map.of("tile 1", 4L));
    Map<View, Integer> versions =
        Map.of(
            plain,
            1,
            plain.withFaultyMembers(List.of(1)),
            2,
            plain.withActive(Map.of("db", 3)),
            2,
            plain.withAvoidance("db", new Avoidance(List.of(0, 3), 1, true, false)),
            2,
            plain.withDeathCounts(Map.of("db", new DeathCount(3, 1, true))),
            2,
            new View(List.of(), List.of(), List.of(), Map.of(), List.of(), ordered),
            2);
    StateCodec codec = new StateCodec(TestSystems.square());
    for (Map.Entry<View, Integer> each : versions.entrySet()) {
      StoredState state =
          new StoredState(
              0,
              0,
              new Proposal(
                  new Decision(5, each.getKey(), Plan.EMPTY, Plan.EMPTY), true, "search", 1),
              AcceptorState.none(Ballot.first(List.of())));
      byte[] bytes = codec.encode(state);
      assertEquals((int) each.getValue(), bytes[Integer.BYTES]);
      assertEquals(Optional.of(state), codec.decode(bytes));
    }
  }

  @Test
  void aStateOfALaterFormatIsRefusedRatherThanTakenForLost() {
    CRC32C crc = new CRC32C();
    crc.update(3);
    byte[] later = ByteBuffer.allocate(5).putInt((int) crc.getValue()).put((byte) 3).array();

    assertEquals(
        "state format 3 is not known to this release",
        assertThrows(MalformedException.class, () -> disk.decode(later)).getMessage());
  }

  private String hex(Envelope envelope) {
    return HexFormat.of().formatHex(wire.encode(envelope));
  }
}
