#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

// A page's CRF is its sum of faded references. Every CRF decays at the same rate, so the order by
// log2(CRF) + lambda x time never changes. Ties go by the time of the last reference.
class Lrfu : public RankedReplacer<KeyPair> {
 public:
  static Description describe() {
    return {.name = "lrfu",
            .summary = "Evicts the lowest sum of references, each fading with age",
            .source = "Lee, Choi, Kim, Noh, Min, Cho and Kim, IEEE Transactions on Computers 2001",
            .variant = "No correlated period, and no history of evicted pages",
            .parameters = {real("lambda", 0.001, 0, 1,
                                "a reference of age x weighs 2^(-lambda x); 0 is lfu, 1 is lru",
                                Unit::kRate)}};
  }

  explicit Lrfu(const Setup& setup)
      : RankedReplacer(setup), lambda_(setup.arguments.real("lambda")), crf_(setup) {}

  void record_load(const Access& access) { rank(access, 1, 0); }
  void record_hit(const Access& access) {
    const auto age = static_cast<double>(access.time - ranking_.key(access.frame).second);
    if (lambda_ * age > kForgotten) return rank(access, 1, 0);
    const double crf = 1 + crf_[access.frame] * portable::exp2(-lambda_ * age);
    rank(access, crf, portable::log2(crf));
  }
  void prefetch_frame(FrameId frame) const {
    ranking_.prefetch(frame);
    crf_.prefetch(frame);
  }

 private:
  // A CRF is at most 2^53. After this many halvings, it is too small to change a sum with 1.
  static constexpr double kForgotten = 108;

  // A level is never negative, so its bits as an integer sort in the same order as the double.
  void rank(const Access& access, double crf, double log_of_crf) {
    crf_[access.frame] = crf;
    const double level = log_of_crf + lambda_ * static_cast<double>(access.time);
    ranking_.set(access.frame, {std::bit_cast<std::uint64_t>(level), access.time});
  }

  double lambda_;
  FrameArray<double> crf_;  // as of the last reference
};

POOLBENCH_POLICY(Lrfu);

}  // namespace
}  // namespace poolbench
