#include <filesystem>
#include <map>
#include <set>

#include "base/numbers.hpp"
#include "base/words.hpp"
#include "sources/toolkit/format.hpp"

namespace poolbench {
namespace {

constexpr std::string_view kPositionedCalls = "pread64 pwrite64 preadv pwritev preadv2 pwritev2";
constexpr std::string_view kUnfinished = "<unfinished ...>";
constexpr std::string_view kResumed = " resumed>";
const std::string kHere = "AT_FDCWD";  // the working folder, as if it were a descriptor

// [[pid] 123] [time] name(arguments) = result
struct StraceLine {
  std::string_view process;
  std::string_view call;

  explicit StraceLine(std::string_view line) : call(trim(line)) {
    if (call.starts_with("[pid")) call = trim(call.substr(4));
    const std::size_t digits = call.find_first_not_of("0123456789");
    if (digits < call.size() &&
        std::string_view(" ]<").find(call[digits]) != std::string_view::npos) {
      process = call.substr(0, digits);
      // -Y names the command after the number.
      call.remove_prefix(call[digits] == '<' ? call.find('>') + 1 : digits);
    }
    // -i puts the instruction's address in brackets, after any times.
    call.remove_prefix(std::min(call.find_first_not_of("0123456789:.(+)] \t"), call.size()));
    if (call.starts_with('[')) call = trim(call.substr(call.find(']') + 1));
  }

  [[nodiscard]] std::string_view name() const {
    const std::size_t end = call.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_");
    return end < call.size() && call[end] == '(' ? call.substr(0, end) : "";
  }
};

// Which file each descriptor stands for, where strace -y did not say.
class Descriptors {
 public:
  void opened(const std::string& process, const std::string& descriptor, std::string path) {
    files_[descriptor].own[process] = path;
    files_[descriptor].latest = std::move(path);
  }

  void closed(const std::string& process, const std::string& descriptor) {
    File& file = files_[descriptor];
    // A process that closes a descriptor which it did not open must share them, as threads do.
    if (file.own.erase(process) == 0) file.own.clear();
    if (file.own.empty()) file.latest = "fd" + descriptor + "." + std::to_string(++file.closings);
  }

  [[nodiscard]] std::string file(const std::string& process, const std::string& descriptor) const {
    const auto found = files_.find(descriptor);
    if (found == files_.end()) return "fd" + descriptor;
    const auto own = found->second.own.find(process);
    return own != found->second.own.end() ? own->second : found->second.latest;
  }

 private:
  struct File {
    std::map<std::string, std::string> own;  // by process
    std::string latest;
    std::uint64_t closings = 0;
  };
  std::map<std::string, File> files_;
};

class StraceReader {
 public:
  StraceReader(Input& input, TraceBuilder& trace) : input_(input), trace_(trace) {}

  void add_line(std::string_view text) {
    // strace's own message may land in the middle of a call, which then goes on in the next line.
    const std::string whole = std::exchange(interrupted_, "") + std::string(text);
    if (const std::size_t message = whole.rfind("strace: Process ");
        message != std::string::npos && whole.find('"', message) == std::string::npos) {
      interrupted_ = whole.substr(0, message);
      return input_.skip("other line");
    }
    StraceLine line(whole);
    const std::string process(line.process);
    std::string joined;
    if (line.call.starts_with("<... ") && line.call.find(kResumed) != std::string_view::npos) {
      auto start = unfinished_.extract(process);
      if (!start) start = unfinished_.extract("");  // from before there was a second process
      if (!start && unfinished_.size() == 1) start = unfinished_.extract(unfinished_.begin());
      if (!start) return input_.skip("unfinished call");
      joined = start.mapped().append(line.call.substr(line.call.find(kResumed) + kResumed.size()));
      line.call = joined;
    }
    if (line.call.ends_with(kUnfinished)) {
      unfinished_[process] = line.call.substr(0, line.call.size() - kUnfinished.size());
    } else if (line.call.ends_with("<detached ...>")) {
      input_.skip("unfinished call");
    } else {
      add_call(process, line.name(), line.call);
    }
  }

  void finish() {
    for (std::size_t left = unfinished_.size(); left != 0; --left) input_.skip("unfinished call");
    Words& warnings = input_.report().warnings;
    if (has_seeks_) warnings.emplace_back("it has lseek calls, but read and write are not counted");
    if (processes_.size() > 1) {
      warnings.emplace_back(
          "a descriptor may stand for another file in each process; strace -y names the files");
    }
    if (!has_transfers_) throw InputError("it has no pread64 or pwrite64 call that succeeded");
  }

