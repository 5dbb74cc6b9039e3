package retile.net.stack;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.jgroups.BytesMessage;
import org.jgroups.Message;
import org.jgroups.protocols.FragHeader;
import org.junit.jupiter.api.Test;
import retile.api.net.Drop;
import retile.net.auth.RemotePeer;

class FramesTest {
  private final Fragments fragments = new Fragments();
  private final List<Drop> drops = new ArrayList<>();

  @Test
  void randomFramesAreDroppedOrKeptWithinBounds() {
    SplittableRandom random = new SplittableRandom(1);
    int decoded = 0;
    int rounds = 50_000;
    for (int round = 0; round < rounds; round++) {
      byte[] bytes = new byte[random.nextInt(20)];
      for (int at = 0; at < bytes.length; at++) {
        bytes[at] = (byte) (random.nextInt(4) == 0 ? random.nextInt(-1, 4) : 0);
      }
      Message message = Frames.decode(ByteBuffer.wrap(bytes), drops::add);
      if (message != null) {
        decoded++;
        assertArrayEquals(bytes, Frames.encode(message));
        reassemble(message);
        assertTrue(fragments.kept() <= 32);
      }
    }
    assertTrue(decoded > 1_000);
    assertEquals(rounds - decoded, drops.size());
    assertEquals(Set.of(Drop.MALFORMED, Drop.OVERSIZED), Set.copyOf(drops));
  }

  @Test
  void aMessageIsPutTogetherAfterManyThatLostAFragment() {
    for (int lost = 0; lost < 1_000; lost++) {
      assertNull(reassemble(fragment(lost, 0, 'x')));
    }
    assertNull(reassemble(fragment(1_000, 1, 'b')));
    assertArrayEquals(new byte[] {'a', 'b'}, reassemble(fragment(1_000, 0, 'a')).getArray());
    assertEquals(31, fragments.kept());
  }

  private static Message fragment(long id, int index, char content) {
    return new BytesMessage(null, new byte[] {(byte) content})
        .putHeader(Fragments.ID, new FragHeader(id, index, 2));
  }

  private Message reassemble(Message message) {
    FragHeader header = message.getHeader(Fragments.ID);
    return header == null
        ? message
        : fragments.unfragment(
            message.setSrc(AuthenticatedUdp.addressOf(RemotePeer.process(0))), header);
  }
}
