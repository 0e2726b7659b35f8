// These kernels of the constrained search give each variable or swap one SIMD lane. This file is
// compiled once for each instruction set, which QS_ISA names.
#include "constrained/kernel_interface.hpp"
#include "simd/vectors.hpp"

namespace quboswarm::cpu {
namespace QS_ISA {

inline void add_scaled(double* to, const double* from, std::size_t count, double factor) {
#pragma GCC unroll 2
  for (std::size_t j = 0; j < count; j += kLanes<double>) {
    store(to + j, load(to + j) + factor * load(from + j));
  }
}

inline void reprice(double* prices, const double* row, const double* step, std::size_t count,
                    const SideChange& change) {
  const SideChange own = change;
  for (std::size_t j = 0; j < count; j += kLanes<double>) {
    store(prices + j, load(prices + j) + own(load(row + j) * load(step + j)));
  }
}

template <class Values>
QS_SHARED double least_in_block(Values values) {
  auto least = values(0);
#pragma GCC unroll 16
  for (int k = kLanes<double>; k < RowKernels::kBlock; k += kLanes<double>)
    least = lesser(least, values(k));
  const auto pair = fold<double>(least, [](auto a, auto b) { return lesser(a, b); });
  return lesser<double>(pair[0], pair[1]);
}

inline void rank(const Ranking& ranking, std::size_t first, std::size_t end, double* minima) {
  const Ranking own = ranking;
  for (std::size_t block = first; block < end; ++block) {
    minima[block] = least_in_block([&](int k) {
      const std::size_t j = block * RowKernels::kBlock + k;
      const auto ranks =
          load(own.step + j) * load(own.field + j) + load(own.penalty + j) + load(own.bias + j);
      store(own.ranks + j, ranks);
      return ranks;
    });
  }
}

inline std::size_t find_least(const double* block) {
  const double least = least_in_block([&](int k) { return load(block + k); });
  for (int k = 0; k < RowKernels::kBlock; k += kLanes<double>) {
    const std::uint64_t equal = byte_bits(load(block + k) == least);
    if (equal != 0) return k + first_lane<double>(equal);
  }
  return 0;
}

inline void add_outer(double* to, const double* left, const double* right, std::size_t rows,
                      std::size_t stride) {
  for (std::size_t i = 0; i < rows; ++i) {
    if (left[i] != 0) add_scaled(to + i * stride, right, stride, left[i]);
  }
}

/// Returns the first column of the vector that holds the first swap in row a.
QS_SHARED std::size_t first_swap(std::size_t a) {
  return (a + 1) / kLanes<double> * kLanes<double>;
}

inline void shift_swaps(double* deltas, const double* f, const double* g, std::size_t rows,
                        std::size_t stride) {
  for (std::size_t a = 0; a < rows; ++a) {
    double* const row = deltas + a * stride;
    const double own_f = f[a];
    const double own_g = g[a];
    for (std::size_t b = first_swap(a); b < stride; b += kLanes<double>)
      store(row + b, load(row + b) + (own_f - load(f + b)) * (load(g + b) - own_g));
  }
}

inline std::int64_t least_swap(const Swaps& swaps, std::size_t rows, std::size_t stride) {
  const Swaps own = swaps;
  const auto never = splat(__builtin_inf());
  const auto allowed = [&](std::size_t k) {
    const auto deltas = load(own.deltas + k);
    return load(own.tabu_until + k) <= own.step ? deltas : deltas < own.record ? deltas : never;
  };
  // Each lane keeps its least delta, and the first row that has it.
  auto least = never;
  Vector<double> least_rows{};
  for (std::size_t a = 0; a < rows; ++a) {
    auto in_row = never;
    for (std::size_t b = first_swap(a); b < stride; b += kLanes<double>)
      in_row = lesser(in_row, allowed(a * stride + b));
    least_rows = in_row < least ? splat(static_cast<double>(a)) : least_rows;
    least = lesser(least, in_row);
  }
  const auto least_of = [](Vector<double> values) {
    const auto pair = fold<double>(values, [](auto a, auto b) { return lesser(a, b); });
    return lesser<double>(pair[0], pair[1]);
  };
  const double best = least_of(least);
  if (best == never[0]) return -1;
  const auto a = static_cast<std::size_t>(least_of(least == best ? least_rows : never));
  for (std::size_t k = a * stride + first_swap(a);; k += kLanes<double>) {
    const std::uint64_t equal = byte_bits(allowed(k) == best);
    if (equal != 0) return static_cast<std::int64_t>(k + first_lane<double>(equal));
  }
}

}  // namespace QS_ISA

template <>
const RowKernels& compiled_kernels<RowKernels, Isa::QS_ISA>() {
  using namespace QS_ISA;
  static constexpr RowKernels kTable{add_scaled, reprice,     rank,      find_least,
                                     add_outer,  shift_swaps, least_swap};
  return kTable;
}

}  // namespace quboswarm::cpu
