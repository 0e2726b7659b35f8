// The default search's kernels, as the host queues them. Each file in kernels/ says how its
// threads map to data. Every call is a part of a flight, short enough to wait for.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>

#include "flight/flip_rules.hpp"
#include "prepare/quantise.hpp"

namespace quboswarm::cuda {

/// The particles that share a warp and a word of bits: half a pack.
inline constexpr std::int32_t kGroupLanes = 32;

template <class Gain>
struct alignas(2 * sizeof(Gain)) Edge {
  std::int32_t column;
  Gain weight;
};

/// Coefficients on the device. Gains are int32, or int64 if `wide`.
struct LandscapeView {
  std::int32_t n;
  std::int32_t stride;  ///< n, padded to a multiple of 8; of 32 for int8 rows
  bool wide;
  const void* linear;
  /// `stride` rows in the host's width, or null.
  const void* rows;
  std::int32_t weight_bytes;
  /// Null if there are only rows.
  const std::int64_t* starts;
  const void* edges;
};

/// Particles that keep their fields, with a block for each.
struct ParticlesView {
  std::int32_t count;
  std::int32_t threads;
  /// Whether a launch works on a copy in shared memory.
  bool resident;
  /// A row of `stride` for each particle, in both.
  void* fields;
  std::uint8_t* flags;
  Energy* energies;
};

/// Particles that keep only their bits, with a lane for each.
struct PacksView {
  std::int32_t groups;
  bool resident;
  /// A row of n for each group.
  std::uint32_t* words;
  /// Where each group stands in a sweep that takes several launches.
  NoisePlaces* places;
  Energy* energies;
};

/// Variables from `first` to before `last`.
struct Span {
  std::int32_t first;
  std::int32_t last;
};

/// Several whole sweeps, or a part of one.
struct Sweeps {
  std::uint64_t seed;
  std::int64_t first;
  std::int64_t count;
  Span span;
  float temperature;
  const float* noise;
};

struct TabuSteps {
  std::uint64_t seed;
  std::int64_t first;
  std::int64_t last;
  Energy target;
  std::int32_t tenure;
  /// `tenure` slots for each particle.
  std::int32_t* rings;
};

/// The particles of bifurcation. Each has a row of `stride` in `motions`, `levels` and `sums`.
struct BifurcationView {
  std::int32_t count;
  std::int32_t n;
  std::int32_t stride;
  const float* scale;
  const float* bias;
  Motion<float>* motions;
  /// The product's input and output: int8 and int32, or else floats.
  bool in_floats;
  void* levels;
  void* sums;
};

struct SparseCouplings {
  const std::int64_t* starts;
  const std::int32_t* columns;
  const std::int8_t* values;
};

struct BifurcationStep {
  std::uint64_t seed;
  /// Draws the start, and takes no step.
  bool starting;
  float fade;
  float dt;
  /// Where the last step writes the signs; else null.
  std::uint8_t* flags;
  std::int32_t flags_stride;
};

/// The shared memory that a resident particle takes.
std::size_t particle_shared_bytes(std::size_t stride, bool wide);

/// `start` has a byte for each variable, or is null for random starts.
void start_particles(const LandscapeView& q, const ParticlesView& swarm, std::uint64_t seed,
                     const std::uint8_t* start, cudaStream_t stream);
void start_packs(const LandscapeView& q, const PacksView& swarm, std::uint64_t seed,
                 const std::uint8_t* start, cudaStream_t stream);

/// `span` starts at a multiple of 4.
void find_fields(const LandscapeView& q, const ParticlesView& swarm, Span span,
                 cudaStream_t stream);
/// Adds the span's share to the energies, which the first span clears.
void find_energies(const LandscapeView& q, const PacksView& swarm, Span span, cudaStream_t stream);

void tabu(const LandscapeView& q, const ParticlesView& swarm, const TabuSteps& steps,
          cudaStream_t stream);

void anneal(const LandscapeView& q, const ParticlesView& swarm, const Sweeps& sweeps,
            cudaStream_t stream);
void anneal(const LandscapeView& q, const PacksView& swarm, const Sweeps& sweeps,
            cudaStream_t stream);

void bifurcate(const BifurcationView& swarm, const BifurcationStep& step, cudaStream_t stream);
void sum_levels(const BifurcationView& swarm, const SparseCouplings& q, cudaStream_t stream);

/// Writes one particle's answer as n bytes.
void gather(const LandscapeView& q, const ParticlesView& swarm, std::int32_t particle,
            std::uint8_t* x, cudaStream_t stream);
void gather(const LandscapeView& q, const PacksView& swarm, std::int32_t particle, std::uint8_t* x,
            cudaStream_t stream);

}  // namespace quboswarm::cuda
