#include "answers/check/finding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "base/wording.hpp"
#include "os/console.hpp"
#include "sources/loading/read_trace.hpp"
#include "trace/event_text.hpp"

namespace poolbench {
namespace {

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

// Describes a finding's events as the user knows them: a script's by line, a trace's by reference.
class Recount {
 public:
  Recount(const CheckSubject& subject, const CheckFinding& finding)
      : state_(finding.state),
        trace_(finding.trace ? finding.trace->trace : nullptr),
        keys_(trace_ != nullptr ? trace_->keys.load() : PageKeys()) {
    std::size_t at = 0;
    const auto take = [&](PageId page, EventKind kind) {
      if (at <= state_.event) note(at, page, subject.omits.hints ? kind.with(Hint::kLove) : kind);
      ++at;
    };
    if (trace_ != nullptr) for_each_event(trace_->events, take);
    if (!finding.script) return;
    for (const auto& [page, kind] : finding.script->events()) take(page, kind);
  }

  [[nodiscard]] std::string place() const {
    if (state_.stage == CheckState::Stage::kMaking) return "Before the first event";
    if (state_.stage == CheckState::Stage::kEnding) return "After the last event";
    const char* unit = kind_.is_reference() ? "At reference" : "After reference";
    return fmt::format("{} {} ({}{})", trace_ == nullptr ? "At line" : unit, number_, label(page_),
                       kind_words(kind_));
  }

  [[nodiscard]] std::string victim(std::size_t side) const {
    const PageId page = state_.victims.at(side).page;
    return page == kNoPage ? "nothing" : "page " + label(page);
  }

  [[nodiscard]] std::string past_of_victim(std::size_t side) const {
    if (state_.victims.at(side).page == kNoPage) return "";
    const Past& past = pasts_.at(side);
    return fmt::format("  {}: last loaded at {}; used at {}{}\n", victim(side), past.loaded_at,
                       past.is_cut ? "..., " : "", join({past.uses.begin(), past.uses.end()}));
  }

 private:
  static constexpr std::size_t kUsesShown = 8;
  struct Past {
    std::uint64_t loaded_at = 0;
    std::deque<std::string> uses;
    bool is_cut = false;
  };

  void note(std::size_t at, PageId page, EventKind kind) {
    const bool has_number = trace_ == nullptr || kind.is_reference();
    number_ += has_number ? 1 : 0;
    page_ = page;
    kind_ = kind;
    for (std::size_t side = 0; side < pasts_.size(); ++side) {
      if (page != state_.victims.at(side).page) continue;
      Past& past = pasts_.at(side);
      if (at == state_.victims.at(side).loaded_at) past.loaded_at = number_;
      const std::string words = kind_words(kind);
      past.uses.push_back(fmt::format("{}{}{}", has_number ? "" : "after ", number_,
                                      words.empty() ? "" : " (" + words.substr(1) + ")"));
      past.is_cut = past.uses.size() > kUsesShown;
      if (past.is_cut) past.uses.pop_front();
    }
  }

  [[nodiscard]] std::string label(PageId page) const {
    return trace_ != nullptr ? printable(keys_.label(page)) : std::to_string(index(page));
  }

