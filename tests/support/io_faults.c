// Preloaded into the program, this makes its file I/O go wrong as POOLBENCH_FAULT says.
// A fault strikes only one-page transfers, so that writing the data file still works.
#define _GNU_SOURCE  // NOLINT(bugprone-reserved-identifier): glibc reads it
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <time.h>
#include <unistd.h>

enum { kPage = 4096, kCallsBeforeFault = 20 };

static int is_fault(const char* name) {
  const char* chosen = getenv("POOLBENCH_FAULT");
  return chosen != NULL && strcmp(chosen, name) == 0;
}

// True for one call only.
static int strikes(const char* name, size_t size) {
  static _Atomic int calls = 0;
  return size == kPage && is_fault(name) && ++calls == kCallsBeforeFault;
}

static int fail(int cause) {
  errno = cause;
  return -1;
}

// Every other call is interrupted, and the rest move only part of the bytes.
static int stutters(size_t* size) {
  static int calls = 0;
  if (!is_fault("stutter")) return 0;
  if (*size > 1000) *size = 1000;
  return ++calls % 2;
}

// "reads:D:B" is a disk that grants O_DIRECT, and a clock by which a direct read takes D
// microseconds, and any other B. One of those is the clock's own tick.
struct ReadTimes {
  int are_set, direct, buffered;
};
static _Atomic long microseconds = 0;
static char is_direct[1024];

static struct ReadTimes read_times(void) {
  const char* chosen = getenv("POOLBENCH_FAULT");
  struct ReadTimes times = {0};
  times.are_set =
      chosen != NULL && sscanf(chosen, "reads:%d:%d", &times.direct, &times.buffered) == 2;
  return times;
}

int clock_gettime(clockid_t clock, struct timespec* time) {
  if (!read_times().are_set) return (int)syscall(SYS_clock_gettime, clock, time);
  const long now = ++microseconds;
  *time = (struct timespec){now / 1000000, now % 1000000 * 1000};
  return 0;
}

int close(int file) {
  is_direct[file % sizeof is_direct] = 0;
  return (int)syscall(SYS_close, file);
}

ssize_t pread(int file, void* bytes, size_t size, off_t offset) {
  const struct ReadTimes times = read_times();
  microseconds += (is_direct[file % sizeof is_direct] ? times.direct : times.buffered) - 1;
  if (stutters(&size)) return fail(EINTR);
  if (strikes("read-error", size)) return fail(EIO);
  if (strikes("misplaced", size)) offset = offset == 0 ? kPage : 0;
  return syscall(SYS_pread64, file, bytes, size, offset);
}

ssize_t pwrite(int file, const void* bytes, size_t size, off_t offset) {
  if (stutters(&size)) return fail(EINTR);
  if (strikes("write-error", size)) return fail(EIO);
  if (strikes("disk-full", size)) return fail(ENOSPC);
  if (strikes("lost", size)) return kPage;
  if (strikes("torn", size)) return syscall(SYS_pwrite64, file, bytes, kPage / 2, offset) * 2;
  return syscall(SYS_pwrite64, file, bytes, size, offset);
}

ssize_t read(int file, void* bytes, size_t size) {
  return stutters(&size) ? fail(EINTR) : syscall(SYS_read, file, bytes, size);
}

ssize_t write(int file, const void* bytes, size_t size) {
  return stutters(&size) ? fail(EINTR) : syscall(SYS_write, file, bytes, size);
}

// The first sync is the data file's, and the second a cell's last step.
int fdatasync(int file) {
  static int calls = 0;
  if (is_fault("sync-error") && ++calls == 2) return fail(EIO);
  return (int)syscall(SYS_fdatasync, file);
}

int fstatfs(int file, struct statfs* about) {
  const int status = (int)syscall(SYS_fstatfs, file, about);
  if (is_fault("no-space")) about->f_bavail = 1;
  if (read_times().are_set) about->f_type = EXT4_SUPER_MAGIC;
  return status;
}

// "plain" is a file system with neither O_DIRECT nor O_TMPFILE.
int fcntl(int file, int request, ...) {
  va_list rest;
  va_start(rest, request);
  const long value = va_arg(rest, long);
  va_end(rest);
  if (is_fault("plain") && request == F_SETFL && (value & O_DIRECT) != 0) return fail(EINVAL);
  if (read_times().are_set && request == F_SETFL) {
    is_direct[file % sizeof is_direct] = (value & O_DIRECT) != 0 ? 1 : 0;
    return 0;
  }
  return (int)syscall(SYS_fcntl, file, request, value);
}

int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int mode = va_arg(rest, int);
  va_end(rest);
  if (is_fault("plain") && (flags & O_TMPFILE) == O_TMPFILE) return fail(EOPNOTSUPP);
  return (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}
