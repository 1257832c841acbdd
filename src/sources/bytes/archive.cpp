#include "sources/bytes/archive.hpp"

#include <archive_entry.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "base/words.hpp"
#include "poolbench/error.hpp"
#include "sources/bytes/libarchive_reader.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kTarBlock = 512;

[[noreturn]] void refuse_spreadsheet() {
  throw InputError("it is a spreadsheet or another office document; export it as CSV");
}

bool is_part_of_office_document(std::string_view path) {
  return path == "[Content_Types].xml" || path == "_rels/.rels" || path == "mimetype" ||
         path == "content.xml" || (path.starts_with("xl/") && path.ends_with(".xml"));
}

bool is_macos_litter(std::string_view path) {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  return name.starts_with("._") || name == ".DS_Store" || path.starts_with("__MACOSX/") ||
         path.find("/__MACOSX/") != std::string_view::npos;
}

// The oldest tar format has no magic number, so it is recognised by its header's checksum. That is
// the sum of the header's bytes, with spaces in place of the checksum itself.
bool is_tar_header(std::string_view head) {
  using namespace std::string_view_literals;
  constexpr std::size_t kSumAt = 148;
  constexpr std::size_t kSumSize = 8;
  constexpr std::size_t kMagicAt = 257;
  const std::string_view magic = head.substr(std::min(kMagicAt, head.size()));
  if (magic.starts_with("ustar\0"sv) || magic.starts_with("ustar  \0"sv)) return true;
  if (head.size() < kTarBlock || head[kTarBlock - 1] != 0) return false;
  unsigned sum = 0;
  for (std::size_t at = 0; at < kTarBlock; ++at) {
    sum += at >= kSumAt && at < kSumAt + kSumSize ? ' ' : static_cast<unsigned char>(head[at]);
  }
  const std::string_view digits = trim(head.substr(kSumAt, kSumSize));
  unsigned stated = 0;
  const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), stated, 8).ptr;
  return end - digits.data() >= 4 && stated == sum;
}

bool ends_whole_tar(const LibarchiveReader::Ending& ending) {
  const std::string_view bytes = ending.bytes;
  return bytes.size() >= kTarBlock &&
         bytes.find_first_not_of('\0', bytes.size() - kTarBlock) == std::string_view::npos;
}

// When it cannot seek, libarchive skips an entry whose header is damaged, and stops at the first
// central directory. So the zip's end record must count the entries that were seen, and must lie at
// the offset that it states.
bool ends_whole_zip(const LibarchiveReader::Ending& ending, std::uint64_t entries) {
  constexpr std::size_t kRecord = 22;
  constexpr std::size_t kZip64Locator = 20;
  constexpr std::size_t kZip64Record = 56;
  constexpr std::uint32_t kTooMany = 0xffff;
  const std::string_view bytes = ending.bytes;
  const std::size_t record = bytes.rfind("PK\5\6");
  if (record == std::string_view::npos || record + kRecord > bytes.size()) return false;
  const auto number_at = [&](std::size_t at, std::size_t size) {
    std::uint32_t number = 0;
    while (size-- != 0) number = number << 8U | static_cast<unsigned char>(bytes[at + size]);
    return number;
  };
  const bool is_zip64 =
      record >= kZip64Locator && bytes.substr(record - kZip64Locator).starts_with("PK\6\7");
  const std::uint32_t stated_place =
      is_zip64 ? number_at(record - kZip64Locator + 8, 4) + kZip64Record + kZip64Locator
               : number_at(record + 12, 4) + number_at(record + 16, 4);
  const std::uint32_t stated_entries = number_at(record + 10, 2);
  return stated_place == static_cast<std::uint32_t>(ending.offset + record) &&
         (stated_entries == (entries & kTooMany) || stated_entries == kTooMany);
}

