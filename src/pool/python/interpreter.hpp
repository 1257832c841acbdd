// The one Python of this process, and its objects. Only the main thread may use them.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "pool/catalog.hpp"
#include "pool/python/choice.hpp"
#include "pool/python/libpython.hpp"

namespace poolbench::python {

/// Does nothing the second time. The rest of this file needs it. Python is never shut down.
void start(const Installation& installation);
/// Prepares a forked process for a replay. Does nothing the second time there.
void adopt_process();

/// While it lives, the program's own process runs Python code, whose output goes to standard error.
class PythonTurn {
 public:
  PythonTurn();
  PythonTurn(const PythonTurn&) = delete;
  PythonTurn& operator=(const PythonTurn&) = delete;
  ~PythonTurn();

 private:
  int output_;
};

const Libpython& api();
/// Throws Python's pending exception as a PolicyError, with its traceback.
[[noreturn]] void throw_pending();

/// An owned reference, or none. What fails in Python is thrown as by throw_pending().
class Object {
 public:
  Object() = default;
  /// Takes the result of a call that gives a new reference, or null for a failure.
  explicit Object(PyObject* result) : object_(result) {
    if (result == nullptr) throw_pending();
  }
  Object(const Object& other) : object_(other.object_) { api().IncRef(object_); }
  Object(Object&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Object& operator=(Object other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Object() {
    if (object_ != nullptr) api().DecRef(object_);
  }

  [[nodiscard]] PyObject* get() const { return object_; }
  explicit operator bool() const { return object_ != nullptr; }

  /// The attribute.
  Object operator[](const char* name) const {
    return Object(api().Object_GetAttrString(object_, name));
  }
  template <class... Objects>
  Object operator()(const Objects&... arguments) const {
    return Object(api().Object_CallFunctionObjArgs(object_, arguments.get()..., nullptr));
  }

  [[nodiscard]] bool is_true() const;
  [[nodiscard]] double number() const;
  [[nodiscard]] std::string bytes() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::vector<Object> items() const;

 private:
  PyObject* object_ = nullptr;
};

inline Object integer_object(unsigned long value) {
  return Object(api().Long_FromUnsignedLong(value));
}
inline Object truth_object(bool value) { return Object(api().Bool_FromLong(value ? 1 : 0)); }
Object bytes_object(const std::string& bytes);

/// The module poolbench._host.
const Object& host();

/// `maker` is a Maker of python/poolbench/_host.py.
std::unique_ptr<AnyReplacer> make_replacer(const Object& maker, const Setup& setup);
/// One that any thread may call. Until it ends, on the main thread, no other Python may run.
std::unique_ptr<AnyReplacer> make_threaded_replacer(const Object& maker, const Setup& setup);

}  // namespace poolbench::python
