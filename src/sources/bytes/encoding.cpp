#include <iconv.h>

#include "poolbench/error.hpp"
#include "sources/bytes/byte_source.hpp"

namespace poolbench {
namespace {

class RecodedSource final : public ByteSource {
 public:
  RecodedSource(ByteBuffer wide, std::string_view encoding)
      : wide_(std::move(wide)),
        encoding_(encoding),
        converter_(iconv_open("UTF-8", encoding_.c_str())) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
      throw InputError("this system cannot decode " + encoding_);
    }
  }
  RecodedSource(const RecodedSource&) = delete;
  RecodedSource& operator=(const RecodedSource&) = delete;
  ~RecodedSource() override { iconv_close(converter_); }

  std::size_t read(std::span<char> buffer) override {
    if (pending_.empty()) convert_some();
    const std::size_t count = pending_.copy(buffer.data(), buffer.size());
    pending_.erase(0, count);
    return count;
  }

 private:
  void convert_some() {
    constexpr std::size_t kLongestCharacter = 4;
    const std::string_view wide = wide_.peek(kLongestCharacter);
    if (wide.empty()) return;
    pending_.resize(wide.size() * 2);
    char* from = const_cast<char*>(wide.data());
    char* to = pending_.data();
    std::size_t from_left = wide.size();
    std::size_t to_left = pending_.size();
    iconv(converter_, &from, &from_left, &to, &to_left);
    if (from_left == wide.size()) throw InputError("the " + encoding_ + " text is cut or damaged");
    wide_.consume(wide.size() - from_left);
    pending_.resize(pending_.size() - to_left);
  }

  ByteBuffer wide_;
  std::string encoding_;
  iconv_t converter_;
  std::string pending_;
};

// Text without a byte-order mark is UTF-16 if most 16-bit units are printable ASCII or line ends.
bool is_unmarked_utf16(std::string_view head, std::size_t low_byte) {
  const std::size_t units = std::min<std::size_t>(head.size() / 2, 512);
  std::size_t plain = 0;
  for (std::size_t unit = 0; unit < units; ++unit) {
    const char low = head[2 * unit + low_byte];
    const bool is_text = (low >= ' ' && low <= '~') || low == '\n' || low == '\r' || low == '\t';
    plain += is_text && head[2 * unit + 1 - low_byte] == 0 ? 1 : 0;
  }
  return units != 0 && plain * 4 > units * 3;
}

}  // namespace

std::string_view wide_encoding_of(std::string_view head) {
  using namespace std::string_view_literals;
  if (head.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (head.starts_with("\xff\xfe") || is_unmarked_utf16(head, 0)) return "UTF-16LE";
  if (head.starts_with("\xfe\xff") || is_unmarked_utf16(head, 1)) return "UTF-16BE";
  return "";
}

ByteBuffer as_utf8(ByteBuffer wide, std::string_view encoding) {
  return ByteBuffer(std::make_unique<RecodedSource>(std::move(wide), encoding));
}

}  // namespace poolbench
