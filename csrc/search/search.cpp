// The default search propagates the bounds, and then lets the heuristics work until a stage is due.
#include "search/search.hpp"

#include <algorithm>

#include "exact/clique_search.hpp"
#include "qubo/greedy.hpp"
#include "search/formulations.hpp"
#include "search/inner_search.hpp"
#include "search/k_best.hpp"
#include "search/loop.hpp"
#include "search/placement.hpp"
#include "search/workers.hpp"

namespace quboswarm {
namespace {

class Search {
 public:
  Search(SolveContext& context, const Propagated& problem, const Budget& budget)
      : context_(context), problem_(problem), budget_(budget) {
    context.report(problem.history);
    // The linear solver may need the time for a proof.
    budget_.may_conclude &= problem.model->is_qubo();
    if (problem.infeasible) {
      context.incumbent.prove_infeasible("propagation");
      budget_.cut_short();
    }
    // A stage reads only coefficients and rows, of which a permutation has none.
    if (problem.model->permutation() != nullptr) return;
    for (const StageKind& kind : stage_table()) {
      // No heuristic takes a problem that has no variables left.
      if (std::ranges::count(context.without, kind.name) > 0 && problem.model->size() > 0) continue;
      if (kind.scope != StageKind::Scope::kAnyMethod && context.options.method != "swarm") continue;
      if (kind.scope != StageKind::Scope::kAnyModel && problem.model->is_mixed()) continue;
      auto stage = kind.make({kind.name, context, problem, budget_});
      if (stage)
        stages_.push_back({.kind = &kind, .due = stage->first_due(), .stage = std::move(stage)});
    }
  }

  /// Returns early if a stage proves the problem infeasible.
  void run() {
    const bool is_qubo = problem_.model->is_qubo();
    while (!context_.stop.reason() && !(is_qubo && context_.incumbent.is_optimal())) {
      if (context_.feasibility_only && context_.incumbent.is_infeasible()) return;
      if (!advance()) finish_tasks();
      // The proof is new, or was withdrawn.
      if (context_.incumbent.is_infeasible() != problem_.infeasible) return;
    }
    const bool wants_k_best = is_qubo && context_.options.solutions > 1;
    if (wants_k_best && !context_.stop.reason())
      spent_ = task_loop().work_until(budget_.for_k_best);
    tasks_.reset();

    if (is_qubo && !context_.incumbent.best()) {
      Statistics::Call call(context_.statistics, kHeuristic, "greedy");
      offer_greedy(context_, problem_);
      call.succeeded = true;
    }
    if (wants_k_best && (has_searched_ || context_.stop.reason() == Status::target)) {
      add_k_best(context_, *formulate(problem_, context_.stop).qubo);
    }
    for (const Entry& entry : stages_) entry.stage->finish();
  }

 private:
  struct Entry {
    [[nodiscard]] bool is_pending() const { return !has_run && due < kNoEnd; }

    const StageKind* kind;
    Work due;
    std::unique_ptr<Stage> stage;
    bool has_run = false;
  };

  /// Returns the stage that is due, or one above it in the table that has never run. But a
  /// reduction is not brought forward for an exact method.
  Entry& first_in_line(Entry& due) {
    for (Entry& entry : std::span(stages_.data(), &due)) {
      const bool is_exempt =
          entry.kind->category == kReduction && due.kind->category == kExactMethod;
      if (entry.is_pending() && !is_exempt) return entry;
    }
    return due;
  }

  /// Lets the heuristics work until a stage is due, and resumes it. Returns false if none will be.
  bool advance() {
    const auto soonest = std::ranges::min_element(stages_, {}, &Entry::due);
    if (soonest == stages_.end() || soonest->due == kNoEnd) return false;
    Entry& next = first_in_line(*soonest);
    if (soonest->due > spent_) {
      spent_ = task_loop().work_until(soonest->due);
      if (context_.stop.reason()) return true;
      if (!tasks_->has_work() && !next.stage->outlasts_budget()) {
        next.due = kNoEnd;
        return true;
      }
    }
    resume(next);
    context_.stop_if_enough();
    return true;
  }

  /// A gap that no exact method is left to close gets as long as a target does.
  void finish_tasks() {
    if (context_.options.gap && !context_.options.time_limit && budget_.work == kNoEnd) {
      task_loop().work_until(budget_.for_target);
      context_.stop.request(Status::converged);
    }
    task_loop().finish();
  }

