// Anneals the integers, and solves the continuous part again after each move, from where it was.
//
// A move raises an integer, lowers one or does both, and then repairs the rows that this breaks, so
// it exchanges within a cardinality constraint. Since the temperature sets the highest acceptable
// cost beforehand, most subproblems are cut off after one Newton step. Each
// integer's last moves tell how promising it is. This serves cardinality portfolios, best subset
// regression and facility location. Without integers it is a multistart.
#include "base/checks.hpp"
#include "mixed/heuristics/start.hpp"
#include "mixed/lagrangian.hpp"
#include "mixed/state.hpp"
#include "worker/heuristic.hpp"

namespace quboswarm {
namespace {

class Reoptimise final : public Heuristic {
 public:
  explicit Reoptimise(const Setup& setup)
      : formulation_(*setup.formulations.mixed),
        wanted_(setup.goals.wanted),
        state_(formulation_) {}

  [[nodiscard]] Prior prior() const override {
    return {.suitability = Prior::kStructured, .step_work = formulation_.pass, .fewest_steps = 30};
  }

  TaskResult perform(const Task& task, Halt& halt) override {
    Random random(task.seed);
    halt_ = &halt;
    state_.work = lagrangian_.work = 0;
    most_ = std::max(task.work, 300 * formulation_.pass);
    kept_.clear();
    for (auto& each : records_) each.assign(formulation_.n, kUntried);
    double moves = 0;
    do {
      const Elite start =
          task.from_elite
              ? task.elites[random.uniform() < 0.5 ? 0 : random.index(std::ssize(task.elites))]
          : moves == 0 ? task.start
                       : nullptr;
      state_.place(start ? formulation_.problem.to_presolved(*start)
                         : random_start(formulation_, random));
      const double wanted = parameters.reoptimise_run_moves.draw(random) *
                            static_cast<double>(formulation_.integers.size());
      const Work length = grown_past(wanted * task.step_work, task.work);
      moves += 1 + run(std::min(length, task.work - work()), start != nullptr, random);
      if (kChecks) state_.check();
    } while (work() < 0.7 * task.work && !halt.requested());

    state_.trim();
    TaskResult result{.found = {}, .work = work(), .step_work = work() / moves};
    for (auto& [value, x] : kept_)
      result.found.push_back(formulation_.problem.restore(std::move(x)));
    result.work += formulation_.pass * static_cast<double>(kept_.size());
    result.own = result.found[0];
    return result;
  }

 private:
  /// The rows of fixed variables come first, then those of the subproblem, and then the cost.
  struct Value {
    double broken = 0;
    double violation = 0;
    double cost = 0;

    [[nodiscard]] bool feasible() const { return broken == 0 && violation == 0; }
    auto operator<=>(const Value&) const = default;
  };
  struct Change {
    std::int32_t variable;
    double before;
  };
  static constexpr double kUntried = -2;

  [[nodiscard]] Work work() const { return state_.work + lagrangian_.work; }

  /// Returns the number of moves that it tried.
  double run(Work length, bool from_elite, Random& random) {
    const Work began = work();
    Value now = evaluate({kInfinity}, 0);
    accept(now);
    const double heat = parameters.reoptimise_heat.draw(random) / (from_elite ? 2 : 1);
    tournament_ = static_cast<int>(
        random.between(1, 2 + static_cast<double>(formulation_.integers.size()) / 8));
    // This follows a low quantile of the uphill moves.
    double uphill = 0;
    double moves = 0;
    for (; !formulation_.integers.empty() && work() < began + length && !halt_->requested();
         ++moves) {
      propose(now.feasible(), random);
      const double temperature = heat * uphill * (1 - (work() - began) / length);
      const double threshold = -temperature * std::log(1 - random.uniform());
      const Value next = evaluate(now, threshold);
      if (now.feasible() && next.feasible()) learn(next.cost - now.cost, uphill);
      if (now.feasible() && !next.feasible()) record(3);
      constexpr double kWalk = 0.02;
      const bool is_good = now.feasible() ? next.feasible() && next.cost <= now.cost + threshold
                                          : next <= now || random.uniform() < kWalk;
      if (is_good) {
        accept(now = next);
        continue;
      }
      for (auto change = changes_.rbegin(); change != changes_.rend(); ++change)
        state_.set_integer(change->variable, change->before);
    }
    return moves;
  }

