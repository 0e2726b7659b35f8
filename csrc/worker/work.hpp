#pragma once

#include <atomic>
#include <cstdint>
#include <limits>

namespace quboswarm {

class Stop;

/// Work is counted in nanoseconds of a nominal core. In a search that must repeat, it stands in for
/// the clock.
using Work = double;
inline constexpr Work kSecond = 1e9;
inline constexpr Work kNoEnd = std::numeric_limits<Work>::infinity();

/// Tells one task of the search when to give up.
class Halt {
 public:
  /// This serves a run that is not part of a search.
  explicit Halt(Stop& stop) : Halt(stop, kOnlyTask, 0) {}
  /// Tasks after `last_task` are no longer needed.
  Halt(Stop& stop, const std::atomic<std::int64_t>& last_task, std::int64_t task)
      : stop_(stop), last_task_(last_task), task_(task) {}

  /// Kernels ask about every 50 microseconds.
  bool requested() noexcept;
  /// Work that other tasks can use too should heed this alone.
  [[nodiscard]] Stop& stop() const { return stop_; }

 private:
  static inline const std::atomic<std::int64_t> kOnlyTask = 0;

  Stop& stop_;
  const std::atomic<std::int64_t>& last_task_;
  std::int64_t task_;
};

}  // namespace quboswarm
