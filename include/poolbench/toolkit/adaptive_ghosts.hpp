#pragma once

#include <algorithm>

#include "poolbench/toolkit/ghost_list.hpp"

namespace poolbench {

/// What ARC and CAR share: the ghost lists B1 and B2, and p, the size that T1 aims for.
class AdaptiveGhosts {
 public:
  explicit AdaptiveGhosts(const Setup& setup) : b1_(setup), b2_(setup), c_(setup.frames.size()) {}

  [[nodiscard]] double p() const { return p_; }
  [[nodiscard]] const GhostList& b1() const { return b1_; }
  [[nodiscard]] const GhostList& b2() const { return b2_; }
  [[nodiscard]] bool in_b2(PageId page) const { return b2_.contains(page); }
  [[nodiscard]] std::size_t size() const { return b1_.size() + b2_.size(); }

  /// Moves p towards the list that has a ghost of the page, if one has.
  void adapt(PageId page) {
    const auto b1 = static_cast<double>(b1_.size());
    const auto b2 = static_cast<double>(b2_.size());
    if (b1_.contains(page)) {
      p_ = std::min(p_ + std::max(b2 / b1, 1.0), static_cast<double>(c_));
    } else if (b2_.contains(page)) {
      p_ = std::max(p_ - std::max(b1 / b2, 1.0), 0.0);
    }
  }

  void remember(PageId page, bool from_t1) { (from_t1 ? b1_ : b2_).push(page); }
  /// Drops the page's ghost, and says whether it had one.
  bool forget(PageId page) { return b1_.erase(page) || b2_.erase(page); }

  /// Keeps |T1| + |B1| <= c, and the four lists together <= 2c.
  void trim(std::size_t t1, std::size_t t2) {
    b1_.trim(c_ - t1);
    b2_.trim(2 * c_ - t1 - t2 - b1_.size());
  }

  void prefetch(PageId page) const {
    b1_.prefetch(page);
    b2_.prefetch(page);
  }

 private:
  GhostList b1_;
  GhostList b2_;
  std::size_t c_;
  double p_ = 0;
};

}  // namespace poolbench
