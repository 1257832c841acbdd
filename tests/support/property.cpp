#include "tests/support/property.hpp"

#include <rapidcheck.h>

#include <cstdlib>
#include <sstream>

namespace poolbench::test {

void showValue(const Script& script, std::ostream& out) { out << script.text(); }

namespace {

// Cuts out halves, then quarters, and so on. RapidCheck's removeChunks tries every range, which
// can take minutes.
rc::Seq<Script> shorter_scripts(const Script& script) {
  using Cut = std::pair<std::size_t, std::size_t>;
  std::vector<Cut> cuts;
  for (std::size_t length = script.steps.size() / 2; length > 0; length /= 2) {
    for (std::size_t end = script.steps.size(); end >= length; end -= length) {
      cuts.emplace_back(end - length, end);
    }
  }
  return rc::seq::map(rc::seq::fromContainer(std::move(cuts)), [script](const Cut& cut) {
    Script shorter = script;
    shorter.steps.erase(shorter.steps.begin() + cut.first, shorter.steps.begin() + cut.second);
    shorter.annotate();
    return shorter;
  });
}

rc::Gen<Script> scripts(const Shape& shape) {
  return [shape](rc::Random random, int /*size*/) {
    const auto frames = static_cast<std::uint32_t>(
        shape.least_frames + random.next() % (shape.most_frames - shape.least_frames + 1));
    return rc::shrinkable::shrinkRecur(random_script(shape, frames, random.next()),
                                       &shorter_scripts);
  };
}

}  // namespace

testing::AssertionResult holds_for_scripts(const Shape& shape,
                                           const std::function<void(const Script&)>& property) {
  constexpr std::uint32_t kLongestToShrink = 500;  // shrinking is cubic at worst
  rc::detail::TestParams params{.seed = kDefaultSeed, .maxSuccess = shape.cases};
  if (const char* every = std::getenv("POOLBENCH_TEST_EVERY")) {
    params.maxSuccess = (shape.cases - 1) / std::stoi(every) + 1;
  }
  if (std::getenv("RC_PARAMS") != nullptr) params = rc::detail::configuration().testParams;
  params.disableShrinking |= shape.steps > kLongestToShrink;

  const rc::detail::TestResult result = rc::detail::checkTestable(
      [&] { property(*scripts(shape)); }, rc::detail::TestMetadata{}, params);
  if (result.is<rc::detail::SuccessResult>()) return testing::AssertionSuccess();
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  return testing::AssertionFailure() << message.str();
}

}  // namespace poolbench::test
