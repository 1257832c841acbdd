/* Writes an engine's page references as a trace for poolbench. Copy this file into the engine. It
 * is C99 or C++, and needs only POSIX threads and GCC's or Clang's atomics.
 *
 *     poolbench_trace* trace = poolbench_trace_open("day.trace", "mydb", 8192, frames);
 *     poolbench_trace_name_table(trace, 3, "orders");
 *     poolbench_trace_event(trace, 3, page, POOLBENCH_TRACE_WRITE | POOLBENCH_TRACE_MISS);
 *     if (poolbench_trace_close(trace) != 0) ...
 *
 * Any thread may call it, and every call takes a null trace, which does nothing. Note an event
 * while you hold what orders it in your pool, so that the trace has the pool's order.
 *
 * Events wait in 4 MiB of memory for a thread of the trace's own, which writes them within
 * milliseconds. If that memory fills, callers wait. If a write fails, or none ends for a second,
 * the trace ends there and the engine goes on. So a trace never has a gap, and poolbench tells
 * one that was cut short. After a fork, the child must not use or close it. */
#ifndef POOLBENCH_TRACE_WRITER_H
#define POOLBENCH_TRACE_WRITER_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* An event is a plain read, or one of the next three; and any of the rest. */
#define POOLBENCH_TRACE_READ 0U
#define POOLBENCH_TRACE_PIN 1U    /* a reference that keeps the page pinned */
#define POOLBENCH_TRACE_UNPIN 2U  /* no reference; MISS and NEW do not apply */
#define POOLBENCH_TRACE_DELETE 3U /* frees the frame unwritten; nothing else applies */
#define POOLBENCH_TRACE_WRITE 4U
#define POOLBENCH_TRACE_HATE 8U  /* a hint that the page will not be wanted soon */
#define POOLBENCH_TRACE_MISS 16U /* the engine read the page; these add up to its own count */
#define POOLBENCH_TRACE_NEW 32U  /* the engine made the page, without reading it */

typedef struct poolbench_trace poolbench_trace;

/* Replaces the file. Returns null, with errno set, if it cannot. `frames` is the pool's size. */
static inline poolbench_trace* poolbench_trace_open(const char* path, const char* engine,
                                                    uint32_t page_size, uint64_t frames);
/* A page is a number within a table or file, which has a number too. */
static inline void poolbench_trace_event(poolbench_trace* trace, uint32_t table, uint64_t page,
                                         unsigned flags);
/* At any time. Tables with one name count as one. */
static inline void poolbench_trace_name_table(poolbench_trace* trace, uint32_t table,
                                              const char* name);
/* For an engine that counts its misses, and does not mark each. */
static inline void poolbench_trace_add_misses(poolbench_trace* trace, uint64_t misses);
/* Once no other thread uses it. Returns 0 if the trace is whole, and otherwise an errno. */
static inline int poolbench_trace_close(poolbench_trace* trace);

/* The rest is private. */

#ifndef SIG_SETMASK           /* Strict C99 hides these from a program that asked for no POSIX. */
#define POOLBENCH_SET_MASK_ 2 /* on Linux, but for Alpha, MIPS and SPARC */
typedef struct poolbench_signals_ {
  unsigned long bits[128 / sizeof(unsigned long)];
} poolbench_signals_;
int sigfillset(poolbench_signals_* set);
int pthread_sigmask(int how, const poolbench_signals_* set, poolbench_signals_* before);
#else
#define POOLBENCH_SET_MASK_ SIG_SETMASK
typedef sigset_t poolbench_signals_;
#endif

#define POOLBENCH_SLOTS_ ((uint64_t)1 << 18)
#define POOLBENCH_PATIENCE_MS_ 1000
#define POOLBENCH_TEXT_BYTES_ 65536

typedef struct poolbench_slot_ {
  uint64_t page;
  uint32_t table;
  uint32_t mark; /* the ring's lap, from 1, and below it 6 bits of flags */
} poolbench_slot_;

typedef struct poolbench_fact_ {
  struct poolbench_fact_* next; /* its line follows it in memory */
} poolbench_fact_;

/* The gaps keep what the callers write and what the thread writes on separate cache lines. */
struct poolbench_trace {
  uint64_t next; /* events begun */
  char gap_[120];
  uint64_t limit; /* events that have a free slot */
  int error;
  int is_closing;
  int is_done;
  int file;
  pthread_t thread;
  poolbench_fact_* facts;
  uint64_t added_misses;
  char second_gap_[128];
  uint64_t misses;
  size_t text_size;
  char text[POOLBENCH_TEXT_BYTES_ + 128];
  poolbench_slot_ slots[POOLBENCH_SLOTS_];
};

static inline int poolbench_error_(poolbench_trace* trace) {
  return __atomic_load_n(&trace->error, __ATOMIC_RELAXED);
}