  /// Stops once the value is known to be more than `threshold` worse than `now`.
  Value evaluate(const Value& now, double threshold) {
    using End = Lagrangian::End;
    Value value;
    is_solved_ = state_.violated().empty();
    for (const std::int32_t row : state_.violated()) {
      value.broken += std::abs(state_.shortfall(row)) * std::sqrt(formulation_.stiffnesses[row]);
    }
    state_.work += 60 + 5.0 * static_cast<double>(state_.violated().size());
    if (!is_solved_) return value;
    Subproblem& part = state_.subproblem();
    Lagrangian::Terms terms{Lagrangian::kRough, most_, *halt_};
    if (now.feasible()) {
      terms.cutoff = now.cost + threshold;
    } else {
      value.violation = lagrangian_.restore(part, terms);
      if (value.violation > 0) return value;
      state_.keep();
    }
    const End end = lagrangian_.minimise(part, terms);
    is_solved_ = end == End::converged;
    // The subproblem was feasible, even if its cost stays unknown.
    if (!is_solved_ && !now.feasible()) return {.cost = kInfinity};
    return is_solved_ || end == End::cut_off ? Value{.cost = lagrangian_.value()}
                                             : Value{.violation = 1};
  }

  void accept(const Value& value) {
    if (is_solved_) state_.keep();
    if (std::ssize(kept_) == wanted_ && value >= kept_.back().first) return;
    const auto is_twin = [&](const auto& other) {
      return value.feasible() && other.first.feasible() &&
             std::abs(other.first.cost - value.cost) <=
                 10 * Lagrangian::kRough * formulation_.typical_cost;
    };
    if (wanted_ > 1 && std::ranges::any_of(kept_, is_twin)) return;
    state_.work += formulation_.n;
    kept_.emplace(std::ranges::upper_bound(kept_, value, {}, &Kept::first), value,
                  state_.solution());
    if (std::ssize(kept_) > wanted_) kept_.pop_back();
  }

  void learn(double delta, double& uphill) {
    constexpr double kQuantile = 0.2;
    constexpr double kRate = 0.2;
    if (delta > 10 * Lagrangian::kRough * formulation_.typical_cost && std::isfinite(delta)) {
      uphill =
          uphill == 0 ? delta : uphill * std::exp(kRate * (kQuantile - (delta < uphill ? 1 : 0)));
      uphill = std::min(uphill, std::max(30 * delta, uphill / 2));
    }
    if (uphill > 0 && std::isfinite(delta)) record(std::min(std::asinh(delta / uphill), 3.0));
  }

  void record(double outcome) {
    for (const auto [i, before] : changes_) {
      double& own = records_[state_.integer(i) > before][i];
      own = own == kUntried ? outcome : std::lerp(own, std::max(outcome, -1.0), 0.3);
    }
  }

  [[nodiscard]] bool can_move(std::int32_t i, bool up) const {
    return state_.integer(i) !=
               (up ? formulation_.bounds[i].upper : formulation_.bounds[i].lower) &&
           std::ranges::count(changes_, i, &Change::variable) == 0;
  }

  void move(std::int32_t i, double step) {
    changes_.push_back({i, state_.integer(i)});
    // Repairs can chase each other without end, until sums lose their exactness.
    const Bounds& own = formulation_.bounds[i];
    const double centre = std::clamp(0.0, own.lower, own.upper);
    const double far =
        std::max(std::ceil(0x1p20 * formulation_.ranges[i]), std::abs(state_.integer(i) - centre));
    state_.set_integer(i, std::clamp(state_.integer(i) + step, std::max(own.lower, centre - far),
                                     std::min(own.upper, centre + far)));
  }

