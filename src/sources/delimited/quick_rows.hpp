#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace poolbench {

/// A line's fields as they are spelled, with any quotes and spaces.
class QuickRow {
 public:
  QuickRow(const char* text, const std::uint32_t* bounds) : text_(text), bounds_(bounds) {}

  /// The fields from `first` to `last`, with the separators between them.
  [[nodiscard, gnu::always_inline]] std::string_view fields(std::size_t first,
                                                            std::size_t last) const {
    return between(bounds_[kFirstField + first], bounds_[kFirstField + last + 1]);
  }
  [[gnu::always_inline]] std::string_view operator[](std::size_t at) const {
    return fields(at, at);
  }
  [[nodiscard]] std::string_view line() const {
    return between(bounds_[kFirstField], bounds_[kEnd]);
  }

 private:
  friend class QuickRows;
  // bounds_[kEnd] is one past the line's end. From kFirstField on come the starts of the fields.
  static constexpr std::size_t kEnd = 0;
  static constexpr std::size_t kFirstField = 1;

  [[nodiscard]] std::string_view between(std::uint32_t start, std::uint32_t next) const {
    return {text_ + start, next - start - 1};
  }

  const char* text_;
  const std::uint32_t* bounds_;
};

enum class Instructions : std::uint8_t { kAvx2, kSse2, kPortable };

/// The instruction sets that this processor has, quickest first.
std::vector<Instructions> usable_instructions();

/// Splits lines where Fields would, as long as they are simple.
class QuickRows {
 public:
  static constexpr std::size_t kMostRows = 64;
  static constexpr std::uint32_t kLongestLine = 1024;

  /// A row has `width` fields. With `may_be_wider` it may have more, which cannot be looked at.
  QuickRows(char separator, std::size_t width, bool may_be_wider,
            Instructions instructions = usable_instructions().front());

  /// Splits up to `most` lines, and returns how many. It stops at a line that is long, has another
  /// width, or is not simple. The text must end in a newline, followed by ByteBuffer::kSlack bytes.
  std::size_t split(std::string_view text, std::size_t most);

  /// The rows that were split last. A loop can keep it in registers.
  struct View {
    const char* text;
    const std::uint32_t* bounds;
    std::size_t stride;

    QuickRow operator[](std::size_t row) const { return {text, bounds + row * stride}; }
  };
  [[nodiscard]] View view() const { return {text_, bounds_.data(), stride_}; }
  QuickRow operator[](std::size_t row) const { return view()[row]; }
  /// The length of that many rows, with their line ends.
  [[nodiscard]] std::size_t bytes_in(std::size_t rows) const {
    return bounds_[rows * stride_ + QuickRow::kFirstField];
  }

 private:
  template <auto kMark>
  std::size_t split_with(std::string_view text, std::size_t most);
  std::size_t split_with_avx2(std::string_view text, std::size_t most);

  char separator_;
  std::size_t width_;
  bool may_be_wider_;
  Instructions instructions_;
  std::size_t stride_;
  std::vector<std::uint32_t> bounds_;
  const char* text_ = nullptr;
};

}  // namespace poolbench
