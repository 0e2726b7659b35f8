// This anneals a tour with 2-opt (Croes, 1958) and segment-exchange moves. Each move joins a city
// to one of its nearest neighbours, and is priced by the two or three edges that it changes.
#include <algorithm>
#include <cmath>

#include "constrained/heuristics/constrained_heuristic.hpp"
#include "qubo/flip_rules.hpp"

namespace quboswarm {
namespace {

class Routing final : public ConstrainedHeuristic {
 public:
  Routing(const Setup& setup, const Route& route)
      : ConstrainedHeuristic(setup),
        route_(route),
        wants_k_best_(setup.goals.wanted > 1),
        k_(route.size),
        near_(std::min(k_ - 1, kNear)),
        stop_of_(k_) {
    for (const bool outward : {true, false}) list_nearest(outward);
  }

  [[nodiscard]] Prior prior() const override { return prior_of(Prior::kIdeal, 20); }

 private:
  static constexpr std::int32_t kNear = 8;
  static constexpr Work kProposalWork = 14;

  void list_nearest(bool outward) {
    for (std::int32_t a = 0; a < k_; ++a) {
      const auto apart = [&](std::int32_t b) {
        return outward ? route_.distance(a, b) : route_.distance(b, a);
      };
      std::vector<std::int32_t> others = indices_below(k_);
      std::swap(others[a], others.back());
      std::ranges::partial_sort(
          others.begin(), others.begin() + near_, others.end() - 1, {},
          [&](std::int32_t b) { return std::pair(apart(b), mix(a * k_ + b)); });
      auto& list = outward ? after_ : before_;
      list.insert(list.end(), others.begin(), others.begin() + near_);
      spread_ += (apart(others[near_ - 1]) - apart(others[0])) / (2 * k_);
    }
    if (spread_ == 0) spread_ = formulation_.typical_delta / k_;
  }

  [[nodiscard]] Work run_work(Work work, bool from_elite, Random& random) const override {
    const Work enough = kProposalWork * k_ * k_ * (from_elite ? random.between(2, 30) : 30);
    return grown_past(enough, work, 0.3);
  }

  void execute(const std::vector<double>& start, Work work, Random& random) override {
    begin_at(start, random);
    const double hot = spread_ * (start.empty() ? parameters.route_hot : random.between(0.1, 0.3));
    const double cold = spread_ * parameters.route_cold;
    const float* const noise = anneal_noise();
    const Work begin = state_.work;
    std::vector<std::int32_t> best = order_;
    double above_best = 0;
    while (going(begin + work)) {
      const double temperature = hot * std::pow(cold / hot, (state_.work - begin) / work);
      for (std::int32_t k = 0; k < 4 * k_; ++k) {
        const std::uint64_t bits = random.bits();
        above_best += try_move(bits * kGolden, temperature * noise[bits >> (64 - kNoiseBits)]);
        if (above_best >= -1e-9 * spread_) continue;
        above_best = 0;
        best = order_;
      }
      state_.work += 4 * k_ * kProposalWork;
      if (wants_k_best_) note_tour(order_);
    }
    note_tour(best);
  }

  void note_tour(const std::vector<std::int32_t>& order) {
    std::vector<double> x(formulation_.n);
    for (std::int32_t stop = 0; stop < k_; ++stop) {
      if (formulation_.is_permutation()) {
        x[order[stop]] = stop;
      } else if (const std::int32_t i = route_.variables[order[stop] * k_ + stop];
                 i != Groups::kNone) {
        x[i] = 1;
      }
    }
    state_.place(x, {});
    note();
  }

