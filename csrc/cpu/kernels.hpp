// The vector kernels, as a table of functions for each instruction set.
//
// kernel_table.cpp is compiled once for each set. Kernels allocate nothing, and call only
// always-inlined or out-of-line code: the linker keeps a single copy of an ordinary inline
// function, and might keep one that this CPU can't run.
#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

#include "core/mopso_rules.hpp"
#include "cpu/mover_kernels.hpp"

namespace quboswarm::cpu {

/// A compressed lower triangle; see Relaxation.
struct SparseTriangle {
  std::int32_t n;
  const std::int64_t* starts;
  const std::int32_t* columns;
  const float* values;
};

/// The most particles that evaluate_sparse takes at once.
inline constexpr std::int32_t kSparseBatch = 16;

/// `stride` is the padded length of a position.
struct MopsoKernels {
  void (*initialise)(float* x, std::int32_t n, std::size_t stride, std::uint64_t key);
  void (*move)(float* x, float* v, const float* best, const float* leader, std::size_t stride,
               std::uint64_t key);
  /// From y = Qx.
  Objectives (*reduce)(const float* x, const float* y, std::size_t stride);
  /// `scratch` holds kSparseBatch * n floats.
  void (*evaluate_sparse)(const SparseTriangle& q, const float* x, std::size_t stride,
                          std::int32_t count, float* scratch, Objectives* f);
};

struct Kernels {
  const char* isa;
  MopsoKernels mopso;
  ForArithmetics<std::tuple, MoverKernels> movers;
};

/// The sets that this CPU can run, the best last.
std::vector<const Kernels*> supported_kernels();

/// The best of them, or the one that QUBOSWARM_ISA names.
const Kernels& kernels();

}  // namespace quboswarm::cpu