  /// Returns the one with the best record among a few that `draw` gives, or null.
  template <class Draw>
  std::optional<Term> choose(std::size_t count, Draw draw, Random& random) {
    std::optional<Term> best;
    const auto record_of = [&](Term each) { return records_[each.value > 0][each.index]; };
    const int most = std::min(tournament_, 1 + static_cast<int>(count / 4));
    for (int k = 0, draws = 1 + random.index(most); count > 0 && k < draws; ++k) {
      const Term each = draw(random.index(static_cast<std::int64_t>(count)));
      state_.work += 8;
      if (can_move(each.index, each.value > 0) && (!best || record_of(each) < record_of(*best)))
        best = each;
    }
    return best;
  }

  void propose(bool is_feasible, Random& random) {
    changes_.clear();
    const bool repairs_only = !state_.violated().empty() && random.uniform() < 0.8;
    const double kind = random.uniform();
    // Far from feasible, many integers may have to move the same way.
    if (!is_feasible && random.uniform() < 0.3) return move_many(kind < 0.5 ? 1 : -1, random);
    for (const double sign : {1, -1}) {
      if (repairs_only || (sign > 0 ? kind > 0.85 : kind < 0.3)) continue;
      const std::vector<std::int32_t>& among = sign > 0 ? formulation_.integers : state_.raised();
      const auto chosen =
          choose(among.size(), [&](std::int32_t k) { return Term{among[k], sign}; }, random);
      if (!chosen) continue;
      const double range = random.uniform() < 0.3 ? formulation_.ranges[chosen->index] : 1;
      move(chosen->index, sign * std::floor(random.between(1, range)));
    }
    constexpr int kLongestChain = 8;
    for (int links = is_feasible ? kLongestChain : 1 + random.index(2);
         links > 0 && !state_.violated().empty(); --links) {
      repair(state_.violated()[random.index(std::ssize(state_.violated()))], random);
    }
  }

  void move_many(double sign, Random& random) {
    const std::vector<std::int32_t>& among = sign > 0 ? formulation_.integers : state_.raised();
    const double most = 1 + static_cast<double>(state_.raised().size()) / 2;
    for (auto count = static_cast<int>(random.between(1, most)); count > 0 && !among.empty();
         --count) {
      const std::int32_t i = among[random.index(std::ssize(among))];
      if (can_move(i, sign > 0)) move(i, sign);
    }
  }

  void repair(std::int32_t row, Random& random) {
    const double shortfall = state_.shortfall(row);
    candidates_.clear();
    for (const auto [i, value] : formulation_.rows.terms[row]) {
      const double step = shortfall / value;
      if (formulation_.bounds[i].continuous || !can_move(i, step > 0)) continue;
      candidates_.push_back({i, std::copysign(std::ceil(std::abs(step)), step)});
    }
    state_.work += 4.0 * static_cast<double>(formulation_.rows.terms[row].size());
    const auto chosen =
        choose(candidates_.size(), [&](std::int32_t k) { return candidates_[k]; }, random);
    if (chosen) move(chosen->index, chosen->value);
  }

  using Kept = std::pair<Value, Solution>;

  const MixedFormulation& formulation_;
  std::int32_t wanted_;
  MixedState state_;
  Lagrangian lagrangian_;
  Halt* halt_ = nullptr;
  /// One subproblem may take this much work.
  Work most_ = 0;
  /// This is set if the subproblem holds a solution that is worth keeping.
  bool is_solved_ = false;
  std::vector<Kept> kept_;
  std::vector<Change> changes_;
  std::vector<Term> candidates_;
  /// Lowering and raising each integer has lately cost this much, on a compressed scale.
  std::array<std::vector<double>, 2> records_;
  int tournament_ = 1;
};

}  // namespace

std::unique_ptr<Heuristic> make_reoptimise(const Setup& setup) {
  return setup.formulations.mixed ? std::make_unique<Reoptimise>(setup) : nullptr;
}

}  // namespace quboswarm
