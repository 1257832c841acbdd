// Lets the clients of a pool call a policy in Python. The pool's latch already makes them take
// turns; each must also have Python's own lock, which the main thread gives up meanwhile.
#include "pool/python/interpreter.hpp"

namespace poolbench::python {
namespace {

class ThreadedReplacer final : public AnyReplacer {
 public:
  explicit ThreadedReplacer(std::unique_ptr<AnyReplacer> policy)
      : policy_(std::move(policy)), main_thread_(api().Eval_SaveThread()) {}
  ~ThreadedReplacer() override { api().Eval_RestoreThread(main_thread_); }

  void record_load(const Access& access) override { turn()->record_load(access); }
  void record_hit(const Access& access) override { turn()->record_hit(access); }
  void record_unpin(FrameId frame, bool dirty, Hint hint) override {
    turn()->record_unpin(frame, dirty, hint);
  }
  void set_evictable(FrameId frame, bool evictable) override {
    turn()->set_evictable(frame, evictable);
  }
  void record_flush(FrameId frame) override { turn()->record_flush(frame); }
  FrameId evict(const Access& incoming) override { return turn()->evict(incoming); }
  void remove(FrameId frame) override { turn()->remove(frame); }
  [[nodiscard]] std::uint64_t history_size() const override { return 0; }

 private:
  // Has the lock until the end of the statement.
  struct Turn {
    AnyReplacer* policy;
    PyGILState_STATE state = api().GILState_Ensure();

    ~Turn() { api().GILState_Release(state); }
    AnyReplacer* operator->() const { return policy; }
  };
  Turn turn() { return {policy_.get()}; }

  std::unique_ptr<AnyReplacer> policy_;
  PyThreadState* main_thread_;
};

}  // namespace

std::unique_ptr<AnyReplacer> make_threaded_replacer(const Object& maker, const Setup& setup) {
  return std::make_unique<ThreadedReplacer>(make_replacer(maker, setup));
}

}  // namespace poolbench::python
