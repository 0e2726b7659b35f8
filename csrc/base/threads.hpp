// The threads that share work on the CPU. Only a GPU's, in swarm/card.cpp, starts otherwise.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

namespace quboswarm {

/// `requested`, or else the cores that this process may use.
int thread_count(std::optional<std::int64_t> requested);

/// Runs work(thread) on up to `threads` threads, of which the caller is number 0. The first
/// exception is thrown again once all have returned.
void run_team(int threads, const std::function<void(int thread)>& work);

/// Runs work(item, thread) for each item. A thread starts with its own stretch of them, which
/// its cache holds from the last call, and then helps the others.
void parallel_for(int threads, std::int64_t items,
                  const std::function<void(std::int64_t item, int thread)>& work);

}  // namespace quboswarm
