// Anneals a nonconvex quadratic over continuous variables, along lines that keep it feasible.
//
// A variable moves alone, or passes an amount to another in its equality, as within a budget. Along
// such a line the cost is a parabola, and the move goes to its vertex or to an end. A step updates
// only the slopes and sums that it touches.
#include "mixed/heuristics/start.hpp"
#include "mixed/lagrangian.hpp"
#include "mixed/state.hpp"
#include "worker/heuristic.hpp"

namespace quboswarm {
namespace {

class Coordinate final : public Heuristic {
 public:
  explicit Coordinate(const Setup& setup)
      : formulation_(*setup.formulations.mixed), state_(formulation_) {}

  [[nodiscard]] Prior prior() const override {
    return {.suitability = Prior::kDedicated, .step_work = formulation_.pass, .fewest_steps = 30};
  }

  TaskResult perform(const Task& task, Halt& halt) override {
    Random random(task.seed);
    state_.work = lagrangian_.work = 0;
    const Elite start =
        task.from_elite ? task.elites[random.index(std::ssize(task.elites))] : task.start;
    state_.place(start ? formulation_.problem.to_presolved(*start)
                       : random_start(formulation_, random));
    Subproblem& part = state_.subproblem();
    if (lagrangian_.restore(part, {Lagrangian::kExact, 300 * formulation_.pass, halt}) <
        Lagrangian::kRough * part.typical_cost) {
      const Work length = grown_past(30 * formulation_.pass, task.work, 0.5);
      begin(part);
      Solution best = part.x;
      double least = kInfinity;
      do {
        anneal(part, std::min(length, task.work), random, halt);
        if (cost_ < least) best = part.x;
        least = std::min(least, cost_);
      } while (state_.work + length / 2 < task.work && !halt.requested());
      part.x = std::move(best);
    }
    state_.keep();
    state_.trim();
    Scored found = formulation_.problem.restore(state_.solution());
    return {.found = {found},
            .own = found,
            .work = state_.work + lagrangian_.work + formulation_.pass,
            .step_work = formulation_.pass};
  }

 private:
  void begin(const Subproblem& part) {
    rows_ = part.columns.transposed(static_cast<std::int32_t>(part.rows.size()));
    sums_.assign(part.rows.size(), 0);
    changes_ = sums_;
    slopes_.clear();
    cost_ = 0;
    for (std::int32_t j = 0; j < part.size(); ++j) {
      double slope = part.variables[j].linear + 2 * part.variables[j].square * part.x[j];
      for (const auto [k, value] : part.couplings[j]) slope += value * part.x[k];
      slopes_.push_back(slope);
      for (const auto [row, value] : part.columns[j]) sums_[row] += value * part.x[j];
    }
  }

  void anneal(Subproblem& part, Work length, Random& random, Halt& halt) {
    const Work began = state_.work;
    const double heat = parameters.coordinate_heat.draw(random);
    double uphill = 0;
    for (std::uint32_t step = 1; part.size() > 0 && state_.work < began + length; ++step) {
      if (step % 1024 == 0 && halt.requested()) return;
      draw_line(part, random);
      const auto [distance, delta] = best_other_point(part);
      if (distance == 0) continue;
      if (delta > 0)
        uphill = uphill == 0 ? delta : std::lerp(uphill, std::min(delta, 4 * uphill), 0.02);
      const double temperature =
          heat * uphill * std::max(0.9 - (state_.work - began) / length, 0.0);
      if (delta <= 0 ||
          (delta < 20 * temperature && delta < -temperature * std::log(1 - random.uniform()))) {
        move(part, distance);
        cost_ += delta;
      }
    }
    state_.work = std::max(state_.work, began + length);
  }

