// f1 and f2 for a sparse Q. A lane for each particle: positions are transposed, so that one pass
// over the entries serves a whole vector of particles.
#pragma once

#include "mopso/cpu/kernels.hpp"
#include "mopso/rules.hpp"
#include "simd/vectors.hpp"

namespace quboswarm::cpu::QS_ISA {

inline void evaluate_sparse(const SparseTriangle& q, const float* x, std::size_t stride,
                            std::int32_t count, float* scratch, Objectives* f) {
  constexpr std::size_t kWidth = kLanes<float>;
  for (std::int32_t first = 0; first < count; first += kLanes<float>) {
    const std::int32_t used = lesser(kLanes<float>, count - first);
    Vector<float> f1{};
    Vector<float> f2{};
    for (std::int32_t i = 0; i < q.n; ++i) {
      Vector<float> position{};
      for (std::int32_t lane = 0; lane < used; ++lane) {
        position[lane] = x[(first + lane) * stride + i];
      }
      // A lower triangle reads only the rows that are transposed by now.
      store(scratch + i * kWidth, position);
      Vector<float> y{};
      for (std::int64_t e = q.starts[i]; e < q.starts[i + 1]; ++e) {
        y += q.values[e] * load(scratch + q.columns[e] * kWidth);
      }
      f1 += position * y;
      f2 += corner_distance(position);
    }
    for (std::int32_t lane = 0; lane < used; ++lane) f[first + lane] = {f1[lane], f2[lane]};
  }
}

}  // namespace quboswarm::cpu::QS_ISA
