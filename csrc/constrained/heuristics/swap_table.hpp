#pragma once

#include <memory>
#include <vector>

#include "base/interface.hpp"
#include "constrained/state.hpp"

namespace quboswarm {

/// This holds an assignment of items to places, and the delta of each swap of two items' places.
/// Spare places hold dummy items, which are numbered after the real ones.
class SwapTable : public Interface {
 public:
  SwapTable(std::int32_t items, std::int32_t places)
      : items(items), places(places), stride(round_up(places, 8)), place_of(places) {}

  /// Returns an item's linear cost at a place, or infinity if it may not be there.
  [[nodiscard]] virtual double cost_at(std::int32_t item, std::int32_t place) const = 0;
  [[nodiscard]] virtual bool is_at(const Solution& x, std::int32_t item,
                                   std::int32_t place) const = 0;
  /// Moves the state to `place_of`. Returns false if that leaves an item where it may not be.
  virtual bool place() = 0;
  /// Swaps two items, of which `a` is the lesser, in the state too.
  virtual void swap(std::int32_t a, std::int32_t b) = 0;

  [[nodiscard]] std::size_t at(std::int32_t item, std::int32_t other) const {
    return item * stride + other;
  }

  const std::int32_t items, places;
  const std::size_t stride;
  std::vector<std::int32_t> place_of;
  /// A swap's delta is at(a, b), for a < b. All other entries are infinite.
  Buffer<double> deltas;
};

/// This prices swaps by the fields of an assignment's bits, whatever their couplings.
std::unique_ptr<SwapTable> swaps_of_bits(const ConstrainedFormulation& formulation, State& state);
/// This prices them by the flows and distances of a permutation.
std::unique_ptr<SwapTable> swaps_of_places(const ConstrainedFormulation& formulation, State& state);

}  // namespace quboswarm
