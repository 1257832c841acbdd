// Makes a policy of a replacer that was written for a database course. See docs/students.md.
//
//     #include "buffer/lru_k_replacer.h"
//     #include "poolbench/course.hpp"
//     POOLBENCH_COURSE_REPLACER("mine", bustub::LRUKReplacer);
//
// The class is made from (frames, k), from (frames) or from nothing. With k, the policy has the
// parameter `k`, which is 2 unless a spec sets it. At the first eviction a second, small object
// is tried, to see that the first argument is not K; if it is, see KFirst.
//
// The class has one of two sets of calls:
//
//     RecordAccess(frame[, page][, access_type])   at every fetch, and then
//     SetEvictable(frame, false)
//     SetEvictable(frame, true)                    when the frame's last pin goes
//     Evict                                        when a page is needed and no frame is free
//     Remove(frame)                                when an unpinned page is deleted
//
//     Pin(frame)                                   at every fetch; without Remove, at a delete too
//     Unpin(frame[, hated])                        when the frame's last pin goes
//     Victim                                       when a page is needed and no frame is free
//
// The names may also be in camelCase or snake_case. Erase or RemoveFrame serves as Pin, Insert or
// AddFrame as Unpin, and PickVictim as Victim.
//
// Evict and Victim return the frame, as a number or a std::optional, or else store it through a
// pointer or a reference and return true.
//
// Hints arrive in two ways. An access type is Scan for hate, and Lookup or Get for love. `hated` is
// true if every unpin since the last Unpin was a hate. Either may instead be an enumeration with
// Love and Hate, kLove and kHate, or LOVE and HATE.
#pragma once

#include "poolbench/detail/course_adapter.hpp"
#include "poolbench/policy.hpp"

namespace poolbench {

/// For a class whose constructor takes (k) or (k, frames): name KFirst<Class> in its place.
template <class Class>
struct KFirst : Class {
  KFirst(std::size_t frames,
         std::size_t k) requires std::is_constructible_v<Class, std::size_t, std::size_t>
      : Class(k, frames) {}
  KFirst(std::size_t /*frames*/,
         std::size_t k) requires(!std::is_constructible_v<Class, std::size_t, std::size_t>)
      : Class(k) {}
};

}  // namespace poolbench

/// Registers the class under the name, as POOLBENCH_POLICY does. It may repeat in a file.
#define POOLBENCH_COURSE_REPLACER(name, ...)                                  \
  [[maybe_unused]] static const bool POOLBENCH_DETAIL_NUMBERED(__COUNTER__) = \
      ::poolbench::detail::add_policy<::poolbench::detail::CourseAdapter<name, __VA_ARGS__>>()
