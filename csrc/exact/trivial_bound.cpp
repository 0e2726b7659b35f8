// The trivial bound is the cost if every term takes its least value and no soft constraint is
// violated. It proves a satisfied formula optimal, and a sum of deviations that is zero, which a
// linear solver's tolerances would hide.
#include "base/exact_sum.hpp"
#include "exact/tree_search.hpp"

namespace quboswarm {
namespace {

/// Returns nothing if rounding hides the bound.
std::optional<double> trivial_bound(const Model& model, Checkpoint& checkpoint) {
  const Domains& domains = model.domains();
  ExactSum sum;
  sum.add(model.sense() * model.offset());
  const bool is_linear = model.is_linear();
  bool exact = true;
  const auto add = [&](double weight, Range range) {
    if (weight == 0) return;
    weight *= model.sense();
    const double end = weight > 0 ? range.least : range.most;
    exact &= (is_linear ? std::abs(end) : range.size()) < kLargestExact;
    if (exact) sum.add(weight, end);
  };
  for (std::int32_t i = 0; i < model.size(); ++i) {
    checkpoint.pass(model.couplings().stored(i).size());
    const Range own{domains[i].lower, domains[i].upper};
    add(model.linear()[i], own);
    add(model.square(i), domains[i].spin ? Range{1, 1} : Factor{i, 2}.over(domains[i]));
    model.couplings().for_row(i, [&](std::int32_t j, double value) {
      // An edge of a cut counts or not, as a product of two bits does.
      if (j < i && value != 0) add(value, own.times({domains[j].lower, domains[j].upper}));
    });
  }
  for (const Product& product : model.products()) {
    checkpoint.pass(product.factors.size());
    add(product.weight, product.factors_over(domains));
  }
  if (!exact) return std::nullopt;
  // Integers this large can differ, and yet round to the same number.
  const double cost = sum.value();
  const bool is_blurred = std::abs(cost) >= kLargestExact && model.has_integer_costs();
  return is_blurred ? cost - 0x1p-50 * std::abs(cost) : cost;
}

class TrivialBound final : public Stage {
 public:
  using Stage::Stage;

  StageResult resume() override {
    struct Known {
      std::optional<double> cost;
    };
    const auto known = problem_.cache.get<Known>([&] {
      Checkpoint checkpoint(context_.stop);
      return std::make_shared<Known>(Known{trivial_bound(context_.model, checkpoint)});
    });
    if (known->cost)
      context_.incumbent.raise_bound(*known->cost, name_, context_.options.gap.has_value());
    return {};
  }
};

}  // namespace

std::unique_ptr<Stage> make_trivial_bound(const StageSetup& setup) {
  const Model& model = *setup.problem.model;
  // An enumeration is to prove all of the k best, and not the first alone.
  const bool is_early = setup.context.options.solutions > 1 && is_enumerable(model);
  // A QUBO is hardly ever at this bound, but one who sets a gap should get some bound.
  const bool is_useless = model.is_qubo() && !setup.context.options.gap;
  // Products of real bounds would round.
  const bool is_inexact = model.is_mixed() && !setup.context.model.is_linear();
  return is_useless || is_early || is_inexact ? nullptr : std::make_unique<TrivialBound>(setup);
}

}  // namespace quboswarm
