// All that the default search derives from a problem before it starts.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/model.hpp"
#include "core/quantise.hpp"
#include "core/scales.hpp"
#include "core/stop.hpp"
#include "core/structure.hpp"

namespace quboswarm {

/// A solution in the landscape's order of variables.
struct Candidate {
  Energy energy = 0;
  Bits x;
};

struct Landscape : Quantised {
  /// Needs at least one variable. May throw Interrupted.
  Landscape(const Model& model, Stop& stop);

  /// The model's own, which is made on first use.
  static std::shared_ptr<const Landscape> of(const Model& model, Stop& stop);

  [[nodiscard]] Energy energy(const Bits& x) const;
  [[nodiscard]] Bits to_model(const Bits& x) const;
  [[nodiscard]] Bits from_model(const Bits& x) const;
  /// Exact only if `exact`.
  [[nodiscard]] double objective(Energy energy) const;
  /// The highest energy that may reach this objective: at all, or if not `surely`, with any
  /// likelihood.
  [[nodiscard]] Energy energy_bound(double objective, bool surely = true) const;
  [[nodiscard]] double degree() const { return static_cast<double>(nonzeros) / n; }
  [[nodiscard]] bool has_dense() const;
  [[nodiscard]] bool has_sparse() const;
  [[nodiscard]] std::size_t gain_bytes() const;

  std::int32_t n;
  std::int64_t nonzeros;
  double sense;
  double constant;
  Structure structure;
  /// The model's number for each variable here. Empty if they are the same.
  std::vector<std::int32_t> order;
  Scales scales;
};

}  // namespace quboswarm
