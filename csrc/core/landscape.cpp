#include "core/landscape.hpp"

#include <algorithm>
#include <cmath>

#include "core/degree_order.hpp"

namespace quboswarm {

Landscape::Landscape(const Model& model, Stop& stop)
    : n(model.size()),
      nonzeros(model.nonzeros()),
      sense(model.sense()),
      constant(model.zero_objective()) {
  Checkpoint checkpoint(stop);
  structure = find_structure(model, checkpoint);
  static_cast<Quantised&>(*this) = quantise(model, !structure.empty(), checkpoint);
  if (structure.empty()) order = sort_by_degree(coefficients, checkpoint);
  scales = measure_scales(coefficients, n, checkpoint);
}

std::shared_ptr<const Landscape> Landscape::of(const Model& model, Stop& stop) {
  Model::Cache& cache = model.cache();
  {
    const std::scoped_lock lock(cache.mutex);
    if (cache.landscape) return cache.landscape;
  }
  // Built unlocked: a solve that waited for another could not notice its own stop.
  auto landscape = std::make_shared<const Landscape>(model, stop);
  const std::scoped_lock lock(cache.mutex);
  return cache.landscape = landscape;
}

Energy Landscape::energy(const Bits& x) const {
  return std::visit(
      [&](const auto& numbers) {
        Energy twice = 0;
        for (std::int32_t i = 0; i < n; ++i) {
          if (x[i] == 0) continue;
          twice += 2 * Energy{numbers.linear[i]};
          numbers.for_row(i, [&](std::int32_t j, Energy coupling) { twice += coupling * x[j]; });
        }
        return twice / 2;
      },
      coefficients);
}

Bits Landscape::to_model(const Bits& x) const {
  Bits moved = x;
  for (std::size_t i = 0; i < order.size(); ++i) moved[order[i]] = x[i];
  return moved;
}

Bits Landscape::from_model(const Bits& x) const {
  Bits moved = x;
  for (std::size_t i = 0; i < order.size(); ++i) moved[i] = x[order[i]];
  return moved;
}

double Landscape::objective(Energy energy) const {
  return constant + sense * unit * static_cast<double>(energy);
}

Energy Landscape::energy_bound(double objective, bool surely) const {
  const double units = std::clamp(sense * (objective - constant) / unit, -0x1p61, 0x1p61);
  const auto terms = static_cast<double>(nonzeros) / 2 + n;
  // Each rounded term is off by half a unit at most. Usually those errors add as a random walk.
  const double rounding = gain_bytes() <= 2 ? 0 : surely ? terms / 2 : 3 * std::sqrt(terms);
  const double last_bits = 1e-13 * (std::abs(units) + std::abs(constant) / unit);
  return static_cast<Energy>(
      std::floor(std::min(units + (exact ? 0 : rounding + last_bits), 0x1p62)));
}

bool Landscape::has_dense() const {
  return std::visit([](const auto& numbers) { return numbers.has_dense(); }, coefficients);
}

bool Landscape::has_sparse() const {
  return std::visit([](const auto& numbers) { return numbers.has_sparse(); }, coefficients);
}

std::size_t Landscape::gain_bytes() const {
  return std::visit([](const auto& numbers) { return sizeof numbers.linear[0]; }, coefficients);
}

}  // namespace quboswarm