  const CheckState& state_;
  const Trace* trace_;
  PageKeys keys_;
  std::uint64_t number_ = 0;
  PageId page_{};
  EventKind kind_;
  std::array<Past, 2> pasts_;
};

std::string breach_remedy(const CheckFinding& finding) {
  if (!finding.stands_alone) {
    return "The script did not fail again in a fresh process: look for state that outlives a pool.";
  }
  if (finding.state.breach == Breach::kNotRepeatable) {
    return "Keep no state in globals, and draw random numbers only from the seed.";
  }
  if (finding.state.breach == Breach::kBeatsOpt) return "Does it write to the pool's frames?";
  if (finding.script && finding.script->has(Action::kDelete) && !finding.state.has_victims()) {
    return "The script has a delete: does remove() forget the frame?";
  }
  return "";
}

std::string scripts_text(std::uint64_t scripts, const Omissions& omits) {
  Words left_out;
  if (omits.pins) left_out.emplace_back("pins");
  if (omits.deletes) left_out.emplace_back("deletes");
  return counted(scripts, "script") +
         (left_out.empty() ? "" : " without " + join(left_out, " or "));
}

std::string likeness_text(const Likeness& likeness, std::uint64_t scripts) {
  return fmt::format("the same victims as {}{} on {}", printable(likeness.spec),
                     likeness.omits.hints ? " with --hints none" : "",
                     scripts_text(scripts, likeness.omits));
}

std::string pass_text(const CheckSubject& subject, const CheckFinding& finding,
                      const std::string& input) {
  const std::uint64_t victims = finding.state.evictions;
  if (finding.trace && victims == 0) {
    return input + ", but evicted nothing; give fewer --frames";
  }
  if (!subject.against) return input;
  return fmt::format("{}, with the same {} as {}", input,
                     finding.trace ? counted(victims, "victim") : "victims",
                     printable(subject.against->spec));
}

}  // namespace

std::string script_text(const CheckScript& script) {
  std::string text;
  for (const auto& [page, kind] : script.events()) {
    text += std::to_string(index(page)) + kind_words(kind) + "\n";
  }
  return text;
}

std::string describe_replay(const CheckSubject& subject, const CheckFinding& finding,
                            const Words& plugins, const std::string& saved_as) {
  constexpr std::size_t kLongestShown = 40;
  if (!finding.script) return "";
  const CheckScript& script = *finding.script;
  const std::string size =
      counted(script.events().size(), "event") + " and " + counted(script.frames(), "frame");
  if (saved_as.empty() && script.events().size() > kLongestShown) {
    return "The failing script has " + size + ". To replay it, add --save FILE.\n";
  }

  std::string policies = subject.policy.spec;
  const PolicyChoice& other = policy_of(subject, finding.state.pass);
  if (finding.state.pass != CheckState::Pass::kFirst &&
      Policies::all().contains(other.entry->description.name)) {
    policies += "," + other.spec;
  }
  const bool is_inside = saved_as.empty() || saved_as == "-";
  const std::string file = saved_as.starts_with('-') ? "./" + saved_as : saved_as;
  std::string command = fmt::format("poolbench run {} --format text --engine sim --explain",
                                    is_inside ? "-" : shell_word(file));
  for (const std::string& plugin : plugins) command += " --plugin " + shell_word(plugin);
  command += fmt::format(" --policy {} --frames {}", shell_word(policies), script.frames());
  if (subject.seed != kDefaultSeed) command += fmt::format(" --seed {}", subject.seed);
  if (is_inside) command += " <<'END'\n" + script_text(script) + "END";
  return fmt::format("To replay the failing script, of {}:\n\n{}\n\n", size, command);
}

std::string describe_breach(const CheckSubject& subject, const CheckFinding& finding) {
  const CheckState& state = finding.state;
  const Recount recount(subject, finding);
  // A comparison is about the subject; any other breach is the fault of the policy that ran.
  const bool is_comparison = state.breach >= Breach::kNotRepeatable;
  const std::string last = printable(policy_of(subject, state.pass).spec);
  std::string text =
      recount.place() + ", " + (is_comparison ? printable(subject.policy.spec) : last) + " ";
  if (state.has_victims()) {
    text += fmt::format("evicts {}, where {} evicts {}.\n{}{}", recount.victim(0),
                        state.breach == Breach::kDiffers ? last : "a second run", recount.victim(1),
                        recount.past_of_victim(0), recount.past_of_victim(1));
  } else {
    const std::string cause = printable_lines(state.cause.data());
    text += cause + (cause.find('\n') == std::string::npos ? ".\n" : "\n");
  }
  const std::string remedy = breach_remedy(finding);
  return remedy.empty() ? text : text + remedy + "\n";
}

std::string describe_verdict(const CheckSubject& subject, const CheckFinding& finding,
                             const std::optional<Likeness>& likeness, std::uint64_t scripts) {
  const std::string name = printable(subject.policy.spec);
  const std::string input = finding.trace
                                ? fmt::format("{} at {}", in_quotes(finding.trace->trace->name),
                                              counted(finding.trace->frames, "frame"))
                                : scripts_text(scripts, subject.omits);
  if (finding.has_passed()) {
    return fmt::format("{}: passed {}{}\n", name, pass_text(subject, finding, input),
                       finding.settings.empty() ? "" : "; also with " + join(finding.settings));
  }

  std::string verdict = name + ": FAILED: " + breach_title(finding.state.breach);
  if (finding.state.breach == Breach::kDiffers) {
    verdict += " than " + printable(policy_of(subject, finding.state.pass).spec);
  }
  if (finding.trace) verdict += " on " + input;
  if (!likeness) return verdict + "\n";
  verdict += ", but " + likeness_text(*likeness, scripts) + "\n";
  if (likeness->meaning.empty()) return verdict;
  return fmt::format("{} is a known variant: {}.\n{}", name, likeness->meaning, verdict);
}

}  // namespace poolbench
