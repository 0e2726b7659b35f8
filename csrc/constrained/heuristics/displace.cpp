// Annealing over sets that have no conflict, until every constraint that needs a variable has one,
// as in a colouring. A variable enters, and those in its way leave. So a swap of equals is free,
// where single flips would have to climb.
#include <algorithm>
#include <cmath>

#include "constrained/heuristics/constrained_heuristic.hpp"
#include "qubo/flip_rules.hpp"

namespace quboswarm {
namespace {

class Displacing final : public ConstrainedHeuristic {
 public:
  Displacing(const Setup& setup, const ConflictGraph& graph)
      : ConstrainedHeuristic(setup), graph_(graph) {}

  [[nodiscard]] Prior prior() const override { return prior_of(Prior::kDedicated, 10); }

 private:
  [[nodiscard]] Work run_work(Work work, bool /*from_elite*/, Random& /*random*/) const override {
    const Work enough = pass_ * formulation_.n;
    return grown_past(enough, work, 0.5);
  }

  void execute(const std::vector<double>& start, Work work, Random& random) override {
    const Work begin = state_.work;
    on_.assign(formulation_.n, 0);
    deltas_.resize(formulation_.n);
    for (std::int32_t i = 0; i < formulation_.n; ++i)
      deltas_[i] = graph_.wanted(i) ? -graph_.values[i] : kOut;
    value_ = best_value_ = 0;
    best_ = on_;
    for (std::int32_t i = 0; i < std::ssize(start); ++i) {
      if (start[i] != 0 && deltas_[i] < 0) enter(i);
    }
    // The rate counts uphill moves for each sweep and each variable that is on.
    const double first = start.empty() ? random.between(0.008, 0.04) : random.between(0.002, 0.015);
    const double last = first / random.between(2, 10);
    double temperature = 0.15 * graph_.typical;
    while (going(begin + work) && best_value_ < graph_.needs) {
      const double rate = first * std::pow(last / first, (state_.work - begin) / work);
      const double wanted = rate * std::max(value_ / graph_.typical, 1.0);
      temperature = steered(temperature, sweep(temperature, random) - wanted, wanted);
    }
    keep_if_best();
    state_.place({best_.begin(), best_.end()}, {});
    note();
  }

  /// Returns how many moves went uphill.
  double sweep(double temperature, Random& random) {
    const float* const noise = anneal_noise();
    const double flat = 1e-9 * graph_.typical;
    constexpr std::int32_t kRun = 256;
    double climbs = 0;
    for (std::int32_t done = 0; done < formulation_.n; done += kRun) {
      // A range of variables meets a range of thresholds, both at a random offset.
      const std::int32_t first = std::clamp(random.index(formulation_.n + kRun) - kRun, 0,
                                            std::max(formulation_.n - kRun, 0));
      const float* const limits = noise + random.index((1 << kNoiseBits) - kRun);
      for (std::int32_t k = 0, end = std::min(kRun, formulation_.n); k < end; ++k) {
        const double delta = deltas_[first + k];
        if (delta > temperature * limits[k]) continue;
        if (delta > flat) {
          keep_if_best();
          ++climbs;
        } else if (delta > -flat && random.index(4) == 0) {
          continue;
        }
        enter(first + k);
      }
    }
    state_.work += 20 + 0.6 * formulation_.n;
    return climbs;
  }

  void enter(std::int32_t i) {
    const double value = graph_.values[i];
    on_[i] = 1;
    deltas_[i] = kOut;
    value_ += value;
    for (const std::int32_t j : graph_.others_of(i)) {
      deltas_[j] += value;
      if (on_[j] != 0) leaving_.push_back(j);
    }
    state_.work += 25 + 0.9 * static_cast<double>(graph_.others_of(i).size());
    for (const std::int32_t j : leaving_) leave(j, value);
    leaving_.clear();
  }

  void leave(std::int32_t i, double displaced_by) {
    const double value = graph_.values[i];
    on_[i] = 0;
    deltas_[i] = displaced_by - value;
    value_ -= value;
    for (const std::int32_t j : graph_.others_of(i)) deltas_[j] -= value;
    state_.work += 15 + 0.6 * static_cast<double>(graph_.others_of(i).size());
  }

  void keep_if_best() {
    if (value_ <= best_value_) return;
    best_value_ = value_;
    best_ = on_;
    state_.work += formulation_.n / 16.0;
  }

  static constexpr double kOut = std::numeric_limits<double>::infinity();

  const ConflictGraph& graph_;
  Bits on_, best_;
  /// Each variable has the delta of entering, or kOut if it is on or of no value.
  std::vector<double> deltas_;
  std::vector<std::int32_t> leaving_;
  double value_ = 0;
  double best_value_ = 0;
};

}  // namespace

std::unique_ptr<Heuristic> make_displace(const Setup& setup) {
  const ConstrainedFormulation* const formulation = setup.formulations.constrained.get();
  return formulation != nullptr && formulation->conflicts && formulation->conflicts->needs > 0
             ? std::make_unique<Displacing>(setup, *formulation->conflicts)
             : nullptr;
}

}  // namespace quboswarm
