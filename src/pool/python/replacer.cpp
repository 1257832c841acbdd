#include "pool/python/interpreter.hpp"

#include <structmember.h>

#include <array>
#include <cstddef>

#include "os/forked.hpp"

namespace poolbench::python {
namespace {

// A field becomes a Python object only if the policy reads it.
struct AccessObject {
  PyObject head;
  std::uint32_t frame;
  std::uint32_t page;
  std::uint64_t time;
  std::uint64_t next_use;
  PyObject* hint;  // not owned: its module keeps it
  bool is_write;
};

PyObject* refuse_next_use(PyObject* /*self*/, void* /*closure*/) {
  static PyObject* const refuse = api().Object_GetAttrString(host().get(), "refuse_next_use");
  return api().Object_CallFunctionObjArgs(refuse, nullptr);
}

// Without the future, next_use would always be NEVER, and the counts would look plausible.
template <bool kReadsFuture>
PyTypeObject* access_type() {
  static std::array<PyMemberDef, 7> members{{
      {"frame", T_UINT, offsetof(AccessObject, frame), READONLY, nullptr},
      {"page", T_UINT, offsetof(AccessObject, page), READONLY, nullptr},
      {"time", T_ULONG, offsetof(AccessObject, time), READONLY, nullptr},
      {"hint", T_OBJECT_EX, offsetof(AccessObject, hint), READONLY, nullptr},
      {"is_write", T_BOOL, offsetof(AccessObject, is_write), READONLY, nullptr},
      {kReadsFuture ? "next_use" : nullptr, T_ULONG, offsetof(AccessObject, next_use), READONLY,
       nullptr},
      {},
  }};
  static std::array<PyGetSetDef, 2> refused{
      {{kReadsFuture ? nullptr : "next_use", refuse_next_use, nullptr, nullptr, nullptr}, {}}};
  static std::array<PyType_Slot, 3> slots{
      {{Py_tp_members, members.data()}, {Py_tp_getset, refused.data()}, {}}};
  static PyType_Spec spec{"poolbench.Access", sizeof(AccessObject), 0, Py_TPFLAGS_DEFAULT,
                          slots.data()};
  static PyObject* const type = api().Type_FromSpec(&spec);
  if (type == nullptr) throw_pending();
  return reinterpret_cast<PyTypeObject*>(type);
}

// Owns an Instance of _host.py, which must let go of the frames even if a constructor throws.
class Instance {
 public:
  Instance(const Object& maker, const Setup& setup) {
    const Object values(api().Tuple_New(static_cast<Py_ssize_t>(setup.arguments.values().size())));
    Py_ssize_t at = 0;
    for (const auto& [name, value] : setup.arguments.values()) {
      api().Tuple_SetItem(values.get(), at++, api().Float_FromDouble(value));
    }
    constexpr int kReadOnly = 0x100;  // PyBUF_READ, which the stable ABI names only from 3.11 on
    const Object frames(api().MemoryView_FromMemory(
        reinterpret_cast<char*>(const_cast<poolbench_frame*>(setup.frames.data())),
        static_cast<Py_ssize_t>(setup.frames.size() * sizeof(poolbench_frame)), kReadOnly));
    instance_ = maker["make"](frames, integer_object(setup.expected_pages),
                              integer_object(setup.seed), values);
    close_ = instance_["close"];
  }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance() {
    api().DecRef(api().Object_CallFunctionObjArgs(close_.get(), nullptr));
    api().Err_Clear();
  }

  /// None for a call that the policy does not define.
  [[nodiscard]] Object method(const char* name) const {
    const Object found = instance_["methods"](Object(api().Unicode_DecodeFSDefault(name)));
    return found.is_true() ? found.items().front() : Object();
  }

 private:
  Object instance_;
  Object close_;
};

class PythonReplacer final : public AnyReplacer {
 public:
  PythonReplacer(const Object& maker, const Setup& setup)
      : instance_(maker, setup),
        access_type_(maker["policy"]["reads_future"].is_true() ? access_type<true>()
                                                               : access_type<false>()) {}

  void record_load(const Access& access) override { record_load_(object_of(access)); }
  void record_hit(const Access& access) override {
    if (record_hit_) record_hit_(object_of(access));
    note(access.time);
  }
  void record_unpin(FrameId frame, bool dirty, Hint hint) override {
    if (record_unpin_) record_unpin_(object_of(frame), truth_object(dirty), object_of(hint));
  }
  void set_evictable(FrameId frame, bool evictable) override {
    if (!evictable) note(time_ + 1);  // a hit begins
    if (set_evictable_) set_evictable_(object_of(frame), truth_object(evictable));
  }
  void record_flush(FrameId frame) override {
    if (record_flush_) record_flush_(object_of(frame));
  }
  void remove(FrameId frame) override {
    if (remove_) remove_(object_of(frame));
  }
  FrameId evict(const Access& incoming) override {
    const Object victim = evict_(object_of(incoming));
    if (victim.get()->ob_type == api().Long_Type) {
      int overflow = 0;
      const long frame = api().Long_AsLongAndOverflow(victim.get(), &overflow);
      if (frame >= 0 && frame < index(kNoFrame)) return FrameId{static_cast<std::uint32_t>(frame)};
    }
    return FrameId{static_cast<std::uint32_t>(as_frame_(victim).number())};
  }
  [[nodiscard]] std::uint64_t history_size() const override { return 0; }
  [[nodiscard]] std::string explain_state() const override {
    const Object explain = instance_.method("explain_state");
    return explain ? host()["as_state"](explain()).text() : "";
  }

 private:
  void note(std::uint64_t time) { in_hand_.store(time_ = time, std::memory_order_relaxed); }

  static Object object_of(FrameId frame) { return integer_object(index(frame)); }
  [[nodiscard]] const Object& object_of(Hint hint) const {
    return hint == Hint::kHate ? hate_ : love_;
  }
  // The last one is used again, unless the policy has kept it.
  const Object& object_of(const Access& access) {
    note(access.time);
    if (!access_ || access_.get()->ob_refcnt != 1) {
      access_ = Object(api().Type_GenericAlloc(access_type_, 0));
    }
    auto& fields = *reinterpret_cast<AccessObject*>(access_.get());
    fields.frame = index(access.frame);
    fields.page = index(access.page);
    fields.time = access.time;
    fields.next_use = access.next_use;
    fields.hint = object_of(access.hint).get();
    fields.is_write = access.is_write;
    return access_;
  }

  Instance instance_;
  PyTypeObject* access_type_;
  Object record_load_ = instance_.method("record_load");
  Object record_hit_ = instance_.method("record_hit");
  Object record_unpin_ = instance_.method("record_unpin");
  Object set_evictable_ = instance_.method("set_evictable");
  Object record_flush_ = instance_.method("record_flush");
  Object remove_ = instance_.method("remove");
  Object evict_ = instance_.method("evict");
  Object as_frame_ = host()["as_frame"];
  Object love_ = host()["LOVE"];
  Object hate_ = host()["HATE"];
  Object access_;
  std::uint64_t time_ = 0;
  std::atomic<std::uint64_t>& in_hand_ = reference_in_hand();
};

}  // namespace

std::unique_ptr<AnyReplacer> make_replacer(const Object& maker, const Setup& setup) {
  adopt_process();
  return std::make_unique<PythonReplacer>(maker, setup);
}

}  // namespace poolbench::python
