#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "base/eight_bytes.hpp"
#include "base/events.hpp"

namespace poolbench {

/// Remembers what each label means. A label is the exact bytes of a row's fields other than its
/// numbers, such as its operation and volume, together with a 32-bit tag.
///
/// It is a trie whose steps take 16 bytes, so most labels are one key of a fixed size.
class LabelMemory {
 public:
  /// A label, or the start of one.
  enum class Prefix : std::uint32_t { kNotKept, kEmpty };

  struct Meaning {
    std::uint64_t first_key = 0;  ///< the first key of the label's volume, for its tag
    EventKind kind;
    bool is_known = false;
  };

  /// Appends fields to a label, with the byte after them, which keeps them apart from the next.
  [[gnu::always_inline]] Prefix extended(Prefix prefix, std::string_view fields,
                                         std::uint32_t tag) {
    if (fields.size() >= kStep) [[unlikely]] {
      return extended_in_steps(prefix, fields, tag);
    }
    return step(prefix, tag, fields.data(), fields.size() + 1);
  }

  [[nodiscard]] const Meaning& meaning(Prefix label) const {
    return nodes_[static_cast<std::size_t>(label)].meaning;
  }

  /// Does nothing for kNotKept, which new labels get once the memory is full.
  void learn(Prefix label, std::uint64_t first_key, EventKind kind) {
    if (label != Prefix::kNotKept)
      nodes_[static_cast<std::size_t>(label)].meaning = {first_key, kind, true};
  }

 private:
  static constexpr std::size_t kStep = 2 * sizeof(TextWord);
  static constexpr std::size_t kFirstAdded = 2;

  struct Key {
    std::uint64_t tag_and_prefix = 0;
    TextWord low = 0;
    TextWord high = 0;

    bool operator==(const Key&) const = default;
  };
  struct Node {
    Key key;
    Meaning meaning;
  };

  [[gnu::always_inline]] Prefix step(Prefix prefix, std::uint64_t tag, const char* bytes,
                                     std::size_t count) {
    const char* mask = mask_of_first(count);
    const Key key{tag << 32U | static_cast<std::uint64_t>(prefix), word_at(bytes) & word_at(mask),
                  word_at(bytes + 8) & word_at(mask + 8)};
    const std::uint16_t node = slots_[slot_of(key)];
    if (node == 0) [[unlikely]] {
      return add({key.tag_and_prefix, key.low, key.high});  // a copy, so `key` stays in registers
    }
    return Prefix{node};
  }

  [[gnu::noinline]] Prefix extended_in_steps(Prefix prefix, std::string_view fields,
                                             std::uint32_t tag) {
    for (; fields.size() >= kStep; fields.remove_prefix(kStep)) {
      prefix = step(prefix, tag, fields.data(), kStep);
    }
    return step(prefix, tag, fields.data(), fields.size() + 1);
  }

  [[nodiscard, gnu::always_inline]] std::size_t slot_of(const Key& key) const {
    constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15U;
    std::size_t at = (((key.tag_and_prefix * kOdd ^ key.high) * kOdd ^ key.low) * kOdd) >> shift_;
    while (slots_[at] != 0 && nodes_[slots_[at]].key != key) {
      at = (at + 1) & (slots_.size() - 1);
    }
    return at;
  }

  [[gnu::noinline]] Prefix add(const Key& key) {
    if (nodes_.size() > UINT16_MAX) return Prefix::kNotKept;
    nodes_.push_back({key, {}});
    std::size_t placed = nodes_.size() - 1;
    if (8 * nodes_.size() > slots_.size()) {
      slots_.assign(2 * slots_.size(), 0);
      --shift_;
      placed = kFirstAdded;
    }
    for (; placed < nodes_.size(); ++placed) slots_[slot_of(nodes_[placed].key)] = placed;
    return static_cast<Prefix>(nodes_.size() - 1);
  }

  std::vector<Node> nodes_ = std::vector<Node>(kFirstAdded);
  unsigned shift_ = 54;  // 64 - log2(slots), stored so that a lookup need not work it out
  std::vector<std::uint16_t> slots_ = std::vector<std::uint16_t>(std::size_t{1} << (64 - shift_));
};

}  // namespace poolbench
