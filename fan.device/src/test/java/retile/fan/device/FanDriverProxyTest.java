package retile.fan.device;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import retile.api.hardware.Handover;
import retile.api.hardware.Motor;
import retile.api.hardware.ThrustSensor;
import retile.fan.device.FanDriverProxy.Presence;

class FanDriverProxyTest {
  private long now = -5;
  private final FanDriverProxy socket = new FanDriverProxy(() -> now);
  private final List<Double> throttles = new ArrayList<>();
  private final Motor motor = throttles::add;
  private final ThrustSensor sensor = () -> 4;

  @Test
  void awaitsADriverThatLeftForAsLongAsTheWatchdogDoes() {
    assertEquals(Presence.ABSENT, socket.presence());
    socket.bindMotor(motor);
    socket.bindSensor(sensor);
    assertEquals(Presence.PRESENT, socket.presence());

    socket.unbindMotor(motor);
    now += Handover.LIMIT.toNanos() - 1;
    socket.unbindSensor(sensor);
    socket.setThrottle(1);
    assertEquals(Presence.AWAITED, socket.presence());
    assertEquals(Double.NaN, socket.newtons());
    now++;
    assertEquals(Presence.ABSENT, socket.presence());
    assertEquals(List.of(), throttles);
  }

  @Test
  void keepsADriverThatCameBeforeTheOldOneLeft() {
    Motor old = fraction -> {};
    socket.bindSensor(sensor);
    socket.bindMotor(old);
    socket.bindMotor(motor);
    socket.unbindMotor(old);
    socket.setThrottle(0.5);
    assertEquals(List.of(0.5), throttles);
  }
}
