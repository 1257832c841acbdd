// Finds out at compile time which form each call of a course's replacer has, and makes the calls.
#pragma once

#include <algorithm>
#include <concepts>
#include <limits>
#include <string>
#include <type_traits>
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

template <class Class, class... Rest>
concept Records = requires(Class& replacer, Rest... rest) {
  replacer.RecordAccess(0, rest...);
};
template <class Class, class... Rest>
concept Unpins = requires(Class& replacer, Rest... rest) {
  replacer.Unpin(0, rest...);
};
template <class Class>
concept Removes = requires(Class& replacer) {
  replacer.Remove(0);
};
template <class Class>
concept SetsEvictable = requires(Class& replacer) {
  replacer.SetEvictable(0, true);
};
template <class Class>
concept Pins = requires(Class& replacer) {
  replacer.Pin(0);
};

/// Evict or Victim, whichever the class has.
template <class Class, class... Place>
requires requires(Class& replacer, Place&... place) { replacer.Evict(place...); }
auto choose(Class& replacer, Place&... place) { return replacer.Evict(place...); }

template <class Class, class... Place>
requires requires(Class& replacer, Place&... place) {
  replacer.Victim(place...);
  requires !requires { replacer.Evict(place...); };
}
auto choose(Class& replacer, Place&... place) { return replacer.Victim(place...); }

template <class Class, class... Place>
concept Chooses = requires(Class& replacer, Place&... place) {
  course::choose(replacer, place...);
};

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
  if constexpr (Chooses<Class, Id*>) {
    Id* place = &frame;
    return course::choose(replacer, place) ? frame_numbered(frame) : kNoFrame;
  } else if constexpr (Chooses<Class, Id>) {
    return course::choose(replacer, frame) ? frame_numbered(frame) : kNoFrame;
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
  if constexpr (!Chooses<Class>) {
    return stored_victim<Class, int, unsigned, long, unsigned long, long long, unsigned long long>(
        replacer);
  } else if constexpr (Number<decltype(course::choose(replacer))>) {
    return frame_numbered(course::choose(replacer));
  } else {
    const auto frame = course::choose(replacer);
    return frame ? frame_numbered(*frame) : kNoFrame;
  }
}

}  // namespace course

template <course::Name kName, class Class>
class CourseAdapter : public Replacer {
 public:
  static Description describe() {
    Description about{.name = kName.letters,
                      .summary = "A replacer with a course's interface",
                      .uses_hints = kTakesAccessType || kTakesHated};
    if (kTakesK) about.parameters = {integer("k", 2, 1, 256, "its constructor's second argument")};
    return about;
  }

  explicit CourseAdapter(const Setup& setup)
      : Replacer(setup), replacer_(make(setup)), is_loved_(kTakesHated ? setup.frames.size() : 0) {}

  void record_load(const Access& access) { record_hit(access); }

  void record_hit(const Access& access) {
    if constexpr (kIsRecording) {
      record_access(access);
      replacer_.SetEvictable(id(access.frame), false);
    } else if constexpr (kIsPinning) {
      replacer_.Pin(id(access.frame));
    }
  }

  void record_unpin(FrameId frame, bool /*dirty*/, Hint hint) {
    if (kTakesHated && hint == Hint::kLove) is_loved_[index(frame)] = true;
  }

  void set_evictable(FrameId frame, bool evictable) {
    if (!evictable) return;  // record_hit() follows, and pins it
    if constexpr (kIsRecording) {
      replacer_.SetEvictable(id(frame), true);
    } else if constexpr (kTakesHated) {
      replacer_.Unpin(id(frame), course::Hated{!is_loved_[index(frame)]});
      is_loved_[index(frame)] = false;
    } else if constexpr (kIsPinning) {
      replacer_.Unpin(id(frame));
    }
  }

  FrameId evict(const Access& /*incoming*/) { return course::victim(replacer_); }

  void remove([[maybe_unused]] FrameId frame) {
    if constexpr (course::Removes<Class>) {
      replacer_.Remove(id(frame));
    } else if constexpr (kIsPinning) {
      replacer_.Pin(id(frame));
    } else {
      throw PolicyError("a page is deleted, and the replacer has no Remove(frame)");
    }
  }

 private:
  template <class... Rest>
  static constexpr bool kRecords = course::Records<Class, Rest...>;
  // If RecordAccess can be called with the frame alone, its second number is not a page id.
  static constexpr bool kTakesPage = !kRecords<> && !kRecords<course::AccessType>;
  static constexpr bool kTakesAccessType =
      kTakesPage ? kRecords<course::Page, course::AccessType> : kRecords<course::AccessType>;
  static constexpr bool kIsRecording =
      course::SetsEvictable<Class> && (!kTakesPage || kTakesAccessType || kRecords<course::Page>);
  static constexpr bool kTakesHated = !kIsRecording && course::Unpins<Class, course::Hated>;
  static constexpr bool kIsPinning =
      !kIsRecording && course::Pins<Class> && (kTakesHated || course::Unpins<Class>);
  static_assert(kIsRecording || kIsPinning,
                "the replacer needs a public RecordAccess(frame[, page][, access_type]) and "
                "SetEvictable(frame, bool), or else Pin(frame) and Unpin(frame[, hated])");

  // A struct without a constructor would take the arguments as its first members.
  template <class... Sizes>
  static constexpr bool kIsMadeFrom =
      !std::is_aggregate_v<Class> && std::is_constructible_v<Class, Sizes...>;
  static constexpr bool kTakesK = kIsMadeFrom<std::size_t, std::size_t>;

  static Class make(const Setup& setup) {
    const std::size_t frames = setup.frames.size();
    if (frames > static_cast<std::size_t>(std::numeric_limits<int>::max())) {
      throw PolicyError("a course's replacer can have at most 2^31 - 1 frames");
    }
    if constexpr (kTakesK) {
      return Class(frames, static_cast<std::size_t>(setup.arguments.integer("k")));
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

  void record_access(const Access& access) {
    [[maybe_unused]] const course::Page page{access.page};
    [[maybe_unused]] const course::AccessType type{access.hint == Hint::kHate};
    if constexpr (kTakesPage && kTakesAccessType) {
      replacer_.RecordAccess(id(access.frame), page, type);
    } else if constexpr (kTakesPage) {
      replacer_.RecordAccess(id(access.frame), page);
    } else if constexpr (kTakesAccessType) {
      replacer_.RecordAccess(id(access.frame), type);
    } else {
      replacer_.RecordAccess(id(access.frame));
    }
  }

  Class replacer_;
  std::vector<bool> is_loved_;  // whether an unpin since the frame's last Unpin was a love
};

}  // namespace poolbench::detail
