#include "mixed/finishing.hpp"

#include "mixed/neighbourhood.hpp"

namespace quboswarm {
namespace {

/// Returns the short decimal that `value` misses only by the solver's accuracy, or else `value`.
double snapped(double value, double range) {
  constexpr double kAccuracy = 1e-12;
  if (std::abs(value) < kAccuracy * std::min(range, 1.0)) return 0;
  const double scale =
      std::pow(10.0, std::clamp(6 - std::floor(std::log10(std::abs(value))), 0.0, 20.0));
  const double decimal = std::round(value * scale) / scale;
  return std::abs(decimal - value) < kAccuracy * std::abs(value) ? decimal : value;
}

class Finishing final : public Heuristic {
 public:
  Finishing(std::unique_ptr<Heuristic> inner, const Setup& setup)
      : inner_(std::move(inner)),
        formulation_(*setup.formulations.mixed),
        finisher_(formulation_, *setup.linear) {}

  [[nodiscard]] Prior prior() const override {
    Prior prior = inner_->prior();
    prior.overhead += 30 * formulation_.pass;
    return prior;
  }

  TaskResult perform(const Task& task, Halt& halt) override {
    // The cutoff depends on the other threads, and says nothing of a solution that is not finished.
    Task uncut = task;
    uncut.cutoff = Task().cutoff;
    TaskResult result = inner_->perform(uncut, halt);
    if (result.found.empty()) return result;
    const bool is_elite = !task.elites.empty() && result.found[0].x == task.elites[0]->x;
    if (is_elite && result.found.size() == 1) return result;
    const Score worst =
        task.elites.empty() ? Score{1, 0} : Score(*task.elites[task.elites.size() / 2]);
    const double cutoff = worst.feasible() ? worst.cost + 1e-6 * std::abs(worst.cost) : kInfinity;
    const Work most = std::max(task.work, 1000 * formulation_.pass);
    for (Scored& each : result.found)
      each = finisher_.finish(std::move(each), result.found.size() > 1 ? kInfinity : cutoff, most,
                              halt);
    std::ranges::stable_sort(result.found, {}, [](const Scored& each) { return Score(each); });
    result.own = result.found[0];
    result.work += finisher_.release();
    return result;
  }

 private:
  std::unique_ptr<Heuristic> inner_;
  const MixedFormulation& formulation_;
  Finisher finisher_;
};

}  // namespace

Scored Finisher::tidied(Solution x) const {
  Scored plain = formulation_.problem.restore(formulation_.model.domains().clamp(std::move(x)));
  const Model& user = *formulation_.problem.user;
  Solution tidy = plain.x;
  for (std::int32_t i = 0; i < user.size(); ++i) {
    const Bounds& own = user.domains()[i];
    const bool is_inside = tidy[i] > own.lower && tidy[i] < own.upper && !own.semi;
    if (own.continuous && is_inside) tidy[i] = snapped(tidy[i], own.upper - own.lower);
  }
  Scored scored = user.score(user.domains().clamp(std::move(tidy)));
  return scored.violation <= plain.violation ? scored : plain;
}

Scored Finisher::finish(Scored solution, double cutoff, Work most, Halt& halt) {
  using End = Lagrangian::End;
  const Solution start = formulation_.problem.to_presolved(solution);
  state_.place(start);
  if (!state_.violated().empty()) return solution;
  Subproblem& part = state_.subproblem();
  const Lagrangian::Terms terms{Lagrangian::kExact, most, halt, cutoff};
  // The simplex method is quicker on a large linear program, and ends on a vertex.
  constexpr std::size_t kFewRows = 20;
  const bool is_for_simplex =
      linear_.is_available() && part.is_linear() && part.rows.size() > kFewRows;
  if (!solution.feasible() && cutoff == kInfinity && !is_for_simplex) {
    if (lagrangian_.restore(part, {Lagrangian::kRough, most, halt}) > 0) return solution;
  }
  End end = End::unfinished;
  const auto take = [&](Solution x) {
    state_.work += 10 * formulation_.pass;
    Scored found = tidied(std::move(x));
    // A start may owe a slightly lower cost to the feasibility tolerance.
    const double slack =
        end == End::converged ? 1e-5 * (std::abs(found.cost) + part.typical_cost) : 0;
    if (Score{found.violation, found.cost - slack} < solution) solution = std::move(found);
  };
  if (!is_for_simplex) {
    end = lagrangian_.minimise(part, terms);
    if (end == End::cut_off) return solution;
    if (end == End::diverged) part.x = state_.subproblem().x;
    if (end != End::converged) lagrangian_.restore(part, {Lagrangian::kExact, most / 2, halt});
    state_.keep();
    take(state_.solution());
  }
  if (end == End::unfinished && linear_.is_available() && !halt.requested()) {
    NeighbourhoodResult found = solve_neighbourhood(
        formulation_, linear_, is_for_simplex ? start : state_.solution(), Centre::infeasible, {},
        std::max(most, parameters.neighbourhood_work), halt);
    state_.work += found.work;
    if (is_for_simplex && found.is_exhausted) end = End::converged;
    if (!found.x.empty()) take(std::move(found.x));
  }
  return solution;
}

std::unique_ptr<Heuristic> with_finishing(std::unique_ptr<Heuristic> heuristic,
                                          const Setup& setup) {
  if (!setup.formulations.mixed->problem.user->domains().any_continuous()) return heuristic;
  return std::make_unique<Finishing>(std::move(heuristic), setup);
}

}  // namespace quboswarm
