// One translation unit for all of the default search's kernels, because nvcc is slow to start.
#include "cuda/kernels/anneal.cuh"
#include "cuda/kernels/bifurcation.cuh"
#include "cuda/kernels/find_energies.cuh"
#include "cuda/kernels/find_fields.cuh"
#include "cuda/kernels/gather.cuh"
#include "cuda/kernels/start.cuh"
#include "cuda/kernels/tabu.cuh"
#include "cuda/mover_kernels.hpp"

namespace quboswarm::cuda {
namespace {

using Narrow = std::int32_t;
using Wide = std::int64_t;

Grid block_for_each(const LandscapeView& q, const ParticlesView& swarm) {
  return {swarm.count, swarm.threads, particle_shared_bytes(swarm.resident ? q.stride : 0, q.wide)};
}

}  // namespace

std::size_t particle_shared_bytes(std::size_t stride, bool wide) {
  return wide ? sizeof(kernels::Exchange<Wide>) + stride * (sizeof(Wide) + 1)
              : sizeof(kernels::Exchange<Narrow>) + stride * (sizeof(Narrow) + 1);
}

void start_particles(const LandscapeView& q, const ParticlesView& swarm, std::uint64_t seed,
                     const std::uint8_t* start, cudaStream_t stream) {
  launch("kernel start_particles", kernels::start_particles, {swarm.count, swarm.threads}, stream,
         q, swarm, seed, start);
}

void start_packs(const LandscapeView& q, const PacksView& swarm, std::uint64_t seed,
                 const std::uint8_t* start, cudaStream_t stream) {
  launch("kernel start_packs", kernels::start_packs, {swarm.groups}, stream, q, swarm, seed, start);
}

void find_fields(const LandscapeView& q, const ParticlesView& swarm, Span span,
                 cudaStream_t stream) {
  launch("kernel find_fields", q.wide ? kernels::find_fields<Wide> : kernels::find_fields<Narrow>,
         {swarm.count, swarm.threads}, stream, q, swarm, span);
}

void find_energies(const LandscapeView& q, const PacksView& swarm, Span span, cudaStream_t stream) {
  launch("kernel find_energies",
         q.wide ? kernels::find_energies<Wide> : kernels::find_energies<Narrow>,
         {swarm.groups, kWarp}, stream, q, swarm, span);
}

void tabu(const LandscapeView& q, const ParticlesView& swarm, const TabuSteps& steps,
          cudaStream_t stream) {
  launch("kernel tabu", q.wide ? kernels::tabu<Wide> : kernels::tabu<Narrow>,
         block_for_each(q, swarm), stream, q, swarm, steps);
}

void anneal(const LandscapeView& q, const ParticlesView& swarm, const Sweeps& sweeps,
            cudaStream_t stream) {
  launch("kernel anneal_one", q.wide ? kernels::anneal_one<Wide> : kernels::anneal_one<Narrow>,
         block_for_each(q, swarm), stream, q, swarm, sweeps);
}

void anneal(const LandscapeView& q, const PacksView& swarm, const Sweeps& sweeps,
            cudaStream_t stream) {
  const Grid grid{swarm.groups, kWarp, swarm.resident ? q.n * sizeof(std::uint32_t) : 0};
  launch("kernel anneal_pack", q.wide ? kernels::anneal_pack<Wide> : kernels::anneal_pack<Narrow>,
         grid, stream, q, swarm, sweeps);
}

void bifurcate(const BifurcationView& swarm, const BifurcationStep& step, cudaStream_t stream) {
  const auto kernel = swarm.in_floats ? kernels::bifurcate<float, float>
                                      : kernels::bifurcate<std::int8_t, std::int32_t>;
  launch("kernel bifurcate", kernel, grid_of(swarm.stride / 4, swarm.count), stream, swarm, step);
}

void sum_levels(const BifurcationView& swarm, const SparseCouplings& q, cudaStream_t stream) {
  launch("kernel sum_levels", kernels::sum_levels, grid_of(swarm.n, swarm.count), stream, swarm, q);
}

void gather(const LandscapeView& q, const ParticlesView& swarm, std::int32_t particle,
            std::uint8_t* x, cudaStream_t stream) {
  launch("kernel gather", kernels::gather<std::uint8_t>, grid_of(q.n), stream,
         swarm.flags + std::int64_t{particle} * q.stride, std::uint8_t{kernels::kSaved}, q.n, x);
}

void gather(const LandscapeView& q, const PacksView& swarm, std::int32_t particle, std::uint8_t* x,
            cudaStream_t stream) {
  launch("kernel gather", kernels::gather<std::uint32_t>, grid_of(q.n), stream,
         swarm.words + std::int64_t{particle / kWarp} * q.n, 1U << particle % kWarp, q.n, x);
}

}  // namespace quboswarm::cuda
