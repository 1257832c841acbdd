#include "sources/delimited/operations.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "sources/toolkit/format.hpp"

namespace poolbench {
namespace {

constexpr std::string_view kReadWords = "r rd ro read get gets gat gats get_lease touch load ld";
constexpr std::string_view kWriteWords =
    "w wr rw write set put add cas replace append prepend incr decr set_lease store st";
constexpr std::string_view kReadVerbs = "read pread get select load fetch lookup peek head clean";
constexpr std::string_view kWriteVerbs =
    "write pwrite put set hset mset store insert update upsert modify modified append post patch "
    "create dirty add";

// Reads Linux's RWBS flags: an optional flush, the operation, then flags such as sync.
std::optional<Meaning> rwbs_meaning(std::string_view word) {
  if (word.size() > 1 && word[0] == 'f' && word.find_first_of("rwdn", 1) == 1)
    word.remove_prefix(1);
  if (word.find_first_of("rwdnf") != 0 ||
      word.find_first_not_of(word[0] == 'd' ? "efasm" : "fasmbuz", 1) != std::string_view::npos) {
    return std::nullopt;
  }
  return word[0] == 'r' ? Meaning::kRead : (word[0] == 'w' ? Meaning::kWrite : Meaning::kNoData);
}

std::optional<Meaning> code_meaning(std::string_view code) {
  if (code.starts_with("0x")) code.remove_prefix(2);
  if (code.ends_with(".0") || code.ends_with(",0")) code.remove_suffix(2);
  // SCSI's READ and WRITE, with commands of 10, 12 and 16 bytes.
  if (is_among(code, "0 false no 28 a8 88")) return Meaning::kRead;
  if (is_among(code, "1 true yes 2a aa 8a")) return Meaning::kWrite;
  return std::nullopt;
}

bool has_verb_of(std::string_view value, std::string_view verbs) {
  const Words words = words_in_name(value);
  return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, verbs); });
}

// Gives "put*" for "putChunk.Permanent", so that similar values later in the file are writes too.
std::string pattern_for(const std::string& value) {
  const Words words = words_in_name(value);
  if (words.size() > 1 && is_among(words[0], kWriteVerbs) && lower(value).starts_with(words[0])) {
    return words[0] + "*";
  }
  std::string pattern;
  for (const char letter : value) {
    const bool is_special = std::string_view(",*?[\\").find(letter) != std::string_view::npos;
    pattern += is_special || is_control(letter) ? '?' : letter;
  }
  return pattern;
}

bool matches_pattern(const std::string& pattern, std::string_view value) {
  const auto number = try_whole_number(pattern);
  if (number && number == try_whole_number(value)) return true;
  return fnmatch(pattern.c_str(), std::string(value).c_str(), FNM_CASEFOLD) == 0;
}

}  // namespace

std::optional<Meaning> meaning_of(std::string_view value, Vocabulary vocabulary) {
  const std::string word = lower(value);
  if (word.empty()) return std::nullopt;
  if (is_among(word, kReadWords) || word == "l") return Meaning::kRead;
  if (is_among(word, kWriteWords) || word == "s") return Meaning::kWrite;
  if (word == "reference" || EventWords().try_add(word)) return Meaning::kOther;
  if (vocabulary == Vocabulary::kMemory) {
    // I, or Dinero's 2, is an instruction fetch. M is lackey's "modify".
    if (is_among(word, "i 2")) return Meaning::kRead;
    if (word == "m") return Meaning::kWrite;
  } else if (vocabulary == Vocabulary::kWriteFlag) {
    if (is_among(word, "f n")) return Meaning::kRead;
    if (is_among(word, "t y")) return Meaning::kWrite;
  } else if (vocabulary == Vocabulary::kBlockDevice) {
    if (is_among(word, "flush discard trim t")) return Meaning::kNoData;
  }
  const std::optional<Meaning> flags = rwbs_meaning(word);
  if (flags && (flags != Meaning::kNoData || vocabulary == Vocabulary::kBlockDevice)) return flags;
  return code_meaning(word);
}

bool is_operation_word(std::string_view value) {
  const std::string word = lower(value);
  return is_among(word, kReadWords) || is_among(word, kWriteWords) ||
         rwbs_meaning(word).value_or(Meaning::kNoData) != Meaning::kNoData;
}

bool has_operation_verb(std::string_view value) {
  return is_operation_word(value) || has_verb_of(value, kReadVerbs) ||
         has_verb_of(value, kWriteVerbs);
}

