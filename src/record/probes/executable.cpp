#include "record/probes/executable.hpp"

#include <gelf.h>

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <sstream>
#include <unordered_set>

#include "os/forked.hpp"
#include "poolbench/error.hpp"
#include "record/postgres/caller.hpp"

namespace poolbench::postgres {
namespace {

constexpr std::size_t kCallBytes = 5;

// Where the call or jump at that place leads, counted from the start of the code.
std::uint64_t target_of(std::string_view code, std::size_t at) {
  std::int32_t distance = 0;
  std::memcpy(&distance, &code[at + 1], sizeof distance);
  return at + kCallBytes + distance;
}

// Nothing is disassembled: other bytes that look like a call hardly ever lead to a function's
// start.
std::unordered_set<std::uint64_t> calls_in(std::string_view code, std::uint64_t address) {
  std::unordered_set<std::uint64_t> called;
  for (std::size_t at = 0; at + kCallBytes <= code.size(); ++at) {
    if (code[at] != '\xe8' && code[at] != '\xe9') continue;
    const std::uint64_t target = target_of(code, at);
    if (target < code.size()) called.insert(address + target);
  }
  return called;
}

// The entry point and the code's address and offset, and then each symbol's address, size, whether
// it is called, and name.
std::string listing_of(const File& file) {
  elf_version(EV_CURRENT);
  const std::unique_ptr<Elf, decltype(&elf_end)> elf(
      elf_begin(file.descriptor(), ELF_C_READ_MMAP, nullptr), elf_end);
  GElf_Ehdr header;
  if (!elf || gelf_getehdr(elf.get(), &header) == nullptr || header.e_machine != EM_X86_64) {
    throw IoError(file.name() + " is not a program for x86-64");
  }
  GElf_Shdr code{};
  std::unordered_set<std::uint64_t> called;
  std::vector<std::pair<const char*, GElf_Sym>> symbols;
  for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf.get(), section)) != nullptr;) {
    GElf_Shdr about;
    Elf_Data* data = elf_getdata(section, nullptr);
    if (gelf_getshdr(section, &about) == nullptr || data == nullptr) continue;
    if (about.sh_type == SHT_DYNSYM) {
      GElf_Sym symbol;
      for (int at = 0; gelf_getsym(data, at, &symbol) != nullptr; ++at) {
        const char* name = elf_strptr(elf.get(), about.sh_link, symbol.st_name);
        if (name != nullptr && symbol.st_shndx != SHN_UNDEF) symbols.emplace_back(name, symbol);
      }
    } else if (about.sh_type == SHT_PROGBITS && header.e_entry - about.sh_addr < about.sh_size &&
               (about.sh_flags & SHF_EXECINSTR) != 0) {
      code = about;
      called = calls_in({static_cast<const char*>(data->d_buf), data->d_size}, about.sh_addr);
    }
  }
  std::string text = fmt::format("{} {} {}\n", header.e_entry, code.sh_addr, code.sh_offset);
  for (const auto& [name, symbol] : symbols) {
    text += fmt::format("{} {} {:d} {}\n", symbol.st_value, symbol.st_size,
                        called.contains(symbol.st_value), name);
  }
  return text;
}

}  // namespace

// Another user may have made the program, so it is parsed by a process that cannot be root again.
Executable::Executable(File file) : file_(std::move(file)) {
  std::istringstream listing(call_forked([&] {
    become_harmless();
    return listing_of(file_);
  }));
  listing >> entry_point_ >> code_address_ >> code_offset_;
  Symbol symbol;
  for (std::string name; listing >> symbol.address >> symbol.size >> symbol.is_called &&
                         std::getline(listing.ignore(), name);) {
    symbols_[name] = symbol;
  }
}

std::optional<Executable::Symbol> Executable::find(const std::string& name) const {
  const auto found = symbols_.find(name);
  if (found == symbols_.end()) return std::nullopt;
  return found->second;
}

// The kernel emulates a push, but has to single-step the endbr64 that may stand before it.
std::uint64_t Executable::probe_offset(const Symbol& function) const {
  constexpr std::array<unsigned char, 4> kEndbr64{0xf3, 0x0f, 0x1e, 0xfa};
  const std::uint64_t offset = function.address - code_address_ + code_offset_;
  std::array<unsigned char, 4> first{};
  file_.read_at(offset, std::as_writable_bytes(std::span(first)));
  return offset + (first == kEndbr64 ? first.size() : 0);
}

std::optional<Executable::InnerCall> Executable::inner_call(const Symbol& function,
                                                            const Symbol& callee) const {
  constexpr std::string_view kSubtractFromStack = "\x48\x83\xec";
  constexpr std::size_t kLargestFunction = 96;
  if (function.size > kLargestFunction) return std::nullopt;
  const std::uint64_t offset = probe_offset(function);
  const std::uint64_t address = offset - code_offset_ + code_address_;
  std::string code(function.size - std::min(function.size, address - function.address), '\0');
  file_.read_at(offset, std::as_writable_bytes(std::span(code)));
  if (!code.starts_with(kSubtractFromStack)) return std::nullopt;

  // A probe inside an instruction would break the server, so the match must be exact, and alone.
  std::optional<InnerCall> found;
  for (std::size_t at = kSubtractFromStack.size() + 1; at + kCallBytes <= code.size(); ++at) {
    if (code[at] != '\xe8' || address + target_of(code, at) != callee.address) continue;
    if (found) return std::nullopt;
    found = {offset + at, static_cast<unsigned char>(code[kSubtractFromStack.size()])};
  }
  return found;
}

std::string Executable::path() const {
  return "/proc/self/fd/" + std::to_string(file_.descriptor());
}

}  // namespace poolbench::postgres
