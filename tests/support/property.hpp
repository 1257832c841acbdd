// The tests' one door to RapidCheck, whose headers are slow to compile.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <stdexcept>
#include <string>

#include "tests/support/script.hpp"

namespace poolbench::test {

/// Tries the property, which fails by throwing, on seeded scripts. A failure shows a shrunk
/// script. RC_PARAMS="seed=N max_success=N" explores further.
testing::AssertionResult holds_for_scripts(const Shape& shape,
                                           const std::function<void(const Script&)>& property);

inline void require(bool holds, const char* claim) {
  if (!holds) throw std::logic_error(std::string("not true: ") + claim);
}

/// What the action throws, or nothing.
template <class Exception, class Action>
std::string message_of(Action action) {
  try {
    action();
  } catch (const Exception& exception) {
    return exception.what();
  }
  return "";
}

template <class Exception, class Action>
bool throws(Action action) {
  return !message_of<Exception>(action).empty();
}

}  // namespace poolbench::test