static inline void poolbench_fail_(poolbench_trace* trace, int error) {
  int none = 0;
  __atomic_compare_exchange_n(&trace->error, &none, error, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
}

static inline uint32_t poolbench_lap_(uint64_t event) {
  return (uint32_t)(event / POOLBENCH_SLOTS_ + 1) << 6;
}

static inline void poolbench_flush_(poolbench_trace* trace) {
  size_t done = 0;
  while (done < trace->text_size && poolbench_error_(trace) == 0) {
    const ssize_t count = write(trace->file, trace->text + done, trace->text_size - done);
    if (count > 0) {
      done += (size_t)count;
    } else if (count == 0 || errno != EINTR) {
      poolbench_fail_(trace, count == 0 ? EIO : errno);
    }
  }
  trace->text_size = 0;
}

static inline char* poolbench_words_(char* out, const char* words) {
  while (*words != '\0') *out++ = *words++;
  return out;
}

static inline char* poolbench_number_(char* out, uint64_t number) {
  char digits[40] = {0};
  char* first = digits + 20;
  do *--first = (char)('0' + number % 10);
  while ((number /= 10) != 0);
  memcpy(out, first, 20);
  return out + (digits + 20 - first);
}

static inline void poolbench_put_(poolbench_trace* trace, const char* text) {
  for (; *text != '\0'; ++text) {
    if (trace->text_size >= POOLBENCH_TEXT_BYTES_) poolbench_flush_(trace);
    trace->text[trace->text_size++] = *text;
  }
}

static inline void poolbench_put_event_(poolbench_trace* trace, const poolbench_slot_* slot,
                                        unsigned flags) {
  static const char* const actions[] = {"", " pin", " unpin", " delete"};
  const unsigned action = flags & 3U;
  char* out = poolbench_number_(trace->text + trace->text_size, slot->table);
  *out++ = ':';
  out = poolbench_words_(poolbench_number_(out, slot->page), actions[action]);
  if (action >= POOLBENCH_TRACE_UNPIN) flags &= action == POOLBENCH_TRACE_UNPIN ? 15U : 0U;
  if (flags & POOLBENCH_TRACE_WRITE) out = poolbench_words_(out, " w");
  if (flags & POOLBENCH_TRACE_HATE) out = poolbench_words_(out, " hate");
  if (flags & POOLBENCH_TRACE_NEW) {
    out = poolbench_words_(out, " new");
  } else if (flags & POOLBENCH_TRACE_MISS) {
    out = poolbench_words_(out, " miss");
    ++trace->misses;
  }
  *out++ = '\n';
  trace->text_size = (size_t)(out - trace->text);
}

static inline void poolbench_put_facts_(poolbench_trace* trace) {
  poolbench_fact_* fact = __atomic_exchange_n(&trace->facts, NULL, __ATOMIC_ACQUIRE);
  while (fact != NULL) {
    poolbench_fact_* const next = fact->next;
    poolbench_put_(trace, (const char*)(fact + 1));
    free(fact);
    fact = next;
  }
}

static inline void* poolbench_write_all_(void* argument) {
  poolbench_trace* const trace = (poolbench_trace*)argument;
  uint64_t taken = 0;
  int is_last = 0;
  int is_idle = 0;
  while (!(is_last && is_idle) && poolbench_error_(trace) == 0) {
    if (is_idle) poll(NULL, 0, 1);
    is_last = __atomic_load_n(&trace->is_closing, __ATOMIC_ACQUIRE);
    for (is_idle = 0; !is_idle && trace->text_size < POOLBENCH_TEXT_BYTES_;) {
      const poolbench_slot_* const slot = &trace->slots[taken % POOLBENCH_SLOTS_];
      const uint32_t mark = __atomic_load_n(&slot->mark, __ATOMIC_ACQUIRE);
      is_idle = (mark & ~63U) != poolbench_lap_(taken);
      if (is_idle) break;
      poolbench_put_event_(trace, slot, mark & 63U);
      ++taken;
    }
    __atomic_store_n(&trace->limit, taken + POOLBENCH_SLOTS_, __ATOMIC_RELEASE);
    poolbench_put_facts_(trace);
    poolbench_flush_(trace);
  }
  trace->misses += __atomic_load_n(&trace->added_misses, __ATOMIC_RELAXED);
  if (trace->misses != 0) {
    char line[64];
    snprintf(line, sizeof line, "# poolbench.engine-misses = %llu\n",
             (unsigned long long)trace->misses);
    poolbench_put_(trace, line);
  }
  poolbench_put_(trace, "# poolbench.stream = closed\n");
  poolbench_flush_(trace);
  if (close(trace->file) != 0) poolbench_fail_(trace, errno);
  __atomic_store_n(&trace->is_done, 1, __ATOMIC_RELEASE);
  return NULL;
}

/* Waits a moment for the thread, and says whether that was worth it. */
static inline int poolbench_wait_(poolbench_trace* trace, uint64_t* seen, int* waited) {
  const int engine_errno = errno;
  const uint64_t limit = __atomic_load_n(&trace->limit, __ATOMIC_RELAXED);
  *waited = limit == *seen ? *waited + 1 : 0;
  *seen = limit;
  if (*waited > POOLBENCH_PATIENCE_MS_) poolbench_fail_(trace, ETIMEDOUT);
  *waited -= poll(NULL, 0, 1) != 0; /* a signal cut it short */
  errno = engine_errno;
  return *waited <= POOLBENCH_PATIENCE_MS_;
}

/* The word is written as in a URL. */
static inline void poolbench_add_fact_(poolbench_trace* trace, const char* before, const char* word,
                                       const char* after) {
  const size_t room = strlen(before) + 3 * strlen(word) + strlen(after) + 1;
  poolbench_fact_* const fact = (poolbench_fact_*)malloc(sizeof *fact + room);
  char* out;
  if (fact == NULL) {
    poolbench_fail_(trace, ENOMEM);
    return;
  }
  for (out = poolbench_words_((char*)(fact + 1), before); *word != '\0'; ++word) {
    const unsigned char letter = (unsigned char)*word;
    if (letter > ' ' && strchr("%,;|\"\x7f", letter) == NULL) {
      *out++ = *word;
    } else {
      out += snprintf(out, 4, "%%%02x", letter);
    }
  }
  *poolbench_words_(out, after) = '\0';
  fact->next = __atomic_load_n(&trace->facts, __ATOMIC_RELAXED);
  while (!__atomic_compare_exchange_n(&trace->facts, &fact->next, fact, 1, __ATOMIC_RELEASE,
                                      __ATOMIC_RELAXED)) {
  }
}

static inline poolbench_trace* poolbench_trace_open(const char* path, const char* engine,
                                                    uint32_t page_size, uint64_t frames) {
  poolbench_trace* const trace = (poolbench_trace*)calloc(1, sizeof *trace);
  poolbench_signals_ all;
  poolbench_signals_ before;
  int error;
  if (trace == NULL) return NULL;
  trace->limit = POOLBENCH_SLOTS_;
  trace->text_size = (size_t)snprintf(trace->text, sizeof trace->text,
                                      "# poolbench text\n# poolbench.stream = open\n"
                                      "# poolbench.page-size = %lu\n# poolbench.frames = %llu\n",
                                      (unsigned long)page_size, (unsigned long long)frames);
  if (engine != NULL && *engine != '\0')
    poolbench_add_fact_(trace, "# poolbench.engine = ", engine, "\n");
  poolbench_put_facts_(trace);
  trace->file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
  error = errno;
  if (trace->file >= 0) {
    fcntl(trace->file, F_SETFD, FD_CLOEXEC);
    /* A closed pipe or a limit on files' sizes is then an error, and no signal ends the engine. */
    sigfillset(&all);
    pthread_sigmask(POOLBENCH_SET_MASK_, &all, &before);
    error = pthread_create(&trace->thread, NULL, poolbench_write_all_, trace);
    pthread_sigmask(POOLBENCH_SET_MASK_, &before, NULL);
    if (error == 0) return trace;
    close(trace->file);
  }
  free(trace);
  errno = error;
  return NULL;
}

static inline void poolbench_trace_event(poolbench_trace* trace, uint32_t table, uint64_t page,
                                         unsigned flags) {
  uint64_t event;
  uint64_t seen = 0;
  int waited = 0;
  poolbench_slot_* slot;
  if (trace == NULL || poolbench_error_(trace) != 0) return;
  event = __atomic_fetch_add(&trace->next, 1, __ATOMIC_RELAXED);
  while (event >= __atomic_load_n(&trace->limit, __ATOMIC_ACQUIRE)) {
    if (poolbench_error_(trace) != 0 || !poolbench_wait_(trace, &seen, &waited)) return;
  }
  slot = &trace->slots[event % POOLBENCH_SLOTS_];
  slot->page = page;
  slot->table = table;
  __atomic_store_n(&slot->mark, poolbench_lap_(event) | (flags & 63U), __ATOMIC_RELEASE);
}

static inline void poolbench_trace_name_table(poolbench_trace* trace, uint32_t table,
                                              const char* name) {
  char volume[16];
  if (trace == NULL || poolbench_error_(trace) != 0 || name == NULL || *name == '\0') return;
  snprintf(volume, sizeof volume, " %lu:\n", (unsigned long)table);
  poolbench_add_fact_(trace, "# poolbench.table = ", name, volume);
}

static inline void poolbench_trace_add_misses(poolbench_trace* trace, uint64_t misses) {
  if (trace != NULL) __atomic_fetch_add(&trace->added_misses, misses, __ATOMIC_RELAXED);
}

static inline int poolbench_trace_close(poolbench_trace* trace) {
  uint64_t seen = 0;
  int waited = 0;
  int error;
  if (trace == NULL) return 0;
  __atomic_store_n(&trace->is_closing, 1, __ATOMIC_RELEASE);
  while (!__atomic_load_n(&trace->is_done, __ATOMIC_ACQUIRE)) {
    if (poolbench_wait_(trace, &seen, &waited)) continue;
    pthread_detach(trace->thread); /* it is stuck in a write, and keeps the memory */
    return poolbench_error_(trace);
  }
  pthread_join(trace->thread, NULL);
  error = poolbench_error_(trace);
  poolbench_put_facts_(trace); /* frees those that a failure left */
  free(trace);
  return error;
}
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
