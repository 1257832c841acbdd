// Finds out at compile time which form each call of a course's replacer has, and makes the calls.
#pragma once

#include <algorithm>
#include <concepts>
#include <limits>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "poolbench/replacer.hpp"

#define POOLBENCH_DETAIL_JOINED(left, right) left##right
#define POOLBENCH_DETAIL_NUMBERED(number) POOLBENCH_DETAIL_JOINED(kCourseReplacerAdded, number)

namespace poolbench::detail {
namespace course {

template <std::size_t Size>
struct Name {
  constexpr Name(const char (&text)[Size]) { std::copy_n(text, Size, letters); }
  char letters[Size]{};
};

template <class T>
concept Number = std::integral<T> && !std::same_as<T, bool>;

/// An enumeration's value for a hint, or void if it has none.
template <class Enum>
constexpr auto value_for([[maybe_unused]] bool is_hated) {
  if constexpr (requires { Enum::Love, Enum::Hate; }) {
    return is_hated ? Enum::Hate : Enum::Love;
  } else if constexpr (requires { Enum::kLove, Enum::kHate; }) {
    return is_hated ? Enum::kHate : Enum::kLove;
  } else if constexpr (requires { Enum::LOVE, Enum::HATE; }) {
    return is_hated ? Enum::HATE : Enum::LOVE;
  } else if constexpr (requires { Enum::Lookup, Enum::Scan; }) {
    return is_hated ? Enum::Scan : Enum::Lookup;
  } else if constexpr (requires { Enum::Get, Enum::Scan; }) {
    return is_hated ? Enum::Scan : Enum::Get;
  }
}

template <class T>
concept HintEnum = std::is_enum_v<T> && std::same_as<decltype(value_for<T>(false)), T>;

// Each of these three converts only to the types that can hold it, so that a page cannot pass for
// an access type, nor the reverse.
struct Page {
  template <Number T>
  operator T() const {
    if (index(page) > static_cast<std::uint64_t>(std::numeric_limits<T>::max())) {
      throw PolicyError("its page ids cannot hold " + std::to_string(index(page)));
    }
    return static_cast<T>(index(page));
  }
  PageId page;
};

struct AccessType {
  template <HintEnum T>
  operator T() const {
    return value_for<T>(is_hated);
  }
  bool is_hated;
};

struct Hated {
  template <class T>
  requires std::integral<T> || HintEnum<T>
  operator T() const {
    if constexpr (HintEnum<T>) {
      return value_for<T>(is_hated);
    } else {
      return static_cast<T>(is_hated);
    }
  }
  bool is_hated;
};

/// Calls the first of those methods that the replacer has, and that takes the arguments.
template <class... Methods>
struct FirstOf {
  template <class... Arguments>
  requires(std::invocable<Methods, Arguments&...> || ...) auto operator()(
      Arguments&&... arguments) const {
    return call<Methods...>(arguments...);
  }

