#pragma once

#include <cstddef>
#include <unordered_map>
#include <utility>

namespace poolbench {

/// A map for keys that fall out of use without notice. It keeps at least the `kept` keys that were
/// used last, and at most twice as many.
template <class Key, class Value>
class RecentMap {
 public:
  explicit RecentMap(std::size_t kept) : kept_(kept) {}

  /// A new or forgotten key has a default value. The reference lasts until the next call.
  Value& operator[](const Key& key) {
    if (const auto found = newer_.find(key); found != newer_.end()) return found->second;
    auto earlier = older_.extract(key);
    if (newer_.size() >= kept_) older_ = std::exchange(newer_, {});
    return earlier ? newer_.insert(std::move(earlier)).position->second : newer_[key];
  }

 private:
  std::size_t kept_;
  std::unordered_map<Key, Value> newer_;
  std::unordered_map<Key, Value> older_;
};

}  // namespace poolbench
