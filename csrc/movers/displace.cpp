// Annealing over sets that have no conflict. A variable enters, and those in its way leave. So a
// swap of equals is free, where single flips would have to climb.
#include <algorithm>
#include <cmath>

#include "flight/flip_rules.hpp"
#include "movers/row_mover.hpp"

namespace quboswarm {
namespace {

class Displacing final : public RowMover {
 public:
  Displacing(const Kit& kit, const Conflicts& graph)
      : RowMover(kit),
        graph_(graph),
        tabu_suits_(kit.views.softened && kit.views.landscape->has_dense()) {}

  [[nodiscard]] Prospect prospect() const override {
    return prospect_of(tabu_suits_ ? Prospect::kOutsider : Prospect::kSpecialist, 10);
  }

 private:
  [[nodiscard]] Work flight_work(Work work, bool /*following*/, Random& /*random*/) const override {
    const Work enough = pass_ * view_.n;
    return grown_past(enough, work, 0.5);
  }

  void fly(const std::vector<double>& start, Work work, Random& random) override {
    const Work begin = point_.work;
    on_.assign(view_.n, 0);
    gains_.resize(view_.n);
    for (std::int32_t i = 0; i < view_.n; ++i)
      gains_[i] = graph_.wanted(i) ? -graph_.values[i] : kOut;
    value_ = best_value_ = 0;
    best_ = on_;
    for (std::int32_t i = 0; i < std::ssize(start); ++i) {
      if (start[i] != 0 && gains_[i] < 0) enter(i);
    }
    // In climbs for each sweep, and each variable that is on.
    const double first = start.empty() ? random.between(0.008, 0.04) : random.between(0.002, 0.015);
    const double last = first / random.between(2, 10);
    double temperature = 0.15 * graph_.typical;
    while (going(begin + work) && !graph_.suffices(best_value_, target())) {
      const double rate = first * std::pow(last / first, (point_.work - begin) / work);
      const double wanted = rate * std::max(value_ / graph_.typical, 1.0);
      temperature = steered(temperature, sweep(temperature, random) - wanted, wanted);
    }
    keep_if_best();
    point_.place({best_.begin(), best_.end()}, {});
    note();
  }

  /// Returns how many moves went uphill.
  double sweep(double temperature, Random& random) {
    const float* const noise = anneal_noise();
    const double flat = 1e-9 * graph_.typical;
    constexpr std::int32_t kRun = 256;
    double climbs = 0;
    for (std::int32_t done = 0; done < view_.n; done += kRun) {
      // A run of variables meets a run of thresholds, both from a random place.
      const std::int32_t first =
          std::clamp(random.index(view_.n + kRun) - kRun, 0, std::max(view_.n - kRun, 0));
      const float* const limits = noise + random.index((1 << kNoiseBits) - kRun);
      for (std::int32_t k = 0, end = std::min(kRun, view_.n); k < end; ++k) {
        const double gain = gains_[first + k];
        if (gain > temperature * limits[k]) continue;
        if (gain > flat) {
          keep_if_best();
          ++climbs;
        } else if (gain > -flat && random.index(4) == 0) {
          continue;
        }
        enter(first + k);
      }
    }
    point_.work += 20 + 0.6 * view_.n;
    return climbs;
  }

  void enter(std::int32_t i) {
    const double value = graph_.values[i];
    on_[i] = 1;
    gains_[i] = kOut;
    value_ += value;
    for (const std::int32_t j : graph_.others_of(i)) {
      gains_[j] += value;
      if (on_[j] != 0) leaving_.push_back(j);
    }
    point_.work += 25 + 0.9 * static_cast<double>(graph_.others_of(i).size());
    for (const std::int32_t j : leaving_) leave(j, value);
    leaving_.clear();
  }

  void leave(std::int32_t i, double displaced_by) {
    const double value = graph_.values[i];
    on_[i] = 0;
    gains_[i] = displaced_by - value;
    value_ -= value;
    for (const std::int32_t j : graph_.others_of(i)) gains_[j] -= value;
    point_.work += 15 + 0.6 * static_cast<double>(graph_.others_of(i).size());
  }

  void keep_if_best() {
    if (value_ <= best_value_) return;
    best_value_ = value_;
    best_ = on_;
    point_.work += view_.n / 16.0;
  }

  static constexpr double kOut = std::numeric_limits<double>::infinity();

  const Conflicts& graph_;
  /// Vector passes over a small packing are faster than this is.
  bool tabu_suits_;
  Bits on_, best_;
  /// What entering would cost each variable; kOut if it is on, or of no value.
  std::vector<double> gains_;
  std::vector<std::int32_t> leaving_;
  double value_ = 0;
  double best_value_ = 0;
};

}  // namespace

std::unique_ptr<Mover> make_displace(const Kit& kit) {
  const RowView* const view = kit.views.rows.get();
  return view != nullptr && view->conflicts ? std::make_unique<Displacing>(kit, *view->conflicts)
                                            : nullptr;
}

}  // namespace quboswarm
