// Scripts what the probes would see of a server, and reads the trace's lines.
#include "record/probes/event_assembler.hpp"

#include <gtest/gtest.h>

#include "trace/event_text.hpp"

namespace poolbench::postgres {
namespace {

constexpr std::uint32_t kRecorder = 99;

page_tag block(std::uint32_t number, std::uint32_t file = 7) { return {1663, 5, file, 0, number}; }

probe_event seen(probe_kind kind, std::uint32_t backend, page_tag page) {
  probe_event event{};
  event.kind = kind;
  event.backend = backend;
  event.page = page;
  return event;
}

probe_event scan_at(std::uint32_t backend, std::uint32_t number) {
  probe_event event = seen(PROBE_SCAN, backend, block(number));
  event.object = 0x1000;
  event.table_pages = 900;
  return event;
}

probe_event ring_for(strategy_type type, std::uint32_t backend, page_tag first,
                     std::uint32_t pages) {
  probe_event event = seen(PROBE_STRATEGY, backend, first);
  event.strategy = type;
  event.pages = pages;
  return event;
}

Words assembled(std::uint32_t version, const std::vector<probe_event>& events,
                Tally* tally = nullptr) {
  const Server server{.version = "",
                      .major_version = version,
                      .own_backend = kRecorder,
                      .frames = 1024,
                      .scan_ring = kSmallRing,
                      .load_ring = kLoadRing};
  EventSpool spool;
  EventAssembler assembler(server, spool);
  for (const probe_event& event : events) assembler.add(event);
  assembler.finish();
  if (tally != nullptr) *tally = assembler.tally();
  Words lines;
  LineEndings endings;
  spool.for_each([&](const RecordedEvent& event) {
    lines.push_back(std::to_string(event.page.block) + endings.of(event.kind, event.ring));
    lines.back().pop_back();
  });
  return lines;
}

TEST(EventAssembler, JoinsALookupWithItsMissAndItsWrite) {
  Tally tally;
  EXPECT_EQ(assembled(16,
                      {seen(PROBE_LOOKUP, 1, block(3)), seen(PROBE_LOOKUP, 2, block(4)),
                       seen(PROBE_INSERT, 1, block(3)), seen(PROBE_DIRTY, 1, block(3)),
                       seen(PROBE_DIRTY, 1, block(3)), seen(PROBE_HELD_LOOKUP, 2, block(4))},
                      &tally),
            (Words{"3 w miss", "4", "4 held"}));
  EXPECT_EQ(std::tuple(tally.references, tally.reads, tally.writes), std::tuple(3U, 1U, 1U));
}

TEST(EventAssembler, LeavesOutTheRecordersOwnQueries) {
  EXPECT_EQ(
      assembled(16, {seen(PROBE_LOOKUP, kRecorder, block(3)), seen(PROBE_LOOKUP, 1, block(4))}),
      Words{"4"});
}

TEST(EventAssembler, CountsOneReadWhenTwoBackendsMissAtOnce) {
  EXPECT_EQ(assembled(16, {seen(PROBE_LOOKUP, 1, block(3)), seen(PROBE_LOOKUP, 2, block(3)),
                           seen(PROBE_INSERT, 2, block(3)), seen(PROBE_INSERT, 1, block(3))}),
            (Words{"3", "3 miss"}));
}

TEST(EventAssembler, CountsAPageThatIsReadAgainLater) {
  EXPECT_EQ(assembled(16, {seen(PROBE_LOOKUP, 1, block(3)), seen(PROBE_INSERT, 1, block(3)),
                           seen(PROBE_LOOKUP, 2, block(3)), seen(PROBE_INSERT, 2, block(3))}),
            (Words{"3 miss", "3 miss"}));
}

TEST(EventAssembler, KnowsANewPageInEachVersion) {
  Tally tally;
  EXPECT_EQ(assembled(15,
                      {seen(PROBE_LOOKUP, 1, block(9)), seen(PROBE_INSERT, 1, block(9)),
                       seen(PROBE_EXTEND, 1, block(9))},
                      &tally),
            Words{"9 new"});
  EXPECT_EQ(std::pair(tally.reads, tally.new_pages), std::pair(0UL, 1UL));
  EXPECT_EQ(assembled(16, {seen(PROBE_LOOKUP, 1, block(8)), seen(PROBE_INSERT, 1, block(9))}),
            (Words{"8", "9 new"}));
}

TEST(EventAssembler, PassesOverAnInsertWhoseLookupCameBeforeTheRecording) {
  EXPECT_EQ(assembled(16, {seen(PROBE_INSERT, 1, block(9))}), Words{});
}

TEST(EventAssembler, KeepsAWriteWhosePinCameBeforeTheRecording) {
  EXPECT_EQ(assembled(16, {seen(PROBE_DIRTY, 1, block(9)), seen(PROBE_LOG, 1, {})}),
            Words{"9 w held"});
}

TEST(EventAssembler, KnowsWhichOfAScansWritesWereLogged) {
  const auto after = [](std::vector<probe_event> events) {
    events.insert(events.begin(), {scan_at(1, 0), seen(PROBE_LOOKUP, 1, block(0))});
    return assembled(15, events);
  };
  const probe_event hint = seen(PROBE_HINT, 1, block(0));
  const probe_event log = seen(PROBE_LOG, 1, {});
  EXPECT_EQ(after({hint, log})[0], "0 w logged scan=1 table=900");
  EXPECT_EQ(after({hint, seen(PROBE_LOG, 2, {})})[0], "0 w scan=1 table=900");
  EXPECT_EQ(after({hint, seen(PROBE_DIRTY, 1, block(5)), log})[0], "0 w scan=1 table=900");
  EXPECT_EQ(after({seen(PROBE_HELD_LOOKUP, 1, block(0)), seen(PROBE_DIRTY, 1, block(0))})[1],
            "0 w held unlogged");
}

TEST(EventAssembler, GivesEachScanItsOwnRing) {
  const Words expected{"0 scan=1 table=900", "1 scan=1 table=900", "0 scan=2 table=900"};
  std::vector<probe_event> announced_first;
  std::vector<probe_event> read_ahead;
  for (const std::uint32_t number : {0, 1, 0}) {
    const probe_event lookup = seen(PROBE_LOOKUP, 1, block(number));
    announced_first.insert(announced_first.end(), {scan_at(1, number), lookup});
    read_ahead.insert(read_ahead.end(), {lookup, scan_at(1, number)});
  }
  EXPECT_EQ(assembled(15, announced_first), expected);
  EXPECT_EQ(assembled(17, read_ahead), expected);
}

TEST(EventAssembler, KeepsARingToTheAnnouncedPagesOfOneBackend) {
  EXPECT_EQ(assembled(17, {ring_for(STRATEGY_BULK_WRITE, 1, block(4), 2),
                           seen(PROBE_LOOKUP, 2, block(4)), seen(PROBE_LOOKUP, 1, block(4)),
                           seen(PROBE_LOOKUP, 1, block(5)), seen(PROBE_LOOKUP, 1, block(6))}),
            (Words{"4", "4 load=1", "5 load=1", "6"}));
}

TEST(EventAssembler, DeletesOnlyTheUsedPagesPastATruncation) {
  EXPECT_EQ(assembled(16, {seen(PROBE_LOOKUP, 1, block(1)), seen(PROBE_LOOKUP, 1, block(6)),
                           seen(PROBE_LOOKUP, 1, block(8, 70)), seen(PROBE_DROP, 1, block(2)),
                           seen(PROBE_DROP, 1, block(2))}),
            (Words{"1", "6", "8", "6 delete"}));
}

}  // namespace
}  // namespace poolbench::postgres