class MemberSource final : public ByteSource {
 public:
  MemberSource(ByteBuffer wrapped, std::string_view kind) : reader_(std::move(wrapped), kind) {
    if (is_zip()) {
      archive_read_support_format_zip_streamable(reader_.get());
    } else {
      archive_read_support_format_tar(reader_.get());
      archive_read_set_format_option(reader_.get(), "tar", "read_concatenated_archives", "1");
    }
    reader_.open();
    std::optional<std::string> first = next_file();
    if (!first) {
      check_ending();
      throw InputError(fmt::format("the {} archive holds no file", kind));
    }
    name_ = std::move(*first);
  }

  [[nodiscard]] const std::string& name() const { return name_; }

  std::size_t read(std::span<char> buffer) override {
    std::size_t count = reader_.read(buffer);
    if (count == 0) {  // libarchive 3.6 leaves out a hole at the end of a sparse file
      count = std::min<std::uint64_t>(sparse_bytes_left_, buffer.size());
      std::fill_n(buffer.begin(), count, '\0');
    }
    sparse_bytes_left_ -= std::min<std::uint64_t>(sparse_bytes_left_, count);
    if (count == 0) expect_no_other_file();
    return count;
  }

  void expect_no_other_file() {
    constexpr std::size_t kMostNames = 10;
    Words names{printable(name_)};
    while (names.size() <= kMostNames) {
      const std::optional<std::string> name = next_file();
      if (!name) break;
      names.push_back(printable(*name));
    }
    if (names.size() == 1) return check_ending();
    if (names.size() > kMostNames) names.back() = "and more";
    throw InputError(fmt::format(
        "the {} archive holds several files ({}); unpack it, or pipe one in: {} ARCHIVE FILE | "
        "poolbench COMMAND -",
        reader_.kind(), join(names), is_zip() ? "unzip -p" : "tar -xOf"));
  }

 private:
  [[nodiscard]] bool is_zip() const { return reader_.kind() == "zip"; }

  std::optional<std::string> next_file() {
    while (archive_entry* entry = reader_.next_entry()) {
      ++entries_;
      const char* spelled = archive_entry_pathname(entry);
      std::string path = to_utf8(spelled != nullptr ? spelled : "?");
      if (is_zip() && is_part_of_office_document(path)) refuse_spreadsheet();
      if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry) != nullptr ||
          is_macos_litter(path)) {
        continue;
      }
      if (archive_entry_sparse_count(entry) != 0) sparse_bytes_left_ = archive_entry_size(entry);
      return path;
    }
    return std::nullopt;
  }

  void check_ending() {
    const LibarchiveReader::Ending ending = reader_.finish();
    if (is_zip() ? ends_whole_zip(ending, entries_) : ends_whole_tar(ending)) return;
    fail_damaged(reader_.kind(), is_zip() ? "its directory does not match its files" : nullptr);
  }

  LibarchiveReader reader_;
  std::string name_;
  std::uint64_t entries_ = 0;
  std::uint64_t sparse_bytes_left_ = 0;
};

}  // namespace

std::string_view archive_kind_of(std::string_view head) {
  if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return "zip";
  if (is_tar_header(head)) return "tar";
  if (head.starts_with("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")) refuse_spreadsheet();
  for (const char* magic : {"\x04\x22\x4d\x18", "7z\xbc\xaf\x27\x1c", "Rar!\x1a\7", "PK\7\10"}) {
    if (head.starts_with(magic)) {
      throw InputError("it is packed with lz4, 7-Zip or RAR, or is a split zip; unpack it first");
    }
  }
  return "";
}

ArchiveMember only_member(ByteBuffer wrapped, std::string_view kind) {
  auto source = std::make_unique<MemberSource>(std::move(wrapped), kind);
  std::string name = source->name();
  return {std::move(name), ByteBuffer(std::move(source))};
}

void expect_one_member(ByteBuffer wrapped, std::string_view kind) {
  MemberSource(std::move(wrapped), kind).expect_no_other_file();
}

}  // namespace poolbench
