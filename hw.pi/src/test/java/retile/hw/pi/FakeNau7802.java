package retile.hw.pi;

import com.pi4j.exception.Pi4JException;
import com.pi4j.io.i2c.I2C;
import com.pi4j.io.i2c.I2CConfig;
import com.pi4j.io.i2c.I2CProvider;
import com.pi4j.plugin.mock.provider.i2c.MockI2C;
import com.pi4j.plugin.mock.provider.i2c.MockI2CProviderImpl;
import java.util.Arrays;

/**
 * A bus with a NAU7802's registers on it. Addresses and bit numbers are those of Linux's nau7802.c
 * and SparkFun's driver, and are on purpose not shared with the class under test.
 */
final class FakeNau7802 extends MockI2CProviderImpl {
  private static final int RR = 0;
  private static final int PUD = 1;
  private static final int PUA = 2;
  private static final int PUR = 3;
  private static final int CS = 4;
  private static final int CR = 5;
  private static final int CALS = 2;
  private static final int CAL_ERR = 3;

  final int[] registers = new int[0x20];
  boolean unplugged;
  boolean failsCalibration;
  boolean calibrated;
  long nowMillis;
  private long analogOnAtMillis;
  private long calibrationEndsMillis;

  @Override
  public I2C create(I2CConfig config) {
    return new FakeConnection(this, config);
  }

  /** Lets 12 ms pass, in which a running chip converts this input once. */
  void advance(int count) {
    nowMillis += 12;
    setBit(0, PUR, bit(0, PUD));
    if (bit(2, CALS)) {
      if (nowMillis >= calibrationEndsMillis) {
        setBit(2, CALS, false);
        setBit(2, CAL_ERR, failsCalibration);
      }
    } else if (bit(0, PUR) && bit(0, PUA) && bit(0, CS)) {
      int result = calibrated ? count : count / 2 + 4321;
      registers[0x12] = (result >> 16) & 0xFF;
      registers[0x13] = (result >> 8) & 0xFF;
      registers[0x14] = result & 0xFF;
      setBit(0, CR, true);
    }
  }

  void losePower() {
    Arrays.fill(registers, 0);
    calibrated = false;
  }

  private void store(int register, int value) {
    if (register == 0) {
      boolean wasOn = bit(0, PUA);
      int readOnly = (1 << PUR) | (1 << CR);
      registers[0] = (registers[0] & readOnly) | (value & ~readOnly);
      if (bit(0, RR)) {
        losePower();
        setBit(0, RR, true);
      } else if (!wasOn && bit(0, PUA)) {
        analogOnAtMillis = nowMillis;
      }
    } else if (bit(0, PUR)) {
      registers[register] = value;
      if (register == 2 && bit(2, CALS)) {
        calibrationEndsMillis = nowMillis + 344;
        calibrated = bit(0, PUA) && nowMillis - analogOnAtMillis >= 200 && !failsCalibration;
      }
    }
  }

  private boolean bit(int register, int bit) {
    return ((registers[register] >> bit) & 1) == 1;
  }

  private void setBit(int register, int bit, boolean on) {
    registers[register] = (registers[register] & ~(1 << bit)) | (on ? 1 << bit : 0);
  }

  private final class FakeConnection extends MockI2C {
    FakeConnection(I2CProvider provider, I2CConfig config) {
      super(provider, config);
    }

    @Override
    public int writeRegister(int register, byte value) {
      acknowledge();
      store(register, value & 0xFF);
      return 1;
    }

    @Override
    public int readRegister(int register) {
      acknowledge();
      if (register == 0x14) {
        setBit(0, CR, false);
      }
      return FakeNau7802.this.registers[register];
    }

    @Override
    public int readRegister(int register, byte[] buffer, int offset, int length) {
      for (int i = 0; i < length; i++) {
        buffer[offset + i] = (byte) readRegister(register + i);
      }
      return length;
    }

    private void acknowledge() {
      if (unplugged || config().device() != 0x2A) {
        throw new Pi4JException("Remote I/O error");
      }
    }
  }
}
