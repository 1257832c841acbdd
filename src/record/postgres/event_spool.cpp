#include "record/postgres/event_spool.hpp"

#include <fmt/format.h>
#include <zstd.h>

#include "poolbench/error.hpp"
#include "sources/toolkit/trace_output.hpp"
#include "trace/event_text.hpp"

namespace poolbench::postgres {
namespace {

constexpr std::size_t kSpoolBlockEvents = 16384;

std::size_t zstd_size(std::size_t result) {
  if (ZSTD_isError(result) != 0) {
    throw IoError(std::string("the recording's temporary file: ") + ZSTD_getErrorName(result));
  }
  return result;
}

}  // namespace

EventSpool::EventSpool()
    : file_(File::temporary(scratch_directory(), "the recording")),
      packed_(ZSTD_compressBound(kSpoolBlockEvents * sizeof(RecordedEvent))) {}

void EventSpool::append(const RecordedEvent& event) {
  block_.push_back(event);
  if (block_.size() == kSpoolBlockEvents) store_block();
}

// The block's length, then the block.
void EventSpool::store_block() try {
  const std::size_t length = zstd_size(ZSTD_compress(packed_.data(), packed_.size(), block_.data(),
                                                     std::span(block_).size_bytes(), 1));
  file_.write_at(size_, std::as_bytes(std::span(&length, 1)));
  file_.write_at(size_ + sizeof length, std::span(packed_).first(length));
  size_ += sizeof length + length;
  block_.clear();
} catch (const IoError& error) {
  failure_ = error.what();
}

void EventSpool::for_each(const std::function<void(const RecordedEvent&)>& visit) const {
  std::vector<std::byte> packed;
  std::vector<RecordedEvent> events(kSpoolBlockEvents);
  for (std::uint64_t offset = 0; offset < size_;) {
    std::size_t length = 0;
    offset += file_.read_at(offset, std::as_writable_bytes(std::span(&length, 1)));
    packed.resize(length);
    offset += file_.read_at(offset, packed);
    zstd_size(
        ZSTD_decompress(events.data(), std::span(events).size_bytes(), packed.data(), length));
    for (const RecordedEvent& event : events) visit(event);
  }
  for (const RecordedEvent& event : block_) visit(event);
}

void write_recording(const std::string& path, const Facts& facts, const Volumes& volumes,
                     const EventSpool& spool,
                     const std::function<bool(const RecordedEvent&)>& is_left_out) {
  Words names(volumes.size());
  for (const auto& [volume, number] : volumes.referenced()) names[number] = volume.name() + ":";
  write_trace_file(path, [&](TraceOutput& output) {
    output.write(std::string(kTextMark) + "\n" + facts.text());
    LineEndings endings;
    spool.for_each([&](const RecordedEvent& event) {
      if (is_left_out && is_left_out(event)) return;
      output.write(names[event.page.volume]);
      output.write(fmt::format_int(event.page.block).c_str());
      output.write(endings.of(event.kind, event.ring));
    });
  });
}

}  // namespace poolbench::postgres
