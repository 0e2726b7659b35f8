#include "prepare/floor.hpp"

namespace quboswarm {

std::optional<double> floor_of(const Model& model, Checkpoint& checkpoint) {
  const Domains& domains = model.domains();
  ExactSum sum;
  sum.add(model.sense() * model.offset());
  bool exact = true;
  const auto add = [&](double weight, Range range) {
    if (weight == 0) return;
    weight *= model.sense();
    exact &= range.size() < kLargestWhole;
    sum.add(weight, weight > 0 ? range.least : range.most);
  };
  for (std::int32_t i = 0; i < model.size(); ++i) {
    checkpoint.pass(model.couplings().stored(i).size());
    const Range own{domains[i].lower, domains[i].upper};
    add(model.linear()[i], own);
    add(model.square(i), domains[i].spin ? Range{1, 1} : Factor{i, 2}.over(domains[i]));
    model.couplings().for_row(i, [&](std::int32_t j, double value) {
      if (j < i && value != 0) add(value, own.times({domains[j].lower, domains[j].upper}));
    });
  }
  for (const Product& product : model.products())
    add(product.weight, product.factors_over(domains));
  return exact ? std::optional(sum.value()) : std::nullopt;
}

}  // namespace quboswarm
