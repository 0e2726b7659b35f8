#include "search/mover_source.hpp"

#include <stdexcept>

#include "core/text.hpp"
#include "cpu/movers.hpp"
#include "cuda/backend.hpp"
#include "search/devices.hpp"

namespace quboswarm {
namespace {

/// One thread's use of the GPU's swarm.
class GpuShare final : public MoverBackend {
 public:
  explicit GpuShare(MoverBackend& gpu) : gpu_(gpu) {}

  Landing fly(const Flight& flight, Halt& halt) override { return gpu_.fly(flight, halt); }
  [[nodiscard]] Work step_work(Mover mover) const override { return gpu_.step_work(mover); }
  [[nodiscard]] std::int64_t particles(Mover mover) const override { return gpu_.particles(mover); }

 private:
  MoverBackend& gpu_;
};

/// A GPU moves many particles, but each of them more slowly than a core does.
bool gpu_can_pay(const Landscape& landscape, double seconds) {
  // A core solves smaller problems sooner than a driver starts.
  constexpr std::int32_t kFewestVariables = 1000;
  // With less, no flight of annealing gets long enough to be good.
  constexpr double kFewestSweeps = 2000;
  return landscape.n >= kFewestVariables &&
         1e9 * seconds >= kFewestSweeps * cuda::lane_sweep_work(landscape);
}

}  // namespace

MoverSource::MoverSource(Run& run, const Landscape& landscape, double cpu_seconds)
    : landscape_(landscape) {
  Placement where =
      place(run.options.device, gpu_can_pay(landscape, cpu_seconds) ? cpu_seconds : 0);
  if (where.gpu) {
    try {
      gpu_ = cuda::make_movers(*where.gpu, landscape, run.stop);
    } catch (const std::runtime_error& error) {
      if (run.options.device != "auto") throw;
      where.warnings.push_back(text(where.name(), " is not used: ", error.what()));
      where.gpu.reset();
    }
  }
  run.result.device = where.name();
  run.result.warnings = where.warnings;
}

std::unique_ptr<MoverBackend> MoverSource::make_backend() const {
  if (gpu_) return std::make_unique<GpuShare>(*gpu_);
  return cpu::make_movers(landscape_, cpu::kernels());
}

}  // namespace quboswarm
