// The ways in which the GPU swarm gets its objectives.
#pragma once

#include <functional>
#include <memory>

#include "base/interface.hpp"
#include "base/stop.hpp"
#include "cuda/stream.hpp"
#include "mopso/backend.hpp"
#include "mopso/cuda/mopso_kernels.hpp"

namespace quboswarm::cuda {

class Evaluation : public Interface {
 public:
  /// Queues the work that fills swarm.f. A graph records it, so it can't allocate or wait.
  virtual void run(const SwarmView& swarm, const Stream& stream) = 0;
  /// Throws what the device could only note. It may wait.
  virtual void report_errors(const Stream& /*stream*/) {}
};

/// An evaluation that is yet to be allocated, so that a swarm's whole need is known first.
struct EvaluationPlan {
  double bytes;
  std::function<std::unique_ptr<Evaluation>(const Stream&)> make;
};

std::unique_ptr<MopsoBackend> make_mopso(int gpu, SwarmShape shape, const EvaluationPlan& plan,
                                         Stop& stop);

}  // namespace quboswarm::cuda
