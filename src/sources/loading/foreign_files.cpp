#include "sources/loading/reading.hpp"

#include <array>
#include <utility>

namespace poolbench {
namespace {

using namespace std::string_view_literals;

constexpr const char* kRawBlktrace =
    "it is blktrace's raw output; run 'blkparse -i NAME -o trace.txt', where NAME is the files' "
    "name before .blktrace, and read trace.txt";

constexpr const char* kPackets =
    "it is a capture of network packets; export the requests as a table with tshark";

constexpr std::array<std::pair<std::string_view, const char*>, 14> kForeignMarks{{
    {"version https://git-lfs.github.com/spec/",
     "it is a Git LFS pointer, not the trace; run 'git lfs install && git lfs pull' in its "
     "repository"},
    {"\x07\x74\x61\x65", kRawBlktrace},
    {"\x65\x61\x74\x07", kRawBlktrace},
    {"SQLite format 3\0"sv,
     "it is an SQLite database; 'poolbench record sqlite' makes a trace of one"},
    {"PAR1\x15", "it is a Parquet file; export it as CSV"},
    {"\x93NUMPY", "it is a NumPy array; write it as text with numpy.savetxt(..., fmt='%d')"},
    {"PERFILE2", "it is perf's data; export the requests as a table with 'perf script'"},
    {"\x17\x08\x44tracing",
     "it is trace-cmd's data; export the requests as a table with 'trace-cmd report'"},
    {"\xd4\xc3\xb2\xa1", kPackets},
    {"\x0a\x0d\x0d\x0a", kPackets},
    {"\x89HDF\r\n", "it is an HDF5 file; export its table as CSV"},
    {"ARROW1", "it is an Arrow file; export it as CSV"},
    {"\x7f\x45LF", "it is a program, not a trace"},
    {"%PDF-", "it is a PDF document, not a trace"},
}};

// A vscsi record has 32 or 40 bytes, with a SCSI command, the version, and a length in bytes.
bool is_vscsi(std::string_view bytes, std::uint8_t version) {
  const std::size_t size = version == 1 ? 32 : 40;
  std::size_t transfers = 0;
  for (std::size_t at = 0; at + size <= bytes.size(); at += size) {
    const char* command = &bytes[at + (version == 1 ? 12 : 0)];
    if (command[1] != 0 || little_endian<std::uint8_t>(&command[3]) != version) return false;
    const auto length = little_endian<std::uint32_t>(&bytes[at + (version == 1 ? 4 : 8)]);
    transfers += (command[0] & 0x1d) == 0x08 && length != 0 && length % kSectorBytes == 0 ? 1 : 0;
  }
  return transfers * 2 > bytes.size() / size;
}

}  // namespace

void refuse_foreign_file(const Probe& probe) {
  std::string_view bytes = probe.bytes;
  if (bytes.starts_with(kByteOrderMark)) bytes.remove_prefix(kByteOrderMark.size());
  for (const auto& [mark, remedy] : kForeignMarks) {
    if (bytes.starts_with(mark)) throw InputError(remedy);
  }
  // It follows a record's time, type and length.
  if (const std::size_t mark = bytes.substr(0, 64).find("feedcafedeadbeef");
      mark != std::string_view::npos && std::ranges::any_of(bytes.substr(0, mark), is_control)) {
    throw InputError(
        "it is one of RocksDB's traces, which poolbench does not read: its blocks differ in size, "
        "and as equal pages they would give wrong misses; see RocksDB's "
        "block_cache_trace_analyzer");
  }
  if (is_vscsi(bytes, 1) || is_vscsi(bytes, 2)) {
    throw InputError(
        "it is a VMware vscsi trace; convert it with libCacheSim's traceConv, or use the CSV or "
        "oracleGeneral copy that is published beside it");
  }
}

const char* foreign_text_remedy(const Probe& probe) {
  // The first line must pass too, so that a CSV whose rows hold such text is not refused.
  const auto lines_pass = [&](auto test) { return probe.most_lines(test) && test(probe.lines[0]); };
  const auto most_hold = [&](std::string_view part) {
    return lines_pass(
        [&](const std::string& line) { return line.find(part) != std::string::npos; });
  };
  if (most_hold("block_rq_") || most_hold("block_bio_")) {
    return "it is the kernel's trace of block events; record with blktrace or biosnoop instead, or "
           "make a table of one event's device, flags, sector and sectors";
  }
  if (lines_pass([](const std::string& line) { return line.starts_with("{\""); })) {
    return "it is JSON; make a table of it, as with jq -r '[.page, .op] | @csv'";
  }
  if (lines_pass([](const std::string& line) {
        return std::ranges::count(line, '=') > 1 && line.find_first_of("/?(") == std::string::npos;
      })) {
    return "its lines are name=value pairs; make a table of them, with the names as its header";
  }
  return nullptr;
}

}  // namespace poolbench