 private:
  void add_call(const std::string& process, std::string_view name, std::string_view call) {
    const bool is_transfer = is_among(name, kPositionedCalls);
    has_seeks_ |= name == "lseek";
    const std::size_t equals = call.rfind(" = ");
    if (name.empty() || equals == std::string_view::npos || equals < name.size()) {
      if (is_transfer) throw InputError("the call is cut short");
      return input_.skip("other line");
    }
    const std::string_view arguments = trim(call.substr(name.size() + 1, equals - name.size()));
    const std::string_view result = call.substr(equals + 3);
    const std::string value(result.substr(0, result.find_first_of(" <")));
    const std::string descriptor(arguments.substr(0, arguments.find_first_of(",<)")));
    if (!try_whole_number(value)) return input_.skip(is_transfer ? "failed call" : "other call");
    if (is_transfer) {
      return add_transfer(name, arguments, file_of(process, descriptor, arguments),
                          whole_number(value, "result"));
    }
    if (is_among(name, "open openat openat2 creat")) {
      descriptors_.opened(
          process, value,
          path_in(process, name.starts_with("openat") ? descriptor : kHere, arguments));
    } else if (name == "chdir" || name == "fchdir") {
      descriptors_.opened(process, kHere,
                          name == "chdir" ? path_in(process, kHere, arguments)
                                          : descriptors_.file(process, descriptor));
    } else if (is_among(name, "dup dup2 dup3") ||
               (name.starts_with("fcntl") &&
                arguments.find(", F_DUPFD") != std::string_view::npos)) {
      descriptors_.opened(process, value, descriptors_.file(process, descriptor));
    } else if (name == "close") {
      descriptors_.closed(process, descriptor);
    }
    input_.skip("other call");
  }

  // The quoted path among the arguments. If it is relative, it starts at the descriptor `folder`.
  std::string path_in(const std::string& process, const std::string& folder,
                      std::string_view arguments) const {
    const std::size_t quote = arguments.find('"') + 1;
    const std::filesystem::path start = descriptors_.file(process, folder);
    const std::string_view path = arguments.substr(quote, arguments.find('"', quote) - quote);
    return (start == "fd" + kHere ? path : start / path).lexically_normal();
  }

  std::string file_of(const std::string& process, const std::string& descriptor,
                      std::string_view arguments) {
    arguments.remove_prefix(descriptor.size());
    if (arguments.starts_with('<') && arguments.find('>') > 1) {
      return std::string(arguments.substr(1, arguments.find('>') - 1));
    }
    whole_number(descriptor, "descriptor");
    if (!process.empty()) processes_.insert(process);
    const std::string file = descriptors_.file(process, descriptor);
    return file.empty() ? "fd" + descriptor : file;
  }

  // The offset is the last argument, or the one before the flags. The result is the size.
  void add_transfer(std::string_view name, std::string_view arguments, const std::string& file,
                    std::uint64_t bytes) {
    if (!arguments.ends_with(')')) throw InputError("the call is cut short");
    arguments.remove_suffix(1);
    if (name.ends_with('2')) arguments = arguments.substr(0, arguments.rfind(','));
    const std::string_view offset = trim(arguments.substr(arguments.rfind(',') + 1));
    if (offset == "-1") return input_.skip("other call");  // at the file's position
    const bool is_write = name.starts_with("pwrite");
    input_.report().note_operation(name, is_write);
    has_transfers_ = true;
    trace_.add_bytes(whole_number(offset, "offset"), bytes, {Action::kReference, is_write}, file);
  }

  Input& input_;
  TraceBuilder& trace_;
  Descriptors descriptors_;
  std::map<std::string, std::string> unfinished_;  // by process
  std::string interrupted_;
  std::set<std::string> processes_;  // those that used a descriptor which -y did not name
  bool has_seeks_ = false;
  bool has_transfers_ = false;
};

void read_strace(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
  input.report().layout = "reads and writes at an offset; each file is a volume";
  StraceReader reader(input, trace);
  while (const auto line = input.next_line()) {
    if (!skip_if_empty(input, *line, trace)) reader.add_line(*line);
  }
  reader.finish();
}

Fit strace_fit(const Probe& probe) {
  const auto is_transfer = [](const std::string& text) {
    return is_among(StraceLine(text).name(), kPositionedCalls) &&
           text.find(", ") != std::string::npos;
  };
  const auto is_call = [](const std::string& text) {
    return !StraceLine(text).name().empty() && text.find(" = ") != std::string::npos;
  };
  const bool fits = std::ranges::any_of(probe.lines, is_transfer) || probe.most_lines(is_call);
  return fits ? Fit::kDeclared : Fit::kNo;
}

[[maybe_unused]] const bool kStraceAdded = Formats::add({
    .description = {.name = "strace",
                    .summary = "strace's log of pread64 and pwrite64; each file is a volume"},
    .fit = strace_fit,
    .read = read_strace,
});

}  // namespace
}  // namespace poolbench
