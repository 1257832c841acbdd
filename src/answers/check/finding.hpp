// Runs a check in a child process, and finds another policy that a failing subject behaves like.
#pragma once

#include "answers/check/contract.hpp"
#include "base/words.hpp"

namespace poolbench {

struct CheckEffort {
  std::uint64_t scripts = 0;  ///< how many scripts to run, from the start of the seed's series
  double seconds = 0;         ///< see ChildOptions
};

/// How a check ended, and on what.
struct CheckFinding {
  CheckState state;
  std::optional<CheckScript> script{};  ///< the shortest that was found to show the breach
  bool stands_alone = true;             ///< whether the script fails in a fresh process too
  std::optional<CheckTrace> trace{};
  Words settings{};  ///< with which it passed too: "k=1/3/5"

  [[nodiscard]] bool has_passed() const { return state.breach == Breach::kNone; }
};

CheckFinding check_on_scripts(const CheckSubject& subject, const CheckEffort& effort);
CheckFinding check_on_trace(const CheckSubject& subject, const CheckTrace& trace, double seconds);

/// A policy that the subject equals, when it does not equal the one that was named.
struct Likeness {
  std::string spec;
  Omissions omits;      ///< what the scripts must go without, for the victims to be the same
  std::string meaning;  ///< for a known variant; otherwise empty
};

/// Tries the variants that courses teach and every built-in policy, and then whether the
/// difference needs hints, deletes or pins. A likeness holds on the finding's trace too, unless
/// that has the pins or deletes that are left out.
std::optional<Likeness> find_likeness(const CheckSubject& subject, const CheckFinding& finding,
                                      const CheckEffort& effort);

/// The script in the text format.
std::string script_text(const CheckScript& script);

/// A shell command that replays the finding's script. It holds the script if that is short or
/// `saved_as` is "-", and otherwise names the file `saved_as`, or says how to get one.
std::string describe_replay(const CheckSubject& subject, const CheckFinding& finding,
                            const Words& plugins, const std::string& saved_as);

/// Where the breach is, and what it is.
std::string describe_breach(const CheckSubject& subject, const CheckFinding& finding);

/// The verdict, whose last line says whether the policy passed.
std::string describe_verdict(const CheckSubject& subject, const CheckFinding& finding,
                             const std::optional<Likeness>& likeness, std::uint64_t scripts);

}  // namespace poolbench