  /// Orders the cities by their last stop in `start`, which may be infeasible, or else at random.
  void begin_at(const std::vector<double>& start, Random& random) {
    std::vector<double> keys(k_);
    for (std::int32_t city = 0; city < k_; ++city) {
      if (formulation_.is_permutation()) {
        keys[city] = start.empty() ? random.uniform() : start[city];
        continue;
      }
      keys[city] = route_.variables[city * k_ + 1] == Groups::kNone ? -1 : k_ * random.uniform();
      for (std::int32_t stop = 0; stop < k_ && !start.empty(); ++stop) {
        const std::int32_t i = route_.variables[city * k_ + stop];
        if (i != Groups::kNone && start[i] != 0) keys[city] = stop;
      }
    }
    order_ = order_by(k_, [&](std::int32_t city) { return keys[city]; });
    renumber(0, k_ - 1);
  }

  /// Returns the distance between the cities at two stops. The stop after the last is stop 0.
  [[nodiscard]] double leg(std::int32_t from, std::int32_t to) const {
    return route_.distance(order_[from], order_[to == k_ ? 0 : to]);
  }

  /// Makes the move that `bits` choose if its delta is at most `limit`. Returns that delta, or 0.
  double try_move(std::uint64_t bits, double limit) {
    const auto near = [&](const auto& lists, std::int32_t stop, int shift) {
      const std::int32_t city = order_[stop == k_ ? 0 : stop];
      return stop_of_[lists[city * near_ + std::min(below(bits << shift, near_),
                                                    below(bits << (shift + 5), near_))]];
    };
    const auto before = [&](std::int32_t stop) { return (stop == 0 ? k_ : stop) - 1; };
    // A cut is named by the stop before it.
    const auto a = static_cast<std::int32_t>(below(bits, k_));
    const std::int32_t b = near(after_, a, 16);
    const std::uint32_t kind = below(bits << 40, 8);
    if (route_.reversible && kind < 2) return try_reversal(a, b, limit);
    if (route_.reversible && kind < 4) return try_reversal(before(a), before(b), limit);
    const std::int32_t short_end =
        std::min(b + static_cast<std::int32_t>(below(bits << 28, 3)), k_ - 1);
    return try_exchange(a, before(b), kind < 6 ? short_end : near(before_, a + 1, 28), limit);
  }

  double try_reversal(std::int32_t a, std::int32_t b, double limit) {
    if (a > b) std::swap(a, b);
    if (b - a < 2) return 0;
    const double delta = leg(a, b) + leg(a + 1, b + 1) - leg(a, a + 1) - leg(b, b + 1);
    if (delta > limit) return 0;
    std::reverse(order_.begin() + a + 1, order_.begin() + b + 1);
    renumber(a + 1, b);
    return delta;
  }

  /// Tries to exchange the two segments between three cuts.
  double try_exchange(std::int32_t a, std::int32_t b, std::int32_t c, double limit) {
    if (a > b) std::swap(a, b);
    if (b > c) std::swap(b, c);
    if (a > b) std::swap(a, b);
    if (a == b || b == c) return 0;
    const double delta = leg(a, b + 1) + leg(c, a + 1) + leg(b, c + 1) - leg(a, a + 1) -
                         leg(b, b + 1) - leg(c, c + 1);
    if (delta > limit) return 0;
    std::rotate(order_.begin() + a + 1, order_.begin() + b + 1, order_.begin() + c + 1);
    renumber(a + 1, c);
    return delta;
  }

  void renumber(std::int32_t first, std::int32_t last) {
    for (std::int32_t stop = first; stop <= last; ++stop) stop_of_[order_[stop]] = stop;
    state_.work += 20 + last - first;
  }

  const Route& route_;
  bool wants_k_best_;
  std::int32_t k_;
  std::int32_t near_;
  /// These list each city's nearest successors and predecessors.
  std::vector<std::int32_t> after_, before_;
  /// This is the mean difference in distance between a city's last and first listed neighbours.
  double spread_ = 0;
  std::vector<std::int32_t> order_, stop_of_;
};

}  // namespace

std::unique_ptr<Heuristic> make_route(const Setup& setup) {
  const ConstrainedFormulation* const formulation = setup.formulations.constrained.get();
  return formulation != nullptr && formulation->route
             ? std::make_unique<Routing>(setup, *formulation->route)
             : nullptr;
}

}  // namespace quboswarm
