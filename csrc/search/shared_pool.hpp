#pragma once

#include <condition_variable>
#include <mutex>

#include "search/elite_pool.hpp"

namespace quboswarm {

/// The CPU's threads and a GPU share this.
struct SharedPool {
  std::mutex mutex{};
  std::condition_variable changed{};
  ElitePool pool;
  /// The scheduler has learnt from this much of the CPU's work.
  Work done = 0;
  bool gpu_found_enough = false;
};

}  // namespace quboswarm
