#include "cuda/swarm_layout.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "cuda/bifurcation.hpp"
#include "cuda/mover_kernels.hpp"

namespace quboswarm::cuda {
namespace {

std::int64_t attribute(cudaDeviceAttr which, int gpu) {
  int value = 0;
  check(cudaDeviceGetAttribute(&value, which, gpu), "cudaDeviceGetAttribute");
  return value;
}

bool suits_packs(const Landscape& landscape) {
  // A lane pays for each edge in each sweep, and a block for a whole row in each flip.
  return !landscape.has_dense() || (landscape.has_sparse() && landscape.degree() <= 64 &&
                                    12 * landscape.degree() <= landscape.n);
}

/// A lane's time for some variables and their edges. It waits on each load in turn.
Work lane_work(double variables, double edges, bool resident) {
  return (60 * variables + 10 * edges) * (resident ? 1 : 4);
}

}  // namespace

SwarmLayout::SwarmLayout(int gpu, const Landscape& landscape, const MoverLimits& limits)
    : landscape(landscape),
      wide(landscape.gain_bytes() == sizeof(Energy)),
      packed(suits_packs(landscape)),
      multiprocessors(static_cast<std::int32_t>(attribute(cudaDevAttrMultiProcessorCount, gpu))) {
  std::visit(
      [&](const auto& numbers) {
        stride = static_cast<std::int32_t>(numbers.linear.size());
        weight_bytes = sizeof numbers.dense.values[0];
      },
      landscape.coefficients);
  constexpr unsigned kVariablesPerThread = 16;
  threads =
      static_cast<std::int32_t>(std::clamp(std::bit_ceil(stride / kVariablesPerThread), 32U, 256U));

  // The swarm is one wave of blocks. A second would halve the steps that each particle gets.
  const std::int64_t busy_threads = attribute(cudaDevAttrMaxThreadsPerMultiProcessor, gpu) / 2;
  const std::int64_t shared =
      std::min(attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin, gpu), limits.shared_bytes);
  const auto wave = [&](std::int64_t block_threads, std::int64_t block_bytes, bool& resident) {
    constexpr std::int64_t kMostBlocks = 16;
    constexpr std::int64_t kReservedBytes = 1024;
    const std::int64_t fit = shared / (block_bytes + kReservedBytes);
    resident = fit > 0;
    const std::int64_t most = resident ? std::min(fit, kMostBlocks) : kMostBlocks;
    return multiprocessors * std::clamp<std::int64_t>(busy_threads / block_threads, 1, most);
  };
  const std::int64_t n = landscape.n;
  const auto particle_bytes = static_cast<std::int64_t>(particle_shared_bytes(stride, wide));
  particles = std::min(wave(threads, particle_bytes, particles_resident), limits.particles);
  lanes = std::min(kGroupLanes * wave(kGroupLanes, 4 * n, packs_resident), limits.lanes);

  // The total, because what is free changes from run to run.
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "cudaMemGetInfo");
  const double room = (static_cast<double>(total) - coefficient_bytes()) / 2;
  while (swarm_bytes() > room && (particles > 1 || lanes > kGroupLanes)) {
    particles = (particles + 1) / 2;
    lanes = std::min(lanes, round_up(lanes / 2 + lanes % 2, kGroupLanes));
  }
}

std::int32_t SwarmLayout::count(Kernel kernel) const {
  return packed && kernel == Kernel::anneal ? lanes : particles;
}

double SwarmLayout::coefficient_bytes() const {
  const double s = stride;
  const double gain = wide ? 8 : 4;
  // The linear terms, and one solution in transit.
  double sum = s * (gain + 1) + kNoiseSize * sizeof(float);
  if (landscape.has_dense()) sum += s * s * static_cast<double>(weight_bytes);
  if (landscape.has_sparse()) sum += 8 * s + 2 * gain * static_cast<double>(landscape.nonzeros);
  return sum + Bifurcation::coupling_bytes(landscape);
}

double SwarmLayout::swarm_bytes() const {
  const double s = stride;
  const double packs = packed ? round_up(lanes, kGroupLanes) * (s / 8 + sizeof(Energy) + 1) : 0;
  return particles * (s * (wide ? 9 : 5) + sizeof(Energy)) + packs +
         Bifurcation::particle_bytes(landscape, particles);
}

// These are estimates from typical latencies and bandwidths, not measurements.
// `quboswarm-bench kernels` shows how well they fit a GPU.

Work SwarmLayout::flip_work() const {
  const double quads = std::ceil(stride / 4.0 / threads);
  const double scatter = landscape.has_dense() ? 0 : 400 + 100 * landscape.degree() / threads;
  return 500 + scatter + quads * (particles_resident ? 120 : 400) * (wide ? 2 : 1);
}

Work SwarmLayout::sweep_work(std::int32_t variables, bool by_packs) const {
  constexpr double kVariablesPerFlip = 12;
  if (!by_packs) return (1 + variables / kVariablesPerFlip) * flip_work();
  const auto edges =
      std::visit([&](const auto& numbers) { return numbers.sparse.starts[variables]; },
                 landscape.coefficients);
  return lane_work(variables, static_cast<double>(edges), packs_resident);
}

Work SwarmLayout::fields_work() const {
  return landscape.has_sparse() ? lane_work(4, 4 * landscape.degree(), false) : 40.0 * landscape.n;
}

Work SwarmLayout::bifurcation_work() const {
  const double updates = 1.0 * stride * particles / multiprocessors;
  const double product = landscape.is_sparse() ? 0.3 * landscape.degree() : 0.002 * stride;
  return 2 * kLaunchWork + updates * (4 + product);
}

Work lane_sweep_work(const Landscape& landscape) {
  if (!suits_packs(landscape)) return 0;
  constexpr std::int32_t kSurelyResident = 15000;
  return lane_work(landscape.n, static_cast<double>(landscape.nonzeros),
                   landscape.n <= kSurelyResident);
}

}  // namespace quboswarm::cuda
