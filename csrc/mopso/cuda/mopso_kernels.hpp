// These functions queue the kernels of the paper's method. Every pointer is to device memory.
// nvcc reads this once for each architecture, so it includes little.
//
// There are m particles, each a row of s floats: n, rounded up to 16. Counted from the source,
// before any cache, the kernels read and write these bytes.
//   initialise        (12 s + 16) m
//   move              (24 s + 24) m
//   cublasSgemm       at least 8 s m + 4 s^2, for 2 s^2 m operations
//   reduce            (8 s + 8) m
//   evaluate_sparse   (4 s + 24 t + 8) m for t terms, in place of the two above
//   update_bests      16 m, and 8 s + 8 for each best replaced
//   build_archive     8 m, or 16 m above 1,024 particles, and 4 for each of the a kept
//   list_undominated  8 k, for k objectives, for each point and each entry that it meets
//   find_front        about 12 a (k + 2) in pass k of log2 a
//   gather_front      9 n + 20 for each point
//   to_box, narrow    12 n m, and 24 m
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>

#include "mopso/rules.hpp"

namespace quboswarm::cuda {

struct SwarmView {
  std::int32_t n;
  std::int32_t particles;
  std::size_t stride;  ///< Each particle has this many floats in x, v and best, padded with zeros.
  std::uint64_t seed;
  float* x;
  float* v;
  float* best;
  Objectives* f;
  Objectives* best_f;
  /// A graph replays its arguments unchanged, so the step is counted on the device. With a count
  /// for each particle, no block reads what another writes.
  std::uint64_t* steps;
  std::int32_t* archive;
  std::int32_t* archive_size;
};

/// Holds an entry of a sparse Q, padded for one 16-byte load.
struct alignas(16) Term {
  std::int32_t row;
  std::int32_t column;
  float value;
};

/// Returns how many 4-byte words a scan of `count` items needs as scratch.
std::size_t scan_scratch_size(std::int64_t count);

/// `starts` has n bits, a byte each, for each of the first `start_count` particles.
void initialise(const SwarmView& swarm, const std::uint8_t* starts, std::int32_t start_count,
                cudaStream_t stream);
void move(const SwarmView& swarm, cudaStream_t stream);
/// `y` holds Qx for each particle, laid out as x is.
void reduce(const SwarmView& swarm, const float* y, cudaStream_t stream);
void evaluate_sparse(const SwarmView& swarm, const Term* terms, std::int64_t count,
                     cudaStream_t stream);
void update_bests(const SwarmView& swarm, cudaStream_t stream);
void build_archive(const SwarmView& swarm, std::int32_t* scan_scratch, cudaStream_t stream);

/// Lists in `kept` the `count` points that no point of the tree dominates, and writes how many.
void list_undominated(const TreeView<double>& tree, const double* points, std::int32_t count,
                      std::int32_t* kept, std::int32_t* size, std::int32_t* scan_scratch,
                      cudaStream_t stream);

/// Each array has room for the whole archive.
struct FrontView {
  std::int32_t* members;
  std::int32_t* size;
  std::int32_t* order;
  std::uint8_t* kept;
  std::int32_t* scan_scratch;
};

/// Lists the particles of SwarmFront in `front.members`.
void find_front(const SwarmView& swarm, std::int32_t archive_size, const FrontView& front,
                cudaStream_t stream);
/// Packs the members' personal bests, n values each, and rounds them.
void gather_front(const SwarmView& swarm, const std::int32_t* members, std::int32_t count, float* x,
                  std::uint8_t* rounded, Objectives* f, cudaStream_t stream);

/// Maps positions into a user's box. Coordinate j of particle p is points[j * particles + p].
void to_box(const SwarmView& swarm, const double* lower, const double* upper, double* points,
            cudaStream_t stream);
/// Rounds a user's pairs of values into swarm.f, and lowers `first_nan` to a particle with a NaN.
void narrow(const SwarmView& swarm, const double* values, std::int32_t* first_nan,
            cudaStream_t stream);

}  // namespace quboswarm::cuda
