#include "answers/check/input.hpp"

#include "replay/run/measure.hpp"

namespace poolbench {

CheckInput::CheckInput(const CheckSubject& subject, const CheckScript& script)
    : frames(script.frames()), pages(script.pages()), is_script(true) {
  Trace trace;
  trace.keys.count = pages;
  std::vector<PageId> ids;
  std::vector<EventKind> kinds;
  for (const auto& [page, kind] : script.events()) {
    ids.push_back(page);
    kinds.push_back(kind);
    trace.references += kind.is_reference() ? 1 : 0;
  }
  trace.events.pages.store(0, ids);
  trace.events.kinds.store(0, kinds);
  const Events with_future = with_next_uses(trace);

  const auto seen_by = [&](const PolicyChoice& policy) {
    return policy.entry->description.reads_future ? with_future : trace.events;
  };
  for_policy = seen_by(subject.policy);
  if (subject.against) for_against = seen_by(*subject.against);
  // With pins the furthest page may be out of reach, and another choice can turn out better.
  if (!script.has(Action::kPin)) for_opt = with_future;
}

CheckInput::CheckInput(const CheckSubject& subject, const CheckTrace& checked)
    : frames(std::min(checked.frames, checked.trace->distinct_pages())),
      pages(checked.trace->distinct_pages()) {
  CellEvents events;
  const auto seen_by = [&](const PolicyChoice& policy) {
    return events.of({.trace = checked.trace, .policy = &policy, .frames = checked.frames},
                     {.hints = subject.omits.hints ? HintSource::kNone : HintSource::kTrace});
  };
  for_policy = seen_by(subject.policy);
  if (subject.against) for_against = seen_by(*subject.against);
}

}  // namespace poolbench