  void draw_line(const Subproblem& part, Random& random) {
    const std::int32_t j = random.index(part.size());
    line_.assign(1, {j, 1});
    const auto column = part.columns[j];
    if (column.empty()) return;
    const auto [row, value] = column[random.index(std::ssize(column))];
    if (part.rows[row].lower < part.rows[row].upper && random.uniform() < 0.5) return;
    // Of two variables at their bounds, often neither can give to the other.
    constexpr int kDraws = 8;
    Term other{};
    for (int k = 0; k < kDraws; ++k) {
      other = rows_[row][random.index(std::ssize(rows_[row]))];
      state_.work += 4;
      if (other.index != j && part.x[other.index] > part.variables[other.index].lower) break;
    }
    if (other.index != j) line_.push_back({other.index, -value / other.value});
  }

  /// Returns the distance along the line, which is 0 if it is blocked, and the change of the cost.
  std::pair<double, double> best_other_point(const Subproblem& part) {
    const double range = part.variables[line_[0].index].range;
    Range room{-range, range};
    const auto limit = [&](double at, double rate, double lower, double upper) {
      const Range own = Range{std::min(lower - at, 0.0), std::max(upper - at, 0.0)}.times(1 / rate);
      room = {std::max(room.least, own.least), std::min(room.most, own.most)};
    };
    double slope = 0;
    double square = 0;
    for (const auto [j, rate] : line_) {
      const Subproblem::Variable& own = part.variables[j];
      limit(part.x[j], rate, own.lower, own.upper);
      slope += rate * slopes_[j];
      square += rate * rate * own.square;
      for (const auto [row, value] : part.columns[j]) changes_[row] += rate * value;
    }
    for (const auto [j, rate] : line_) {
      for (const auto [row, value] : part.columns[j]) {
        const double change = std::exchange(changes_[row], 0);
        if (std::abs(change) > 1e-14 * std::abs(rate * value))
          limit(sums_[row], change, part.rows[row].lower, part.rows[row].upper);
      }
      state_.work += 25 + 10.0 * static_cast<double>(part.columns[j].size());
    }
    if (line_.size() > 1) {
      square += line_[1].value * formulation_.sense *
                formulation_.model.couplings().at(part.variables[line_[0].index].index,
                                                  part.variables[line_[1].index].index);
    }
    const double vertex = square > 0 ? std::clamp(-slope / (2 * square), room.least, room.most) : 0;
    std::pair best{0.0, kInfinity};
    for (const double distance : {vertex, room.least, room.most}) {
      const double delta = distance * (slope + square * distance);
      if (std::abs(distance) > 1e-3 * range && delta < best.second) best = {distance, delta};
    }
    return best;
  }

  void move(Subproblem& part, double distance) {
    for (const auto [j, rate] : line_) {
      const Subproblem::Variable& own = part.variables[j];
      const double step = distance * rate;
      part.x[j] = std::clamp(part.x[j] + step, own.lower, own.upper);
      slopes_[j] += 2 * own.square * step;
      for (const auto [k, value] : part.couplings[j]) slopes_[k] += value * step;
      for (const auto [row, value] : part.columns[j]) sums_[row] += value * step;
      state_.work += 10 + static_cast<double>(part.couplings[j].size() + part.columns[j].size());
    }
  }

  const MixedFormulation& formulation_;
  MixedState state_;
  Lagrangian lagrangian_;
  TermLists rows_;
  std::vector<double> slopes_, sums_, changes_;
  /// This counts from the task's start.
  double cost_ = 0;
  /// The line moves one or two variables, at these rates.
  std::vector<Term> line_;
};

}  // namespace

std::unique_ptr<Heuristic> make_coordinate(const Setup& setup) {
  const MixedFormulation* const formulation = setup.formulations.mixed.get();
  const bool applies = formulation != nullptr && formulation->integers.empty() &&
                       !formulation->model.has_products() && !formulation->model.is_linear() &&
                       std::ranges::none_of(formulation->bounds, is_unbounded);
  return applies ? std::make_unique<Coordinate>(setup) : nullptr;
}

}  // namespace quboswarm