 private:
  template <class First, class... Rest>
  static auto call(auto&... arguments) {
    if constexpr (std::invocable<First, decltype(arguments)...>) {
      return First()(arguments...);
    } else {
      return call<Rest...>(arguments...);
    }
  }
};

namespace method {
#define POOLBENCH_DETAIL_METHOD(name)                                                           \
  struct name##_ {                                                                              \
    template <class Class, class... Rest>                                                       \
    auto operator()(Class& replacer, Rest&... rest) const -> decltype(replacer.name(rest...)) { \
      return replacer.name(rest...);                                                            \
    }                                                                                           \
  };
// NOLINTBEGIN(readability-identifier-naming): these are the courses' names
POOLBENCH_DETAIL_METHOD(RecordAccess)
POOLBENCH_DETAIL_METHOD(recordAccess)
POOLBENCH_DETAIL_METHOD(record_access)
POOLBENCH_DETAIL_METHOD(SetEvictable)
POOLBENCH_DETAIL_METHOD(setEvictable)
POOLBENCH_DETAIL_METHOD(set_evictable)
POOLBENCH_DETAIL_METHOD(Pin)
POOLBENCH_DETAIL_METHOD(pin)
POOLBENCH_DETAIL_METHOD(Erase)
POOLBENCH_DETAIL_METHOD(erase)
POOLBENCH_DETAIL_METHOD(RemoveFrame)
POOLBENCH_DETAIL_METHOD(Unpin)
POOLBENCH_DETAIL_METHOD(unpin)
POOLBENCH_DETAIL_METHOD(Insert)
POOLBENCH_DETAIL_METHOD(insert)
POOLBENCH_DETAIL_METHOD(AddFrame)
POOLBENCH_DETAIL_METHOD(Remove)
POOLBENCH_DETAIL_METHOD(remove)
POOLBENCH_DETAIL_METHOD(Evict)
POOLBENCH_DETAIL_METHOD(evict)
POOLBENCH_DETAIL_METHOD(Victim)
POOLBENCH_DETAIL_METHOD(victim)
POOLBENCH_DETAIL_METHOD(PickVictim)
POOLBENCH_DETAIL_METHOD(pickVictim)
POOLBENCH_DETAIL_METHOD(pick_victim)
// NOLINTEND(readability-identifier-naming)
#undef POOLBENCH_DETAIL_METHOD

using Record = FirstOf<RecordAccess_, recordAccess_, record_access_>;
using SetEvictable = FirstOf<SetEvictable_, setEvictable_, set_evictable_>;
using Pin = FirstOf<Pin_, pin_, Erase_, erase_, RemoveFrame_>;
using Unpin = FirstOf<Unpin_, unpin_, Insert_, insert_, AddFrame_>;
using Remove = FirstOf<Remove_, remove_>;
using Choose = FirstOf<Evict_, Victim_, evict_, victim_, PickVictim_, pickVictim_, pick_victim_>;
}  // namespace method

template <class Method, class Class, class... Rest>
concept Has = std::invocable<Method, Class&, Rest&...>;

/// -1, in any width, is the usual way to say that there is no victim.
template <Number T>
FrameId frame_numbered(T number) {
  if (number == static_cast<T>(-1)) return kNoFrame;
  if (static_cast<std::uint64_t>(number) >= index(kNoFrame)) {
    throw PolicyError("chose frame " + std::to_string(number) + " as its victim, which is unknown");
  }
  return FrameId{static_cast<std::uint32_t>(number)};
}

/// Calls an Evict or Victim that stores the frame in its argument, trying each type of id in turn.
template <class Class, class Id, class... OtherIds>
FrameId stored_victim(Class& replacer) {
  [[maybe_unused]] Id frame = static_cast<Id>(-1);
  if constexpr (Has<method::Choose, Class, Id*>) {
    Id* place = &frame;
    return method::Choose()(replacer, place) ? frame_numbered(frame) : kNoFrame;
  } else if constexpr (Has<method::Choose, Class, Id>) {
    return method::Choose()(replacer, frame) ? frame_numbered(frame) : kNoFrame;
  } else if constexpr (sizeof...(OtherIds) != 0) {
    return stored_victim<Class, OtherIds...>(replacer);
  } else {
    static_assert(
        sizeof(Class) == 0,
        "the replacer needs a public Evict or Victim that returns a frame, or that stores "
        "one through its only argument");
    return kNoFrame;
  }
}

template <class Class>
FrameId victim(Class& replacer) {
  if constexpr (!Has<method::Choose, Class>) {
    return stored_victim<Class, int, unsigned, long, unsigned long, long long, unsigned long long>(
        replacer);
  } else if constexpr (Number<decltype(method::Choose()(replacer))>) {
    return frame_numbered(method::Choose()(replacer));
  } else {
    const auto frame = method::Choose()(replacer);
    return frame ? frame_numbered(*frame) : kNoFrame;
  }
}

}  // namespace course

template <course::Name kName, class Class>
class CourseAdapter : public Replacer {
  using Record = course::method::Record;
  using SetEvictable = course::method::SetEvictable;
  using Pin = course::method::Pin;
  using Unpin = course::method::Unpin;
  using Remove = course::method::Remove;

 public:
  static Description describe() {
    Description about{.name = kName.letters,
                      .summary = "A replacer with a course's interface",
                      .uses_hints = kTakesAccessType || kTakesHated};
    if (kTakesK) about.parameters = {integer("k", 2, 1, 256, "its constructor's second argument")};
    return about;
  }

  explicit CourseAdapter(const Setup& setup)
      : Replacer(setup),
        replacer_(make(setup.frames.size(), kTakesK ? setup.arguments.integer("k") : 0)),
        is_loved_(kTakesHated ? setup.frames.size() : 0) {}

  void record_load(const Access& access) { record_hit(access); }

  void record_hit(const Access& access) { fetch(replacer_, access); }

  void record_unpin(FrameId frame, bool /*dirty*/, Hint hint) {
    if (kTakesHated && hint == Hint::kLove) is_loved_[index(frame)] = true;
  }

  void set_evictable(FrameId frame, bool evictable) {
    if (!evictable) return;  // record_hit() follows, and pins it
    release(replacer_, frame, kTakesHated && !is_loved_[index(frame)]);
    if (kTakesHated) is_loved_[index(frame)] = false;
  }

  FrameId evict(const Access& /*incoming*/) {
    const FrameId victim = course::victim(replacer_);
    if (!std::exchange(has_evicted_, true) && takes_frames_for_k()) {
      throw PolicyError(
          "the first argument of its constructor acts as K, and was given the number of frames; "
          "in POOLBENCH_COURSE_REPLACER, write poolbench::KFirst<Class> in place of the class");
    }
    return victim;
  }

  void remove([[maybe_unused]] FrameId frame) {
    if constexpr (course::Has<Remove, Class, int>) {
      Remove()(replacer_, id(frame));
    } else if constexpr (kIsPinning) {
      Pin()(replacer_, id(frame));
    } else {
      throw PolicyError("a page is deleted, and the replacer has no Remove(frame)");
    }
  }

