#include "os/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <map>

#include "base/file.hpp"
#include "os/console.hpp"
#include "poolbench/error.hpp"

namespace poolbench {

std::string ProcessEnding::text() const {
  if (signal == 0) return fmt::format("exited with status {}", exit_status);
  return fmt::format("died of signal {} ({})", signal, strsignal(signal));
}

// A pipe that closes on exec tells the parent whether the command began.
Process::Process(Words command, Owner owner, const std::function<void()>& prepare) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw Error(with_cause("cannot start a process", errno));
  const File reader(ends[0], "a new process");
  {
    const File writer(ends[1], "a new process");
    const auto become_command = [&] {
      prepare();
      execvp(arguments[0], arguments.data());
      writer.write(std::array{static_cast<char>(errno)});
    };
    start(become_command, owner, fork);
  }
  std::array<char, 1> cause{};
  if (reader.read_some(cause) != 0) start_error_ = static_cast<unsigned char>(cause[0]);
}

void Process::start(const std::function<void()>& work, Owner owner, pid_t (*copy)()) {
  std::signal(SIGCHLD, SIG_DFL);  // if it were ignored, there would be no status to wait for
  std::fflush(nullptr);
  const pid_t parent = getpid();
  owner_ = owner;
  id_ = copy();
  if (id_ < 0) throw Error(with_cause("cannot start a process", errno));
  if (id_ != 0) return;

  if (owner == Owner::kUser) {
    for (int number = 1; number < NSIG; ++number) std::signal(number, SIG_DFL);
  } else if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) {
    _exit(1);
  }
  try {  // nothing may unwind into the child's copy of the caller
    work();
    std::fflush(nullptr);
    _exit(0);
  } catch (const std::exception& error) {
    print_error(error.what());
    _exit(1);
  } catch (...) {
    _exit(1);
  }
}

void Process::collect(int options) {
  int status = 0;
  const pid_t found = waitpid(id_, &status, options);
  if (found == 0 || (found < 0 && errno == EINTR)) return;
  id_ = 0;
  ending_ = {WIFSIGNALED(status) ? WTERMSIG(status) : 0,
             WIFEXITED(status) ? WEXITSTATUS(status) : 0};
}

bool Process::has_ended() {
  if (id_ != 0) collect(WNOHANG);
  return id_ == 0;
}

const ProcessEnding& Process::wait() {
  while (id_ != 0) collect(0);
  return ending_;
}

void Process::stop() {
  if (has_ended()) return;
  kill(id_, owner_ == Owner::kUser ? SIGTERM : SIGKILL);
  if (owner_ == Owner::kProgram) wait();
}

void adopt_orphans() { prctl(PR_SET_CHILD_SUBREAPER, 1); }

std::vector<pid_t> descendants() {
  std::multimap<pid_t, pid_t> children;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc", ignored)) {
    std::string line;  // "id (name) state parent ...", where the name may hold anything
    std::getline(std::ifstream(entry.path() / "stat"), line, '\0');
    const Words fields = split(line.substr(line.rfind(')') + 1), ' ');
    if (entry.is_symlink(ignored) || fields.size() < 3 || fields[1] == "Z") continue;
    children.emplace(std::atoi(fields[2].c_str()), std::atoi(line.c_str()));
  }
  std::vector<pid_t> found{getpid()};
  for (std::size_t at = 0; at < found.size(); ++at) {
    while (const auto child = children.extract(found[at])) found.push_back(child.mapped());
  }
  return {found.begin() + 1, found.end()};
}

// Files rather than pipes, so that neither side can block on the other.
ProgramAnswer ask_program(const Words& command, std::string_view input, const std::string& purpose,
                          const std::function<void()>& prepare) {
  const auto scratch = [&] { return File::temporary(scratch_directory(), purpose); };
  const std::array streams{scratch(), scratch(), scratch()};
  streams[STDIN_FILENO].write_at(0, std::as_bytes(std::span(input)));
  Process program(command, Process::Owner::kProgram, [&] {
    for (int number = 0; number < 3; ++number) dup2(streams[number].descriptor(), number);
    prepare();
  });
  const ProcessEnding ending = program.wait();
  Words lines = split(streams[STDERR_FILENO].content(), '\n');
  std::erase(lines, "");
  if (program.start_error() != 0) lines = {std::generic_category().message(program.start_error())};
  return {ending, streams[STDOUT_FILENO].content(), lines.empty() ? "no answer" : lines.back()};
}

}  // namespace poolbench