std::string likely_writes(const Words& values) {
  // In an SQL log a DELETE writes a page, whereas in a cache's log it drops the page.
  const bool is_sql = std::ranges::any_of(values, [](const std::string& value) {
    return has_verb_of(value, "select insert update") || is_among(lower(value), "i u");
  });
  // Where X and S both appear they are lock modes, so S does not mean "store".
  if (std::ranges::count(values, "X") != 0 && std::ranges::count(values, "S") != 0) return "X";
  const bool are_flags = std::ranges::all_of(values, [](const std::string& value) {
    return value.empty() || is_among(lower(value), "t f y n");
  });
  std::set<std::string> patterns;
  for (const std::string& value : values) {
    const bool is_write =
        is_sql ? has_verb_of(value, "delete i u d") ||
                     (is_operation_word(value) && meaning_of(value, {}) == Meaning::kWrite)
               : meaning_of(value, are_flags ? Vocabulary::kWriteFlag : Vocabulary::kGeneral) ==
                     Meaning::kWrite;
    if (is_write || has_verb_of(value, kWriteVerbs)) patterns.insert(pattern_for(value));
  }
  return join({patterns.begin(), patterns.end()}, ",");
}

bool explains_all(const std::string& writes, const Words& values, Vocabulary vocabulary) {
  const Words patterns = split(writes, ',');
  return !writes.empty() && std::ranges::all_of(values, [&](const std::string& value) {
    return value.empty() || meaning_of(value, vocabulary) || has_operation_verb(value) ||
           is_among(lower(value), "f n") || std::ranges::any_of(patterns, [&](const auto& pattern) {
             return matches_pattern(pattern, value);
           });
  });
}

UnknownOperation::UnknownOperation(std::string_view unknown)
    : InputError("unknown operation " + in_quotes(unknown) +
                 "; --writes names those that are writes"),
      value(unknown) {}

Operations::Operations(const std::string& writes, Vocabulary vocabulary, ReadReport& report)
    : patterns_(writes.empty() ? Words() : split(writes, ',')),
      vocabulary_(vocabulary),
      report_(report) {
  if (writes == kBlankWrites)
    throw InputError("--writes: put the values that are writes in place of " + writes);
}

bool Operations::add(std::string_view value, EventWords& event) {
  const auto known = std::find_if(learned_.begin(), learned_.end(),
                                  [&](const auto& each) { return each.first == value; });
  const Meaning meaning = known != learned_.end() ? known->second : learn(value);
  if (meaning == Meaning::kOther) event.try_add(value);
  if (meaning <= Meaning::kWrite) event.set_write(meaning == Meaning::kWrite, value);
  return meaning != Meaning::kNoData;
}

Meaning Operations::learn(std::string_view value) {
  constexpr std::size_t kMostValues = 64;
  std::optional<Meaning> meaning = meaning_of(value, vocabulary_);
  const auto names_it = [&](const std::string& pattern) { return matches_pattern(pattern, value); };
  if (std::ranges::any_of(patterns_, names_it)) {
    meaning = Meaning::kWrite;
    report_.used_writes_option = true;
  } else if (!patterns_.empty() && meaning.value_or(Meaning::kRead) <= Meaning::kWrite) {
    if (meaning == Meaning::kWrite && is_operation_word(value) && learned_.size() < kMostValues) {
      report_.warnings.push_back(in_quotes(value) + " is not among --writes, so it is a read");
    }
    meaning = Meaning::kRead;
  }
  // SYSTOR '17 leaves the type of a request blank if it saw no response.
  if (!meaning && value.empty() && vocabulary_ == Vocabulary::kBlockDevice) {
    if (learned_.size() < kMostValues)
      report_.warnings.emplace_back("a request with no operation is taken as a read");
    meaning = Meaning::kRead;
  }
  if (!meaning) throw UnknownOperation(value);
  if (learned_.size() < kMostValues) learned_.emplace_back(value, *meaning);
  if (meaning <= Meaning::kWrite)
    report_.note_operation(value.empty() ? "(blank)" : value, meaning == Meaning::kWrite);
  // Taking 1 for a write is a guess: in DiskSim's traces, 1 is a read.
  if (patterns_.empty() && vocabulary_ != Vocabulary::kWriteFlag &&
      try_whole_number(value).value_or(2) <= 1) {
    report_.has_guessed_writes = true;
  }
  return *meaning;
}

}  // namespace poolbench
