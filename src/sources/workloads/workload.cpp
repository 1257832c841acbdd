#include "sources/workloads/workload.hpp"

#include "base/spec.hpp"

namespace poolbench {

bool add_workload(WorkloadEntry entry) {
  auto& parameters = entry.description.parameters;
  parameters.push_back(integer("refs", 100'000, 1, 1e12, "references"));
  parameters.push_back(integer("seed", kDefaultSeed, 0, kLargestCount, "overrides --seed"));
  parameters.push_back(real("writes", 0, 0, 1, "the share of references that write"));
  return Workloads::add(std::move(entry));
}

Parameter population(std::string name, double initial, std::string help) {
  return integer(std::move(name), initial, 1, 1e12, std::move(help));
}

Trace generate_trace(const std::string& spec, std::uint64_t seed, const Selection& selection,
                     const ReadListener& listener) {
  WorkloadEntry workload = Workloads::find(spec_name(spec));
  for (Parameter& parameter : workload.description.parameters) {
    if (parameter.name == "seed") parameter.default_value = static_cast<double>(seed);
  }
  const Arguments arguments = spec_arguments(spec, workload.description);
  const std::uint64_t references = arguments.integer("refs");
  const double writes = arguments.real("writes");
  // Separate streams keep `writes` from changing the pages, and both differ from a policy's stream.
  Random page_dice(scramble(arguments.integer("seed") + 0x70616765));
  Random write_dice(page_dice.next());

  try {
    const Generator next = workload.make(arguments);
    TraceBuilder builder(selection);
    Trace trace = builder.build([&] {
      for (std::uint64_t done = 0; done < references; ++done) {
        if (done % kChunkEvents == 0 && listener) listener(done, references);
        const Reference reference = next(page_dice);
        builder.add(reference.page, {Action::kReference, write_dice.chance(writes),
                                     reference.is_hated ? Hint::kHate : Hint::kLove});
      }
    });
    trace.name = lower(trim(spec));
    trace.format = "workload";
    return trace;
  } catch (const InputError& error) {
    throw InputError(in_quotes(spec) + ": " + error.what());
  }
}

}  // namespace poolbench
