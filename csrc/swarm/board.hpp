#pragma once

#include <condition_variable>
#include <mutex>

#include "swarm/archive.hpp"

namespace quboswarm {

/// What the CPU's threads and a GPU share.
struct Board {
  std::mutex mutex{};
  std::condition_variable changed{};
  Archive archive;
  /// The CPU's work that has been learnt from.
  Work done = 0;
  bool card_met_target = false;
};

}  // namespace quboswarm
