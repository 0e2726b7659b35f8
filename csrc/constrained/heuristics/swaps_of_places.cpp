// The symmetric parts of the flows and distances pair up, and so do the antisymmetric ones. For
// each such pair, a swap changes the fields by an outer product, and the deltas as in Taillard
// (1991).
#include <algorithm>

#include "constrained/heuristics/swap_table.hpp"

namespace quboswarm {
namespace {

class PlaceSwaps final : public SwapTable {
 public:
  PlaceSwaps(const ConstrainedFormulation& formulation, State& state)
      : SwapTable(formulation.n, formulation.n),
        permutation_(*formulation.problem.model->permutation()),
        sense_(formulation.problem.model->sense()),
        state_(state),
        by_item_(stride, 0.0),
        by_place_(by_item_),
        by_holder_(by_item_) {
    for (const double sign : {1, -1}) {
      Part part{part_of(permutation_.flows, sign, sense_),
                part_of(permutation_.distances, sign, 0.5)};
      const auto is_zero = [](const Buffer<double>& matrix) {
        return std::ranges::count(matrix, 0.0) == std::ssize(matrix);
      };
      if (sign > 0 || (!is_zero(part.flows) && !is_zero(part.distances)))
        parts_.push_back(std::move(part));
    }
  }

  [[nodiscard]] double cost_at(std::int32_t item, std::int32_t place) const override {
    const std::size_t diagonal = std::size_t{1} + items;
    return sense_ * permutation_.flows[item * diagonal] * permutation_.distances[place * diagonal];
  }

  [[nodiscard]] bool is_at(const Solution& x, std::int32_t item,
                           std::int32_t place) const override {
    return x[item] == place;
  }

  bool place() override {
    state_.place({place_of.begin(), place_of.end()}, {});
    fields_.assign(items * stride, 0);
    deltas.assign(items * stride, kInfinity);
    for (std::int32_t item = 0; item < items; ++item) {
      for (std::int32_t place = 0; place < places; ++place)
        fields_[at(item, place)] += cost_at(item, place);
      for (const Part& part : parts_) {
        kernels_.add_outer(fields_.data(), &part.flows[at(item, 0)],
                           &part.distances[at(place_of[item], 0)], items, stride);
      }
    }
    for (std::int32_t item = 0; item < items; ++item) price_swaps(item);
    state_.work += (10 + 0.2 * items) * static_cast<double>(fields_.size());
    return true;
  }

  void swap(std::int32_t a, std::int32_t b) override {
    state_.move(a, place_of[b] - place_of[a]);
    state_.move(b, place_of[a] - place_of[b]);
    state_.cost += deltas[at(a, b)];
    std::swap(place_of[a], place_of[b]);
    for (const auto& [flows, distances] : parts_) {
      for (std::int32_t k = 0; k < items; ++k) {
        by_item_[k] = flows[at(a, k)] - flows[at(b, k)];
        by_place_[k] = distances[at(place_of[a], k)] - distances[at(place_of[b], k)];
      }
      for (std::int32_t k = 0; k < items; ++k) by_holder_[k] = by_place_[place_of[k]];
      kernels_.add_outer(fields_.data(), by_item_.data(), by_place_.data(), items, stride);
      kernels_.shift_swaps(deltas.data(), by_item_.data(), by_holder_.data(), items, stride);
      state_.work += 0.18 * static_cast<double>(fields_.size());
    }
    price_swaps(a);
    price_swaps(b);
    state_.work += 5.0 * items;
  }

 private:
  /// The cost is half the sum of each part's products, beside the diagonals.
  struct Part {
    Buffer<double> flows, distances;
  };

  /// Returns factor * (matrix + sign * its transpose), with a zero diagonal.
  [[nodiscard]] Buffer<double> part_of(const std::vector<double>& matrix, double sign,
                                       double factor) const {
    const auto n = static_cast<std::size_t>(items);
    Buffer<double> part(n * stride, 0.0);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j)
        part[i * stride + j] = i == j ? 0 : factor * (matrix[i * n + j] + sign * matrix[j * n + i]);
    }
    return part;
  }

  void price_swaps(std::int32_t a) {
    const std::int32_t here = place_of[a];
    const auto& [flows, distances] = parts_[0];
    for (std::int32_t b = 0; b < items; ++b) {
      const std::int32_t there = place_of[b];
      deltas[at(std::min(a, b), std::max(a, b))] = fields_[at(a, there)] - fields_[at(a, here)] +
                                                   fields_[at(b, here)] - fields_[at(b, there)] +
                                                   2 * flows[at(a, b)] * distances[at(here, there)];
    }
    deltas[at(a, a)] = kInfinity;
  }

  const Permutation& permutation_;
  double sense_;
  State& state_;
  const cpu::RowKernels& kernels_ = cpu::kernels_for<cpu::RowKernels>();
  /// The symmetric part is first.
  std::vector<Part> parts_;
  /// This is each item's cost at each place, with all others where they are.
  Buffer<double> fields_;
  /// These are the factors of a swap's outer product, and the second again by each place's item.
  Buffer<double> by_item_, by_place_, by_holder_;
};

}  // namespace

std::unique_ptr<SwapTable> swaps_of_places(const ConstrainedFormulation& formulation,
                                           State& state) {
  return std::make_unique<PlaceSwaps>(formulation, state);
}

}  // namespace quboswarm
