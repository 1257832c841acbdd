// The one header that a policy includes. POOLBENCH_POLICY(Class) registers the class as built in
// when the file is in policies/, and exports it through the C ABI when it is built as a plugin.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "poolbench/replacer.hpp"
#include "poolbench/toolkit/adaptive_ghosts.hpp"
#include "poolbench/toolkit/arrays.hpp"
#include "poolbench/toolkit/clock_hand.hpp"
#include "poolbench/toolkit/frame_queues.hpp"
#include "poolbench/toolkit/ghost_list.hpp"
#include "poolbench/toolkit/hit_counts.hpp"
#include "poolbench/toolkit/portable_math.hpp"
#include "poolbench/toolkit/random.hpp"
#include "poolbench/toolkit/ranking.hpp"
#include "poolbench/toolkit/recency_log.hpp"
#include "poolbench/toolkit/state_text.hpp"

// For a built-in policy, the build supplies a detail::add_policy of its own.
#ifndef POOLBENCH_BUILTIN
#include "poolbench/detail/plugin_export.hpp"
#endif

#define POOLBENCH_POLICY(Class) \
  [[maybe_unused]] static const bool k##Class##Added = ::poolbench::detail::add_policy<Class>()