 private:
  template <class... Rest>
  static constexpr bool kRecords = course::Has<Record, Class, int, Rest...>;
  // If RecordAccess can be called with the frame alone, its second number is not a page id.
  static constexpr bool kTakesPage = !kRecords<> && !kRecords<course::AccessType>;
  static constexpr bool kTakesAccessType =
      kTakesPage ? kRecords<course::Page, course::AccessType> : kRecords<course::AccessType>;
  static constexpr bool kIsRecording = course::Has<SetEvictable, Class, int, bool> &&
                                       (!kTakesPage || kTakesAccessType || kRecords<course::Page>);
  static constexpr bool kTakesHated =
      !kIsRecording && course::Has<Unpin, Class, int, course::Hated>;
  static constexpr bool kIsPinning = !kIsRecording && course::Has<Pin, Class, int> &&
                                     (kTakesHated || course::Has<Unpin, Class, int>);
  static_assert(kIsRecording || kIsPinning,
                "the replacer needs a public RecordAccess(frame[, page][, access_type]) and "
                "SetEvictable(frame, bool), or else Pin(frame) and Unpin(frame[, hated])");

  // A struct without a constructor would take the arguments as its first members.
  template <class... Sizes>
  static constexpr bool kIsMadeFrom =
      !std::is_aggregate_v<Class> && std::is_constructible_v<Class, Sizes...>;
  static constexpr bool kTakesK = kIsMadeFrom<std::size_t, std::size_t>;

  static Class make(std::size_t frames, [[maybe_unused]] std::size_t k) {
    if (frames > static_cast<std::size_t>(std::numeric_limits<int>::max())) {
      throw PolicyError("a course's replacer can have at most 2^31 - 1 frames");
    }
    if constexpr (kTakesK) {
      return Class(frames, k);
    } else if constexpr (kIsMadeFrom<std::size_t>) {
      return Class(frames);
    } else if constexpr (std::is_default_constructible_v<Class>) {
      return Class();
    } else {
      static_assert(sizeof(Class) == 0,
                    "the replacer needs a public constructor that takes (frames, k), (frames) or "
                    "nothing");
      throw PolicyError("unreachable");
    }
  }

  static int id(FrameId frame) { return static_cast<int>(index(frame)); }

  static void fetch(Class& replacer, const Access& access) {
    [[maybe_unused]] const course::Page page{access.page};
    [[maybe_unused]] const course::AccessType type{access.hint == Hint::kHate};
    if constexpr (kIsPinning) {
      Pin()(replacer, id(access.frame));
    } else if constexpr (kIsRecording) {
      if constexpr (kTakesPage && kTakesAccessType) {
        Record()(replacer, id(access.frame), page, type);
      } else if constexpr (kTakesPage) {
        Record()(replacer, id(access.frame), page);
      } else if constexpr (kTakesAccessType) {
        Record()(replacer, id(access.frame), type);
      } else {
        Record()(replacer, id(access.frame));
      }
      SetEvictable()(replacer, id(access.frame), false);
    }
  }

  static void release(Class& replacer, FrameId frame, [[maybe_unused]] bool is_hated) {
    if constexpr (kIsRecording) {
      SetEvictable()(replacer, id(frame), true);
    } else if constexpr (kTakesHated) {
      Unpin()(replacer, id(frame), course::Hated{is_hated});
    } else if constexpr (kIsPinning) {
      Unpin()(replacer, id(frame));
    }
  }

  // A type does not tell K from a number of frames, but behaviour does. In a new replacer, frame 0
  // is used some times and then frame 1 once. LRU-K evicts frame 0 until it has had K uses, so the
  // turn follows the argument only if that is K. It is tried at the first eviction, when these
  // calls are known to work, and often enough that a random replacer does not pass by luck.
  static bool takes_frames_for_k() try {
    const auto victim_after = [](std::size_t argument, std::size_t uses) {
      Class replacer = make(argument, 64);
      for (std::size_t use = 0; use <= uses; ++use) {
        const std::uint32_t number = use == uses ? 1 : 0;
        fetch(replacer, {.frame = FrameId{number}, .page = PageId{number}, .time = use + 1});
        release(replacer, FrameId{number}, false);
      }
      return index(course::victim(replacer));
    };
    if (!kTakesK && !kIsMadeFrom<std::size_t>) return false;
    for (std::size_t argument = 4; argument < 64; argument += 4) {
      if (victim_after(argument, argument + 1) != 1 || victim_after(argument, argument - 2) != 0) {
        return false;
      }
    }
    return true;
  } catch (const std::exception&) {
    return false;
  }

  Class replacer_;
  bool has_evicted_ = false;
  std::vector<bool> is_loved_;  // whether an unpin since the frame's last Unpin was a love
};

}  // namespace poolbench::detail
