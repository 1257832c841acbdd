/* An engine for test_trace_writer.py: writer_trial FILE THREADS EVENTS [crash]
 * Each thread reads the pages 0, 1, 2... of a table of its own. With no thread, it writes one event
 * of each kind. It prints what closing the trace returned. */
#include <stdio.h>

#include "poolbench/trace_writer.h"

enum { kMostThreads = 16 };

static poolbench_trace* trace;
static uint64_t events;

static void* read_pages(void* table) {
  const uint32_t number = *(uint32_t*)table;
  poolbench_trace_name_table(trace, number, number % 2 != 0 ? "odd" : "even");
  for (uint64_t page = 0; page < events; ++page) {
    poolbench_trace_event(trace, number, page, page % 10 == 0 ? POOLBENCH_TRACE_MISS : 0);
  }
  return NULL;
}

static void write_each_kind(void) {
  poolbench_trace_event(trace, 0, 7, POOLBENCH_TRACE_READ);
  poolbench_trace_event(trace, UINT32_MAX, UINT64_MAX, POOLBENCH_TRACE_WRITE | POOLBENCH_TRACE_NEW);
  poolbench_trace_event(trace, 0, 8, POOLBENCH_TRACE_PIN | POOLBENCH_TRACE_MISS);
  poolbench_trace_event(
      trace, 0, 8,
      POOLBENCH_TRACE_UNPIN | POOLBENCH_TRACE_WRITE | POOLBENCH_TRACE_HATE | POOLBENCH_TRACE_MISS);
  poolbench_trace_event(trace, 0, 8, POOLBENCH_TRACE_DELETE | POOLBENCH_TRACE_WRITE);
  poolbench_trace_name_table(trace, 0, "a \"b\"\n# 5%");
  poolbench_trace_add_misses(trace, 4);
}

int main(int count, char** arguments) {
  pthread_t threads[kMostThreads];
  uint32_t tables[kMostThreads];
  const uint32_t wanted = (uint32_t)strtoul(arguments[2], NULL, 10) % kMostThreads;
  events = strtoull(arguments[3], NULL, 10);
  trace = poolbench_trace_open(arguments[1], "my db", 8192, 50);
  if (trace == NULL) printf("not open: %d\n", errno);
  if (wanted == 0) write_each_kind();
  for (uint32_t at = 0; at < wanted; ++at) {
    tables[at] = at;
    pthread_create(&threads[at], NULL, read_pages, &tables[at]);
  }
  for (uint32_t at = 0; at < wanted; ++at) pthread_join(threads[at], NULL);
  if (count > 4) _exit(9);
  printf("%d\n", poolbench_trace_close(trace));
  return 0;
}
