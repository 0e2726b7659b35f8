// This anneals over ejection chains (Glover, 1996), which are CP-SAT's compound moves. One variable
// moves, and each row that this breaks is repaired by its cheapest variable, until none is left.
// So an ordering's insertions, a path's detours and the closing of a site are single moves.
#include <algorithm>
#include <cmath>
#include <memory>

#include "constrained/heuristics/chain_builder.hpp"
#include "constrained/heuristics/constrained_heuristic.hpp"
#include "qubo/flip_rules.hpp"

namespace quboswarm {
namespace {

class Chaining final : public ConstrainedHeuristic {
 public:
  explicit Chaining(const Setup& setup) : ConstrainedHeuristic(setup), weights_(formulation_) {}

  [[nodiscard]] Prior prior() const override {
    return prior_of(formulation_.groups.are_all_rows ? Prior::kPoor : Prior::kFair, 100);
  }

 private:
  static constexpr std::int32_t kProposals = 64;

  [[nodiscard]] Work run_work(Work work, bool from_elite, Random& random) const override {
    return grown_past(pass_ * parameters.run_passes.draw(random) / (from_elite ? 3 : 1), work, 0.4);
  }

  void execute(const std::vector<double>& start, Work work, Random& random) override {
    if (!chain_) chain_ = std::make_unique<ChainBuilder>(formulation_, state_, weights_);
    const Work begin = state_.work;
    weights_.reset(1, nullptr, 0);
    state_.place(start.empty() ? random_start(random) : start, {});
    chain_->reset();
    note();
    const double first = parameters.chain_uphill.draw(random) / (start.empty() ? 1 : 4);
    const double last = first / parameters.chain_cooling;
    double temperature = 0;
    while (going(begin + work)) {
      const double share = first * std::pow(last / first, (state_.work - begin) / work);
      const double climbs = stage(temperature, random);
      const double wanted = share * static_cast<double>(uphill_.size());
      if (temperature > 0) {
        temperature = steered(temperature, climbs - wanted, wanted);
      } else if (state_.feasible() && !uphill_.empty()) {
        // It descends until it is feasible, and then heats at once.
        std::ranges::sort(uphill_);
        temperature = uphill_[static_cast<std::size_t>(wanted)] / std::max(-std::log(share), 0.1);
      }
    }
  }

  /// Makes some proposals, then raises the violated rows' weights. Returns the uphill moves made.
  double stage(double temperature, Random& random) {
    const float* const noise = anneal_noise();
    const double flat = 1e-9 * formulation_.typical_delta;
    double climbs = 0;
    uphill_.clear();
    for (std::int32_t k = 0; k < kProposals && going(kNoEnd); ++k) {
      const double delta = chain_->build(random);
      if (delta > flat && delta < kInfinity) uphill_.push_back(delta);
      if (delta > temperature * noise[random.bits() >> (64 - kNoiseBits)] + flat) {
        chain_->drop();
        continue;
      }
      chain_->take();
      climbs += delta > flat ? 1 : 0;
      note();
    }
    for (const std::int32_t row : state_.violated())
      weights_.raise(row, state_.activities[row], 1.2);
    if (weights_.strained()) weights_.relax();
    state_.work += 50 + 5 * static_cast<double>(state_.violated().size());
    return climbs;
  }

  /// These are the deltas of the last stage's proposals that went uphill.
  std::vector<double> uphill_;
  Weights weights_;
  /// It is made on first use, as a short search may never run this heuristic.
  std::unique_ptr<ChainBuilder> chain_;
};

}  // namespace

std::unique_ptr<Heuristic> make_chain(const Setup& setup) {
  const ConstrainedFormulation* const formulation = setup.formulations.constrained.get();
  return formulation != nullptr && formulation->products.empty() &&
                 !std::ranges::all_of(formulation->rows, &Limits::soft)
             ? std::make_unique<Chaining>(setup)
             : nullptr;
}

}  // namespace quboswarm
