#include <fmt/format.h>

#include <algorithm>

#include "check/finding.hpp"
#include "output/text_table.hpp"
#include "trace/event_text.hpp"

namespace poolbench {
namespace {

std::string as_shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char byte) {
    return std::isalnum(byte) != 0 || std::string_view("+,-./:=_").find(byte) != std::string::npos;
  };
  if (std::all_of(text.begin(), text.end(), is_plain)) return text;
  std::string word = "'";
  for (const char byte : text) word += byte == '\'' ? "'\\''" : std::string(1, byte);
  return word + "'";
}

std::string event_line(const CheckScript::Event& event) {
  return std::to_string(index(event.page)) + kind_words(event.kind);
}

std::string breach_title(Breach breach) {
  switch (breach) {
    case Breach::kCrash: return "a crash";
    case Breach::kHang: return "a hang";
    case Breach::kNotRepeatable: return "not deterministic";
    case Breach::kBeatsOpt: return "better than opt";
    case Breach::kDiffers: return "another victim";
    default: return "a broken contract";
  }
}

std::string breach_place(const CheckState& state, const CheckScript& script) {
  if (state.stage == CheckState::Stage::kMaking) return "Before the first event";
  if (state.stage == CheckState::Stage::kEnding) return "After the last event";
  return fmt::format("At line {} ({})", state.event + 1,
                     event_line(script.events().at(state.event)));
}

std::string breach_advice(const CheckFinding& finding) {
  if (!finding.stands_alone) {
    return "The trace did not fail again in a fresh process: look for state that outlives a pool.";
  }
  if (finding.state.breach == Breach::kNotRepeatable) {
    return "Keep no state in globals, and draw random numbers only from the seed.";
  }
  if (finding.state.breach == Breach::kBeatsOpt) return "Does it write to the pool's frames?";
  if (finding.script.has(Action::kDelete)) {
    return "The trace has a delete: does remove() forget the frame?";
  }
  return "";
}

std::string replay_command(const CheckSubject& subject, const CheckFinding& finding,
                           const Words& plugins) {
  std::string policies = subject.policy.spec;
  if (finding.state.pass != CheckState::Pass::kFirst) {
    policies += "," + policy_of(subject, finding.state.pass).spec;
  }
  std::string command = "poolbench run - --format text --engine sim --explain";
  for (const std::string& plugin : plugins) command += " --plugin " + as_shell_word(plugin);
  command +=
      fmt::format(" --policy {} --frames {}", as_shell_word(policies), finding.script.frames());
  if (subject.seed != kDefaultSeed) command += fmt::format(" --seed {}", subject.seed);
  command += " <<'END'\n";
  for (const CheckScript::Event& event : finding.script.events())
    command += event_line(event) + "\n";
  return command + "END\n";
}

}  // namespace

std::string describe_finding(const CheckSubject& subject, const CheckFinding& finding,
                             const Words& plugins) {
  const CheckState& state = finding.state;
  // A comparison is about the subject; any other breach is the fault of the policy that ran.
  const bool is_comparison = state.breach >= Breach::kNotRepeatable;
  const PolicyChoice& culprit = is_comparison ? subject.policy : policy_of(subject, state.pass);
  std::string text = fmt::format("{}: FAILED: {}\n  {}, {} {}.\n", printable(subject.policy.spec),
                                 breach_title(state.breach), breach_place(state, finding.script),
                                 printable(culprit.spec), printable(state.cause.data()));
  const std::string advice = breach_advice(finding);
  if (!advice.empty()) text += "  " + advice + "\n";
  return text + fmt::format("  To replay it, with {} and {}:\n\n{}\n",
                            counted(finding.script.events().size(), "event"),
                            counted(finding.script.frames(), "frame"),
                            replay_command(subject, finding, plugins));
}

}  // namespace poolbench
