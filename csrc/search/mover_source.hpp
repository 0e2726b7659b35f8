#pragma once

#include <memory>

#include "core/mover_backend.hpp"
#include "search/run.hpp"

namespace quboswarm {

/// Chooses the device of a default search, and gives each thread a back end for it. On a GPU they
/// all share one swarm, so its memory does not grow with the threads.
class MoverSource {
 public:
  /// Records the device, and any warning, in the run's result. `cpu_seconds` is as for place().
  MoverSource(Run& run, const Landscape& landscape, double cpu_seconds);

  /// It must not outlive this.
  [[nodiscard]] std::unique_ptr<MoverBackend> make_backend() const;

 private:
  const Landscape& landscape_;
  std::unique_ptr<MoverBackend> gpu_;
};

}  // namespace quboswarm
