// The engine's buffer pool, over one temporary file for each table. The calls that begin with
// poolbench_trace are all that tracing adds.
#pragma once

#include <unistd.h>

#include <array>
#include <cstdio>
#include <map>
#include <stdexcept>

#include "clock_sweep.hpp"
#include "poolbench/trace_writer.h"

namespace engine {

constexpr std::size_t kPageSize = 4096;

struct Table {
  Table(std::uint32_t its_number, const char* its_name) : number(its_number), name(its_name) {
    if (file == nullptr) throw std::runtime_error("cannot make a file");
  }
  Table(const Table&) = delete;
  ~Table() { std::fclose(file); }

  std::uint32_t number;
  const char* name;
  std::FILE* file = std::tmpfile();
};

class Pool {
  struct Frame {
    const Table* table = nullptr;
    std::uint32_t page = 0;
    int pins = 0;
    bool is_dirty = false;
    alignas(8) std::array<char, kPageSize> bytes{};
  };

 public:
  /// Keeps its page pinned.
  class Guard {
   public:
    Guard(Frame& frame, poolbench_trace* trace) : frame_(frame), trace_(trace) { ++frame_.pins; }
    Guard(const Guard&) = delete;
    ~Guard() {
      --frame_.pins;
      frame_.is_dirty |= has_written_;
      poolbench_trace_event(trace_, frame_.table->number, frame_.page,
                            POOLBENCH_TRACE_UNPIN | (has_written_ ? POOLBENCH_TRACE_WRITE : 0));
    }

    template <class Layout>
    [[nodiscard]] const Layout& read() const {
      return *reinterpret_cast<const Layout*>(frame_.bytes.data());
    }
    template <class Layout>
    Layout& write() {
      has_written_ = true;
      return *reinterpret_cast<Layout*>(frame_.bytes.data());
    }

   private:
    Frame& frame_;
    poolbench_trace* trace_;
    bool has_written_ = false;
  };

  Pool(std::size_t frames, poolbench_trace* trace)
      : frames_(frames), sweep_(frames), trace_(trace) {}

  /// A page past the file's end is all zeros.
  Guard fetch(const Table& table, std::uint32_t page) {
    const auto found = resident_.find({&table, page});
    const bool is_miss = found == resident_.end();
    poolbench_trace_event(trace_, table.number, page,
                          POOLBENCH_TRACE_PIN | (is_miss ? POOLBENCH_TRACE_MISS : 0));
    if (is_miss) return {load(table, page), trace_};
    sweep_.used(found->second);
    return {frames_[found->second], trace_};
  }

  void flush() {
    for (Frame& frame : frames_) write_back(frame);
  }

  std::uint64_t misses = 0;
  std::uint64_t write_backs = 0;

 private:
  Frame& load(const Table& table, std::uint32_t page) {
    const auto is_pinned = [this](std::size_t frame) { return frames_[frame].pins != 0; };
    const std::size_t number =
        resident_.size() < frames_.size() ? resident_.size() : sweep_.victim(is_pinned);
    Frame& frame = frames_[number];
    write_back(frame);
    resident_.erase({frame.table, frame.page});
    frame = {&table, page};
    if (pread(fileno(table.file), frame.bytes.data(), kPageSize, offset_of(frame)) < 0) {
      throw std::runtime_error("cannot read a page");
    }
    ++misses;
    resident_[{&table, page}] = number;
    sweep_.loaded(number);
    return frame;
  }

  void write_back(Frame& frame) {
    if (!frame.is_dirty) return;
    if (pwrite(fileno(frame.table->file), frame.bytes.data(), kPageSize, offset_of(frame)) !=
        kPageSize) {
      throw std::runtime_error("cannot write a page");
    }
    frame.is_dirty = false;
    ++write_backs;
  }

  static off_t offset_of(const Frame& frame) { return static_cast<off_t>(frame.page * kPageSize); }

  std::vector<Frame> frames_;
  std::map<std::pair<const Table*, std::uint32_t>, std::size_t> resident_;
  ClockSweep sweep_;
  poolbench_trace* trace_;
};

}  // namespace engine
