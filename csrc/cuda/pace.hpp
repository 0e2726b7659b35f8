#pragma once

#include <algorithm>
#include <cstdint>

#include "cuda/stream.hpp"
#include "flight/backend.hpp"

namespace quboswarm::cuda {

/// Counts a flight's work. Queued launches can't be called back, so it waits for the GPU after
/// each slice of that work, and asks whether to halt.
class Pace {
 public:
  Pace(const Stream& stream, Halt& halt, Work slice)
      : stream_(stream), halt_(halt), slice_(slice) {}

  /// How many steps of this cost make one launch.
  [[nodiscard]] std::int64_t steps_per_launch(Work step) const {
    return std::max<std::int64_t>(1, static_cast<std::int64_t>(slice_ / step));
  }

  /// Notes work that was just queued.
  void count(Work work) {
    work_ += work;
    if (work_ - waited_at_ < slice_ / 2) return;
    waited_at_ = work_;
    stream_.sleep();
    halted_ = halt_.requested();
  }

  [[nodiscard]] bool halted() const { return halted_; }
  [[nodiscard]] Work work() const { return work_; }

 private:
  const Stream& stream_;
  Halt& halt_;
  Work slice_;
  Work work_ = 0;
  Work waited_at_ = 0;
  bool halted_ = false;
};

}  // namespace quboswarm::cuda
