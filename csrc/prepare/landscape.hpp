// The view of a problem as a matrix of integers over bits.
#pragma once

#include <cstdint>

#include "base/stop.hpp"
#include "model/model.hpp"
#include "prepare/quantise.hpp"
#include "prepare/step.hpp"

namespace quboswarm {

/// Annealing flips about one in this many of the variables that it visits.
inline constexpr int kVariablesPerFlip = 12;

/// A solution in the landscape's order of variables.
struct Candidate {
  Energy energy = 0;
  Bits x;
};

struct Landscape : Quantised {
  /// Needs a plain model of at least one variable. May throw Interrupted.
  Landscape(const Derived& problem, Stop& stop, bool faithful = false);
  Landscape(const Model& model, Stop& stop) : Landscape(Derived(model), stop) {}

  [[nodiscard]] Energy energy(const Bits& x) const;
  [[nodiscard]] Candidate enter(const Scored& solution) const;
  [[nodiscard]] Scored restore(Candidate candidate) const;
  /// Exact only if `exact`.
  [[nodiscard]] double objective(Energy energy) const;
  /// The highest energy that may reach this objective: at all, or if not `surely`, with any
  /// likelihood.
  [[nodiscard]] Energy energy_bound(double objective, bool surely = true) const;
  [[nodiscard]] double degree() const { return static_cast<double>(nonzeros) / n; }
  [[nodiscard]] bool has_dense() const;
  [[nodiscard]] bool has_sparse() const;
  /// Whether a pass over a variable's edges is cheap beside a vector pass over its row.
  [[nodiscard]] bool is_sparse() const;
  [[nodiscard]] std::size_t gain_bytes() const;

  const Model& user;
  Way way;
  std::int32_t n;
  std::int64_t nonzeros;
  double sense;
  double constant;
  /// For a sampler: the variables keep their order, and high costs their height.
  bool faithful;
  /// Whether a solution and its complement cost the same, as in a cut.
  bool mirrored = false;
  /// Whether some variable has many times the usual number of couplings.
  bool has_hubs = false;
  /// Whether it is known to fall into several parts.
  bool split = false;
  /// What enter() or restore() reads beyond the landscape's own size.
  double passage;
  /// For what only some movers need.
  mutable Cache cache{};
};

}  // namespace quboswarm
