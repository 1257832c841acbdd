#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/events.hpp"
#include "input/decimal.hpp"

namespace poolbench {

/// The cells of a row that are no numbers, such as its operation and volume, byte for byte.
class Label {
 public:
  /// `high_half` is of the block, since it is part of what names a volume's keys.
  void start(std::uint64_t high_half) {
    hash_ = words_[0] = high_half;
    size_ = 1;
  }

  /// Takes the byte after the cells too, which keeps parts apart. False if the label is too long.
  [[gnu::always_inline]] bool add(std::string_view cells) {
    for (std::size_t at = 0; at <= cells.size(); at += kStep) {
      if (size_ == words_.size()) return false;
      const char* mask = &kMasks[kStep - std::min(cells.size() + 1 - at, kStep)];
      const TextWord low = words_[size_++] = word_at(cells.data() + at) & word_at(mask);
      const TextWord high = words_[size_++] = word_at(cells.data() + at + 8) & word_at(mask + 8);
      hash_ = (hash_ + low) * 0x9e3779b97f4a7c15U + high * 0xbf58476d1ce4e5b9U;
      hash_ ^= hash_ >> 32U;
    }
    return true;
  }

  [[nodiscard]] std::uint64_t high_half() const { return words_[0]; }
  [[nodiscard]] std::uint64_t hash() const { return hash_ * 0x94d049bb133111ebU >> 32U; }
  bool operator==(const Label& other) const {
    std::uint64_t differences = size_ ^ other.size_;
    for (std::size_t at = 0; at < size_; ++at) differences |= words_[at] ^ other.words_[at];
    return differences == 0;
  }

 private:
  static constexpr std::size_t kStep = 2 * sizeof(TextWord);
  static constexpr std::array<char, 2 * kStep> kMasks = [] {
    std::array<char, 2 * kStep> masks{};
    for (std::size_t at = 0; at < kStep; ++at) masks[at] = '\xff';
    return masks;
  }();

  std::uint64_t hash_ = 0;
  std::size_t size_ = 0;
  std::array<std::uint64_t, 11> words_{};
};

/// What labels were found to mean.
class LabelMemory {
 public:
  struct Entry {
    std::uint64_t first_key = 0;  ///< of its volume
    EventKind kind;
    Label label;
  };

  /// Null if it is new.
  [[nodiscard]] const Entry* find(const Label& label) const {
    const std::uint16_t number = slots_[slot_of(label)];
    return number == 0 ? nullptr : &entries_[number - 1];
  }

  /// Of a new label. Past so many, it is not kept.
  void add(const Entry& entry) {
    if (entries_.size() == UINT16_MAX) return;
    entries_.push_back(entry);
    std::size_t placed = entries_.size() - 1;
    if (8 * entries_.size() > slots_.size()) {
      slots_.assign(2 * slots_.size(), 0);
      placed = 0;
    }
    for (; placed < entries_.size(); ++placed) slots_[slot_of(entries_[placed].label)] = placed + 1;
  }

 private:
  [[nodiscard]] std::size_t slot_of(const Label& label) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = label.hash() & mask;
    while (slots_[at] != 0 && !(label == entries_[slots_[at] - 1].label)) at = (at + 1) & mask;
    return at;
  }

  std::vector<Entry> entries_;
  std::vector<std::uint16_t> slots_ = std::vector<std::uint16_t>(1024);  // an entry's number plus 1
};

}  // namespace poolbench
