// Preloaded into a process, this delays each sync like an SD card that is busy. The delay is SYNC_DELAY_MS, or the
// milliseconds in the file that SYNC_DELAY_FILE names, which may change while the process runs.
#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static long delay_millis(void) {
  const char *path = getenv("SYNC_DELAY_FILE");
  if (path == NULL) {
    const char *setting = getenv("SYNC_DELAY_MS");
    return setting == NULL ? 0 : strtol(setting, NULL, 10);
  }
  char text[16] = {0};
  int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) {
    return 0;
  }
  ssize_t length = read(file, text, sizeof text - 1);
  close(file);
  return length > 0 ? strtol(text, NULL, 10) : 0;
}

static int after_delay(long call, int descriptor) {
  long millis = delay_millis();
  struct timespec left = {millis / 1000, millis % 1000 * 1000000};
  while (nanosleep(&left, &left) != 0) {
  }
  return (int)syscall(call, descriptor);
}

int fsync(int descriptor) { return after_delay(SYS_fsync, descriptor); }

int fdatasync(int descriptor) { return after_delay(SYS_fdatasync, descriptor); }
