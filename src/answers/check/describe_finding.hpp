#pragma once

#include "answers/check/finding.hpp"
#include "base/words.hpp"

namespace poolbench {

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
