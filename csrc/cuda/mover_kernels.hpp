// The default search's kernels, as the host queues them. Each file in kernels/ says how its
// threads map to data. Every call is a part of a flight, short enough to wait for.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>

#include "flight/chains.hpp"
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
  std::int32_t stride;  ///< n, padded to a multiple of 16; of 8 if `wide`
  bool wide;
  /// Whether gains would fit 16 bits.
  bool short_gains;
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
  /// The block of tabu_held, or 0 if a particle does not fit in registers.
  std::int32_t holding_threads;
  /// A row of `stride` for each particle, in both.
  void* fields;
  std::uint8_t* flags;
  Energy* energies;
};

/// What a sweep of packs needs of one variable, in two loads.
struct alignas(16) Visit {
  std::int64_t first_edge;
  std::int32_t degree;
  std::int32_t variable;
  Energy linear;
  /// To its place in the table of noise.
  NoisePlaces::Leap leap;
};

/// Particles that keep only their bits, with a lane for each and a block for each group.
struct PacksView {
  std::int32_t groups;
  std::int32_t threads;
  bool resident;
  /// A row of n for each group.
  std::uint32_t* words;
  Energy* energies;
  /// One for each variable, a colour after another.
  const Visit* visits;
  const std::int32_t* colour_starts;
  std::int32_t colours;
};

/// Variables, or for packs their visits, from `first` to before `last`.
struct Span {
  std::int32_t first;
  std::int32_t last;
};

/// Several whole sweeps, or a part of one.
struct Sweeps {
  std::uint64_t seed;
  std::int64_t first = 0;
  std::int64_t count;
  Span span{};
  /// For packs, the colours that have a visit in the span. A chain has as many as variables.
  Span colours{};
  Schedule schedule;
  /// The table that the search draws from; or null, for independent chains by these rules.
  const float* noise = nullptr;
  ChainRules rules{};
  std::int64_t first_read = 0;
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

/// The best particles of a flight, in order.
struct Harvest {
  /// Of their bits, for each.
  [[nodiscard]] QS_SHARED static std::int32_t words(std::int32_t n) { return round_up(n, 64) / 32; }

  std::int32_t wanted;
  std::int32_t* particles;
  /// These two lie end to end, so that one copy brings both.
  Energy* energies;
  std::uint32_t* bits;
};

/// The variables that each thread of tabu_held keeps in registers, and the most threads.
inline constexpr std::int32_t kHeldVariables = 16;
inline constexpr std::int32_t kMostHoldingThreads = 512;
inline constexpr std::int32_t kMostPackThreads = 1024;

/// How many blocks of the swarm's kernels fit on a multiprocessor of the current device. Only the
/// sizes in the views are read.
int occupancy(const LandscapeView& q, const ParticlesView& swarm);
int occupancy(const LandscapeView& q, const PacksView& swarm);

/// The shared memory that a resident particle takes.
std::size_t particle_shared_bytes(std::size_t stride, bool wide);

/// `x` has a byte for each variable, or is null for random starts.
void start(const LandscapeView& q, const ParticlesView& swarm, std::uint64_t seed,
           const std::uint8_t* x, cudaStream_t stream);
void start(const LandscapeView& q, const PacksView& swarm, std::uint64_t seed,
           const std::uint8_t* x, cudaStream_t stream);

/// `span` starts at a multiple of 4.
void find_fields(const LandscapeView& q, const ParticlesView& swarm, Span span,
                 cudaStream_t stream);
/// Adds the span's share to the energies, which start() clears.
void find_energies(const LandscapeView& q, const PacksView& swarm, Span span, cudaStream_t stream);

void tabu(const LandscapeView& q, const ParticlesView& swarm, const TabuSteps& steps,
          cudaStream_t stream);

void anneal(const LandscapeView& q, const ParticlesView& swarm, const Sweeps& sweeps,
            cudaStream_t stream);
void anneal(const LandscapeView& q, const PacksView& swarm, const Sweeps& sweeps,
            cudaStream_t stream);

void bifurcate(const BifurcationView& swarm, const BifurcationStep& step, cudaStream_t stream);
void sum_levels(const BifurcationView& swarm, const SparseCouplings& q, cudaStream_t stream);

/// Fills in the harvest's particles and energies, from those of `count` particles.
void choose(const Energy* energies, std::int32_t count, const Harvest& harvest,
            cudaStream_t stream);
/// Fills in its bits.
void gather(const LandscapeView& q, const ParticlesView& swarm, const Harvest& harvest,
            cudaStream_t stream);
void gather(const LandscapeView& q, const PacksView& swarm, const Harvest& harvest,
            cudaStream_t stream);

}  // namespace quboswarm::cuda
