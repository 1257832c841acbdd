#include "sources/bytes/input.hpp"

namespace poolbench {
namespace {

class WholeLineSource final : public ByteSource {
 public:
  explicit WholeLineSource(ByteBuffer text) : text_(std::move(text)) {}

  std::size_t read(std::span<char> buffer) override {
    for (std::size_t wanted = 1; whole_ == 0;) {
      const std::string_view all = text_.peek(wanted);
      const std::string_view text = all.substr(0, all.find('\0'));
      whole_ = text.size() > Input::kLongestLine ? text.size() : text.rfind('\n') + 1;
      if (whole_ == 0 && text.size() < std::max(wanted, all.size())) return 0;
      wanted = text.size() + 1;
    }
    const std::size_t count = text_.peek().copy(buffer.data(), std::min(buffer.size(), whole_));
    text_.consume(count);
    whole_ -= count;
    return count;
  }

 private:
  ByteBuffer text_;
  std::size_t whole_ = 0;  // of the buffered bytes
};

}  // namespace

ByteBuffer whole_lines(ByteBuffer text) {
  return ByteBuffer(std::make_unique<WholeLineSource>(std::move(text)));
}

}  // namespace poolbench
