#include <optional>

#include "sources/delimited/operations.hpp"
#include "sources/toolkit/format.hpp"
#include "sources/toolkit/probe.hpp"

namespace poolbench {
namespace {

// "ADDRESS [OP]" or "OP ADDRESS", then perhaps one more value. Pin's tool puts "IP:" first.
struct MemoryAccess {
  std::string_view address;
  std::string_view operation;
  std::string_view more;
  bool is_operation_first = false;
  bool has_size = false;  // as in lackey's "L 7ff0a8,8"; other traces count instructions there
};

bool is_memory_operation(std::string_view word) {
  return word.size() == 1 ? meaning_of(word, Vocabulary::kMemory).has_value()
                          : is_operation_word(word) && !try_hex_number(word);
}

std::optional<MemoryAccess> parse_access(std::string_view line, Fields& words) {
  if (!words.split_words(line)) return std::nullopt;
  const std::size_t first = words[0].ends_with(':') && words.size() > 2 ? 1 : 0;
  if (words.size() > first + 3) return std::nullopt;
  MemoryAccess access{words[first], words[first + 1], words[first + 2]};
  access.is_operation_first =
      !access.operation.empty() &&
      ((!try_hex_number(access.address) && !is_binary_address(access.address)) ||
       (access.address.size() == 1 && try_hex_number(access.operation).has_value()));
  if (access.is_operation_first) std::swap(access.address, access.operation);
  // A quoted word need not stand in the line as it is.
  access.has_size = access.is_operation_first && !access.more.empty() &&
                    line.substr(0, line.rfind(access.more)).ends_with(',');
  return access;
}

// valgrind's own messages, and the superblocks that lackey can list.
bool is_valgrind_line(std::string_view line) {
  return line.starts_with("==") || line.starts_with("--") || line.starts_with("SB ");
}

void read_addresses(Input& input, TraceBuilder& trace, const ReadOptions& options) {
  input.report().layout = "byte addresses in hex";
  Operations operations(options.writes, Vocabulary::kMemory, input.report());
  Fields words;
  std::optional<bool> is_operation_first;
  while (const auto line = input.next_line()) {
    if (skip_if_empty(input, *line, trace)) continue;
    if (is_valgrind_line(*line)) {
      input.skip("valgrind line");
      continue;
    }
    const auto access = parse_access(*line, words);
    if (!access ||
        is_operation_first.value_or(access->is_operation_first) != access->is_operation_first) {
      throw InputError("expected an address and an operation, as on the lines above; not " +
                       in_quotes(*line));
    }
    is_operation_first = access->is_operation_first;
    EventWords event;
    if (!access->operation.empty()) operations.add(access->operation, event);
    const std::uint64_t address = is_binary_address(access->address)
                                      ? std::stoull(std::string(access->address), nullptr, 2)
                                      : hex_number(access->address, "address");
    trace.add_bytes(address, access->has_size ? whole_number(access->more, "size") : 1,
                    event.kind());
  }
}

Fit address_fit(const Probe& probe) {
  constexpr std::size_t kSureDigits = 6;  // shorter values may be pages in hex
  Fields words;
  Words addresses;
  std::size_t lines = 0;
  std::size_t numbers = 0;
  bool starts_well = false;
  bool has_operations = false;
  bool has_codes = false;
  bool is_also_text = true;
  bool is_lackey = true;
  for (const std::string& line : probe.lines) {
    if (is_valgrind_line(line)) continue;
    ++lines;
    const auto access = parse_access(line, words);
    if (!access || !try_hex_number(access->address) ||
        (!access->operation.empty() && !is_memory_operation(access->operation)) ||
        (!access->more.empty() &&
         access->more.find_first_not_of("0123456789") != std::string_view::npos)) {
      continue;
    }
    if (lines == 1) starts_well = access->address.size() > 2 || !access->operation.empty();
    addresses.emplace_back(access->address);
    numbers += looks_numeric(access->address) ? 1 : 0;
    has_operations |= !access->operation.empty();
    has_codes |= looks_numeric(access->operation);
    is_also_text &= is_text_event(words);
    is_lackey &= access->has_size && line.starts_with(access->operation == "I" ? 'I' : ' ');
  }
  const bool is_enough = !addresses.empty() && addresses.size() * 4 >= lines * 3;
  if (is_enough && is_lackey) return Fit::kDeclared;
  if (!is_enough || !are_addresses(addresses, !has_operations || has_codes)) return Fit::kNo;
  // If the text format could read each address as a page, it has the first claim.
  is_also_text &= numbers == 0 || numbers == addresses.size();
  const bool are_short = std::ranges::all_of(addresses, [](const std::string& address) {
    return address.size() < kSureDigits && !address.starts_with("0x");
  });
  return is_also_text || has_codes || are_short || !starts_well ? Fit::kPossible : Fit::kDeclared;
}

[[maybe_unused]] const bool kAddressAdded = Formats::add({
    .description = {.name = "address",
                    .summary =
                        "Byte addresses in hex or binary, with the operation before or after; "
                        "valgrind's lackey"},
    .fit = address_fit,
    .read = read_addresses,
    .offered = Offered::kWhenPossible,
});

}  // namespace
}  // namespace poolbench
