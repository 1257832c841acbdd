#include "pool/python/interpreter.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <clocale>
#include <cstdio>
#include <optional>

#include "os/process.hpp"
#include "poolbench/error.hpp"

// A leak checker cannot follow Python's own allocator. So it is off in a PythonTurn, and since that
// holds for one thread only, it also ignores what libpython allocates in a plugin's threads.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {
[[gnu::weak]] void __lsan_disable();  // null in a build without the checker
[[gnu::weak]] void __lsan_enable();
const char* __lsan_default_suppressions() { return "leak:libpython3"; }
const char* __lsan_default_options() { return "print_suppressions=0"; }
}
// NOLINTEND(bugprone-reserved-identifier)

namespace poolbench::python {
namespace {

// Never destroyed, so that no Python code runs as the program ends.
const Libpython* loaded_api = nullptr;
const Object* host_module = nullptr;
pid_t adopted_process = 0;

std::string pending_text() {
  PyObject* type = nullptr;
  PyObject* error = nullptr;
  PyObject* trace = nullptr;
  api().Err_Fetch(&type, &error, &trace);
  api().Err_NormalizeException(&type, &error, &trace);
  // A null trace ends the arguments early.
  PyObject* text = host_module == nullptr ? nullptr
                                          : api().Object_CallFunctionObjArgs(
                                                host()["explain"].get(), error, trace, nullptr);
  for (PyObject* each : {type, error, trace}) api().DecRef(each);
  if (text != nullptr) return Object(text).text();
  api().Err_Clear();
  return "failed in Python, which cannot say why";
}

// Python's hooks have to run on both sides of a fork: the first takes locks that a plugin's thread
// may hold, and in the child that thread is gone.
pid_t fork_with_python() {
  std::optional<PythonTurn> turn(std::in_place);
  host()["before_fork"]();
  api().OS_BeforeFork();
  const pid_t child = fork();
  const int cause = errno;
  if (child == 0) {
    api().OS_AfterFork_Child();
  } else {
    api().OS_AfterFork_Parent();
    host()["after_fork"]();
  }
  turn.reset();
  errno = cause;
  return child;
}

}  // namespace

PythonTurn::PythonTurn() : output_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3)) {
  std::fflush(stdout);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  if (__lsan_disable != nullptr) __lsan_disable();
}

PythonTurn::~PythonTurn() {
  if (__lsan_enable != nullptr) __lsan_enable();
  std::fflush(stdout);
  dup2(output_, STDOUT_FILENO);
  close(output_);
}

void start(const Installation& installation) {
  if (host_module != nullptr) return;
  loaded_api = new Libpython(installation.library);
  const std::string locale = std::setlocale(LC_CTYPE, nullptr);
  std::setlocale(LC_CTYPE, "C.UTF-8");  // to decode the path as Python will encode it
  // From where the executable is, Python finds its library and its virtual environment.
  api().SetProgramName(api().DecodeLocale(installation.executable.c_str(), nullptr));
  *api().UTF8Mode = 1;
  api().InitializeEx(0);
  std::setlocale(LC_CTYPE, locale.c_str());  // reading a trace must not depend on a plugin
  const Object folder(api().Unicode_DecodeFSDefault(package_folder().c_str()));
  api().List_Insert(api().Sys_GetObject("path"), 0, folder.get());
  host_module = new Object(api().Import_ImportModule("poolbench._host"));
  host()["start"]();
  adopted_process = getpid();
  Process::fork_for_work = fork_with_python;
}

void adopt_process() {
  if (std::exchange(adopted_process, getpid()) != getpid()) host()["enter_child"]();
}

const Libpython& api() { return *loaded_api; }
const Object& host() { return *host_module; }

void throw_pending() { throw PolicyError(pending_text()); }

bool Object::is_true() const {
  const int truth = api().Object_IsTrue(object_);
  if (truth < 0) throw_pending();
  return truth != 0;
}

double Object::number() const {
  const double value = api().Float_AsDouble(object_);
  if (api().Err_Occurred() != nullptr) throw_pending();
  return value;
}

std::string Object::bytes() const {
  char* start = nullptr;
  Py_ssize_t size = 0;
  if (api().Bytes_AsStringAndSize(object_, &start, &size) != 0) throw_pending();
  return {start, static_cast<std::size_t>(size)};
}

std::string Object::text() const {
  return Object(api().Unicode_AsEncodedString(object_, "utf-8", "backslashreplace")).bytes();
}

std::vector<Object> Object::items() const {
  const Py_ssize_t size = api().Sequence_Size(object_);
  if (size < 0) throw_pending();
  std::vector<Object> result;
  for (Py_ssize_t at = 0; at < size; ++at) result.emplace_back(api().Sequence_GetItem(object_, at));
  return result;
}

Object bytes_object(const std::string& bytes) {
  return Object(api().Bytes_FromStringAndSize(bytes.data(), static_cast<Py_ssize_t>(bytes.size())));
}

}  // namespace poolbench::python