  void resume(Entry& entry) {
    if (entry.kind->category != kExactMethod) set_backstop();
    Statistics::Call call(context_.statistics, entry.kind->category, entry.kind->name);
    const std::int64_t changes = context_.incumbent.changes();
    const double reduction_seconds = context_.reduction_seconds;
    StageResult result = entry.stage->resume();
    entry.due = result.due;
    entry.has_run = true;
    for (Entry& other : stages_) {
      if (result.needs_presolve && other.kind->category == kReduction && other.is_pending())
        other.due = 0;
    }
    // The reductions are counted under their own names.
    call.began += context_.reduction_seconds - reduction_seconds;
    call.succeeded = result.reformulate || context_.incumbent.changes() > changes;
    if (result.reformulate && !reformulate_) {
      reformulate_ = std::move(result.reformulate);
    } else if (!result.restart) {
      return;
    }
    tasks_.reset();
    const auto best = context_.incumbent.best();
    if (spent_ > 0 && best) context_.starts = {best->x};
    budget_.spent = spent_;
  }

  /// Exact methods that end by themselves are not held to it.
  void set_backstop() {
    if (budget_.backstop_seconds) context_.stop.limit(*budget_.backstop_seconds, Status::converged);
  }

  /// Formulating takes time, so it waits until the heuristics are needed.
  Tasks& task_loop() {
    if (tasks_) return *tasks_;
    set_backstop();
    if (!std::exchange(has_searched_, true) && problem_.model->is_qubo()) {
      context_.stop.set_aside(seconds_for_k_best(context_));
    }
    Formulations formulations =
        reformulate_ ? reformulate_()
                     : formulate(problem_, context_.stop, context_.options.solutions > 1);
    context_.report(formulations.history);
    tasks_ = schedule_tasks(context_, std::move(formulations), budget_);
    return *tasks_;
  }

  SolveContext& context_;
  const Propagated& problem_;
  Budget budget_;
  std::vector<Entry> stages_;
  std::function<Formulations()> reformulate_;
  std::unique_ptr<Tasks> tasks_;
  bool has_searched_ = false;
  /// This is the heuristics' work so far.
  Work spent_ = 0;
};

/// Returns the best solution of another model that this much work finds.
Solution search_within(SolveContext& outer, const Model& model, Work work) {
  InnerSearch search(model,
                     {.seed = random_key(outer.seed, outer.iterations, 2),
                      .threads = outer.threads,
                      .device = "cpu",
                      .cancelled = [&] { return outer.stop.requested(); }},
                     outer.linear);
  search.run(work);
  const auto best = search.context().incumbent.best();
  return best ? best->x : model.domains().clamp(Solution(model.size(), model.low()));
}

/// Completes each partial start by a short search of the variables that it leaves out.
void complete_starts(SolveContext& context, const Budget& budget) {
  const auto& points = context.options.initial_points;
  const Work all = std::min({budget.patience, budget.work, context.stop.seconds_left() * kSecond});
  const auto count = static_cast<double>(std::ranges::count_if(points, is_partial));
  if (count == 0) return;
  const std::vector<Bounds> bounds = context.model.bounds();
  for (const Solution& x : points) {
    if (!is_partial(x)) continue;
    std::vector<std::pair<std::int64_t, double>> given;
    for (std::int32_t i = 0; i < std::ssize(x); ++i) {
      // A fixed variable keeps its value.
      if (!std::isnan(x[i]) && (bounds[i].lower < bounds[i].upper || bounds[i].semi))
        given.emplace_back(i, x[i]);
    }
    const Model rest(context.model, given);
    context.starts.push_back(
        context.model.domains().clamp(search_within(context, rest, all / 4 / count)));
  }
}

}  // namespace

void default_search(SolveContext& context) {
  const Budget budget(context);
  context.linear.by_clock = !budget.repeats;
  // This throws if a named device does not exist, even if no search follows. The result names the
  // CPU until a GPU joins.
  place(context.options.device);
  context.result.device = Placement().name();
  complete_starts(context, budget);
  for (const Solution& start : context.starts) context.offer(start, "initial");
  if (context.stop.reason()) return;
  if (context.model.clique() != nullptr) {
    return search_cliques(context, budget, [&](const Model& qubo, Work work) {
      return search_within(context, qubo, work);
    });
  }

  const auto problem = propagate_bounds(context.model, context.stop);
  Search(context, *problem, budget).run();
  if (context.feasibility_only || context.incumbent.is_infeasible() == problem->infeasible) return;
  // A stage proved it infeasible. Propagation may have cut off the least violating solution, so a
  // short search looks for that within the model's own bounds.
  Search(context, *propagate_bounds(context.model, context.stop, /*infeasible=*/true), budget)
      .run();
}

}  // namespace quboswarm
