#include "sources/bytes/libarchive_reader.hpp"

#include <clocale>
#include <utility>

#include "base/words.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

// libarchive has no error codes for some causes, so its message has to be searched.
bool complaint_has(archive* reader, std::string_view words) {
  const char* complaint = archive_error_string(reader);
  return complaint != nullptr && lower(complaint).find(words) != std::string::npos;
}

}  // namespace

LibarchiveReader::LibarchiveReader(ByteBuffer wrapped, std::string_view kind)
    : wrapped_(std::move(wrapped)), kind_(kind) {
  if (!archive_) throw std::bad_alloc();
}

void LibarchiveReader::open() {
  const auto supply = [](archive*, void* owner, const void** block) -> la_ssize_t {
    auto& self = *static_cast<LibarchiveReader*>(owner);
    try {
      const std::string_view bytes = self.take_bytes();
      *block = bytes.data();
      return static_cast<la_ssize_t>(bytes.size());
    } catch (...) {
      self.failure_ = std::current_exception();
      return -1;
    }
  };
  if (archive_read_open(get(), this, nullptr, supply, nullptr) == ARCHIVE_OK) return;
  // fail() would query the archive, which crashes libarchive if it did not find the format.
  if (failure_) std::rethrow_exception(failure_);
  fail_damaged(kind_, archive_error_string(get()));
}

archive_entry* LibarchiveReader::next_entry() {
  // libarchive drops a name that the locale cannot spell.
  static const auto utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const auto before = uselocale(utf8);
  archive_entry* entry = nullptr;
  const int status = archive_read_next_header(get(), &entry);
  uselocale(before);

  if (failure_) fail();
  if (status == ARCHIVE_EOF) return nullptr;
  const bool has_odd_name = status == ARCHIVE_WARN && complaint_has(get(), "be converted");
  if (status != ARCHIVE_OK && !has_odd_name) fail();
  return entry;
}

std::size_t LibarchiveReader::read(std::span<char> buffer) {
  const la_ssize_t count = archive_read_data(get(), buffer.data(), buffer.size());
  if (count < 0 || failure_) fail();
  return static_cast<std::size_t>(count);
}

bool LibarchiveReader::has_unread_bytes() {
  const auto used = static_cast<std::uint64_t>(archive_filter_bytes(get(), -1));
  return used < wrapped_.offset() + wrapped_.peek().size();
}

LibarchiveReader::Ending LibarchiveReader::finish() {
  while (!take_bytes().empty()) {
  }
  return {latest_bytes_, wrapped_.offset() - latest_bytes_.size()};
}

std::string_view LibarchiveReader::take_bytes() {
  constexpr std::size_t kKept = std::size_t{128} << 10U;
  const std::string_view bytes = wrapped_.peek().substr(0, kKept);
  wrapped_.consume(bytes.size());
  if (latest_bytes_.size() > 4 * kKept) latest_bytes_.erase(0, latest_bytes_.size() - kKept);
  latest_bytes_ += bytes;
  return bytes;
}

void LibarchiveReader::fail() const {
  if (failure_) std::rethrow_exception(failure_);
  if (archive_read_has_encrypted_entries(get()) > 0) {
    throw InputError("the archive is encrypted; unpack it first");
  }
  if (complaint_has(get(), "unsupported zip compression")) {
    throw InputError("the archive is damaged, or has an unusual compression; unpack it first");
  }
  fail_damaged(kind_, archive_error_string(get()));
}

}  // namespace poolbench
