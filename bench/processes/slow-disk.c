// Preloaded into a process, this delays each sync by SYNC_DELAY_MS, like an SD card that is busy.
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static int after_delay(long call, int descriptor) {
  const char *setting = getenv("SYNC_DELAY_MS");
  long millis = setting == NULL ? 0 : strtol(setting, NULL, 10);
  struct timespec left = {millis / 1000, millis % 1000 * 1000000};
  while (nanosleep(&left, &left) != 0) {
  }
  return (int)syscall(call, descriptor);
}

int fsync(int descriptor) { return after_delay(SYS_fsync, descriptor); }

int fdatasync(int descriptor) { return after_delay(SYS_fdatasync, descriptor); }
