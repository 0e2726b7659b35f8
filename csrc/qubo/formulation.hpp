// The integer QUBO formulates a problem as a matrix of integers over binary variables.
#pragma once

#include <cstdint>

#include "base/stop.hpp"
#include "model/model.hpp"
#include "model/postsolve.hpp"
#include "qubo/quantise.hpp"

namespace quboswarm {

/// Annealing flips about one in this many of the variables that it visits.
inline constexpr int kVariablesPerFlip = 12;

/// A candidate is a solution in the integer QUBO's order of variables.
struct Candidate {
  Energy energy = 0;
  Bits x;
};

struct IntegerQubo : Quantised {
  /// The model must be a plain QUBO with at least one variable. May throw Interrupted.
  IntegerQubo(const Presolved& problem, Stop& stop, bool faithful = false);
  IntegerQubo(const Model& model, Stop& stop) : IntegerQubo(Presolved(model), stop) {}

  [[nodiscard]] Energy energy(const Bits& x) const;
  /// These carry a solution from the user's variables to the bits, and back.
  [[nodiscard]] Bits bits_of(const Solution& x) const;
  [[nodiscard]] Solution solution_of(const Bits& bits) const;
  [[nodiscard]] Candidate to_presolved(const Scored& solution) const;
  [[nodiscard]] Scored restore(const Candidate& candidate) const;
  /// Returns the objective of an energy. It is approximate unless `exact` is set.
  [[nodiscard]] double objective(Energy energy) const;
  /// Returns the highest energy that could reach this objective, given rounding. The bound is
  /// certain if `surely` is set, and otherwise only very likely.
  [[nodiscard]] Energy energy_bound(double objective, bool surely = true) const;
  [[nodiscard]] double degree() const { return static_cast<double>(nonzeros) / n; }
  [[nodiscard]] bool has_dense() const;
  [[nodiscard]] bool has_sparse() const;
  /// Returns whether a pass over a variable's edges is cheaper than a vector pass over its row.
  [[nodiscard]] bool is_sparse() const;
  [[nodiscard]] std::size_t delta_bytes() const;

  /// Returns make(coefficients, checkpoint), which is cached on first use. May throw Interrupted.
  template <class T, class Make>
  const T& derived(Stop& stop, Make make) const {
    return *cache.get<T>([&] {
      Checkpoint checkpoint(stop);
      return std::make_shared<T>(
          std::visit([&](const auto& numbers) { return make(numbers, checkpoint); }, coefficients));
    });
  }

  const Model& user;
  PostsolveStack postsolve;
  /// This has each bit's variable in the presolved problem, unless they are in the same order.
  std::vector<std::int32_t> order;
  double low;
  std::int32_t n;
  std::int64_t nonzeros;
  double sense;
  double constant;
  /// Samplers set this, to keep the order of the variables and to leave large costs uncapped.
  bool faithful;
  /// This is set if a solution and its complement cost the same, as in MaxCut.
  bool symmetric = false;
  /// This is set if some variable has many times the mean degree.
  bool has_hubs = false;
  /// This is set if the graph is known to have several components.
  bool split = false;
  /// This counts the entries that to_presolved() or restore() reads beyond the QUBO's own size.
  double passage;
  /// This caches data that only some heuristics need.
  mutable Cache cache{};
};

}  // namespace quboswarm
