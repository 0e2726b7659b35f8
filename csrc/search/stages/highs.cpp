// Decides when the linear solver gets work: for small sub-MIPs around a large model's relaxation
// (see CoreSearch), and then for branch and cut. It can be paused only in its callbacks, so what it
// takes beyond its share is repaid afterwards. On a quadratic integer model it only seeks a first
// feasible solution.
#include "mixed/branch_and_cut.hpp"
#include "mixed/core_search.hpp"
#include "search/formulations.hpp"
#include "worker/stage.hpp"

namespace quboswarm {
namespace {

class Highs final : public Stage {
 public:
  explicit Highs(const StageSetup& setup) : Stage(setup) {
    // Without it, a mixed model has no bound.
    const bool is_urgent = is_mixed_ || context_.feasibility_only;
    due_ = std::min(parameters.mip_delay / (is_urgent ? 20 : 1), setup.budget.work / 2);
  }
  ~Highs() override { retire(); }

  [[nodiscard]] Work first_due() const override { return due_; }
  [[nodiscard]] bool outlasts_budget() const override { return false; }
  void finish() override { retire(); }

  StageResult resume() override {
    context_.incumbent.heed_gap();
    // It saves up for its first relaxation.
    const Work allowance = due_ * work_ratio();
    if (!tree_ && allowance < 0.99 * relaxation_work_)
      return due_after(due_ * (std::min(relaxation_work_ / allowance, 2.0) - 1));
    if (!is_wanted()) return retire();
    if (!tree_) set_up();
    // The heuristics may have taken longer than their work says.
    const Work heuristic_work =
        context_.linear.by_clock ? context_.stop.seconds() * kSecond - used_ : due_;
    const Work owed = std::max(
        std::min(work_ratio() * heuristic_work - used_, work_ratio() * heuristic_work / 2), 0.0);
    const Work before = used_;
    const Work end = used_ + std::max({parameters.mip_delay, allowance / 4, owed});
    Work pause = 0;
    if (cores_) {
      while (cores_ && (used_ < end || !has_feasible()) && !context_.stop.requested())
        search_core();
      // If the cores gave nothing, the heuristics get their chance before the long root node.
      if (!cores_ && !has_own_thread() && !has_feasible()) pause = root_work_;
    } else if (!branch_until(end)) {
      return retire();
    }
    if (context_.lent_threads > 0) return due_after(due_ + kLong);
    const Work used = used_ - before;
    return due_after((std::max(used - owed, used / 4) + pause) / work_ratio());
  }

 private:
  using Kind = Linearisation::Kind;
  static constexpr Work kLong = 5e7;

  StageResult due_after(Work wait) {
    due_ += wait;
    return {.due = due_};
  }

  /// Beside other threads a long run may go on all the time, if the search need not repeat.
  [[nodiscard]] bool has_own_thread() const {
    return context_.linear.by_clock && context_.threads > 1;
  }
  /// Our own heuristics and the semidefinite bound serve quadratic integer models better.
  [[nodiscard]] bool is_linear_or_mixed() const { return is_mixed_ || is_linear_; }

  [[nodiscard]] bool is_wanted() const {
    if (!context_.linear.is_available() || context_.incumbent.is_optimal()) return false;
    return !has_feasible() || (is_linear_or_mixed() && (!tree_ || tree_->kind() != Kind::local));
  }

  /// Returns how many times the heuristics' work it gets.
  [[nodiscard]] double work_ratio() const {
    constexpr double kUrgent = 3;
    if (context_.options.gap || context_.feasibility_only) return kUrgent * parameters.mip_lead;
    if (!has_feasible()) return parameters.mip_lead * (tree_ ? 1 : kUrgent);
    if (tree_ && tree_->is_ahead()) return parameters.mip_lead;
    if (!is_linear_) return parameters.mip_lag / 2;
    // On a linear model it is trusted until it is well past the root, and with reals for good.
    return is_mixed_ || used_ < kUrgent * root_work_ ? parameters.mip_lead : parameters.mip_lag;
  }

  void set_up() {
    formulation_ = mixed_formulation(problem_, context_.stop);
    tree_ = std::make_unique<BranchAndCut>(context_, *formulation_, name_);
    constexpr std::size_t kFewEntries = 3000;
    if (is_linear_or_mixed() && !formulation_->integers.empty() &&
        formulation_->rows.entries() > kFewEntries) {
      cores_ = std::make_unique<CoreSearch>(*formulation_, context_.linear);
    }
  }

  void search_core() {
    std::vector<Solution> points;
    if (has_feasible())
      points.push_back(formulation_->problem.to_presolved(*context_.incumbent.best()));
    const Work left = context_.linear.by_clock ? context_.stop.seconds_left() * kSecond : kNoEnd;
    const Work most = std::min({(has_feasible() ? 0.3 : 0.7) * left, 8000 * formulation_->pass,
                                std::max(0.8 * root_work_, kLong)});
    Halt halt(context_.stop);
    NeighbourhoodResult found = cores_->step(points, most, halt);
    used_ += found.work;
    if (!found.x.empty()) tree_->take_solution(std::move(found.x));
    tree_->take_bound(cores_->bound());
    if (cores_->is_over()) cores_.reset();
  }

  /// Returns false if there is nothing more to gain.
  bool branch_until(Work end) {
    const auto stopped = [this] { return context_.stop.requested(); };
    while (used_ < end && !stopped()) {
      if (tree_->run() == nullptr) {
        // A root node that would not end in time would only keep the heuristics waiting.
        const bool is_hurried =
            context_.linear.by_clock && !has_own_thread() && !context_.options.gap;
        if (is_hurried &&
            (has_feasible() ? 2 : 1) * root_work_ > context_.stop.seconds_left() * kSecond)
          return false;
        tree_->begin_round();
        used_ += 20 * formulation_->pass;
        if (!is_wanted()) return false;
      }
      LinearRun& run = *tree_->run();
      const Work before = run.work();
      if (has_own_thread() && std::max(before, root_work_) > kLong && run.answer() == nullptr) {
        if (std::exchange(context_.lent_threads, 1) == 0) lent_at_ = context_.stop.seconds();
        run.grant(kNoEnd);
        return true;
      }
      run.advance(before + std::max(end - used_, 1.0), stopped);
      used_ += run.work() - before;
      if (run.answer() != nullptr && !end_round()) return false;
    }
    return true;
  }

  bool end_round() {
    const bool may_gain = tree_ && tree_->end_round();
    if (std::exchange(context_.lent_threads, 0) > 0) {
      const double seconds = context_.stop.seconds() - lent_at_;
      context_.statistics.add(kExactMethod, name_, 0, seconds, tree_->has_succeeded());
    }
    return may_gain;
  }

  StageResult retire() {
    end_round();
    return {};
  }

  bool is_mixed_ = model_.is_mixed();
  bool is_linear_ = model_.is_linear();
  Work due_;
  Work used_ = 0;
  /// These estimate the work of the linear relaxation, and of the presolve and first cuts.
  Work relaxation_work_ = parameters.relaxation_work *
                          (static_cast<double>(model_.rows().entries()) +
                           (is_linear_or_mixed() ? static_cast<double>(model_.nonzeros()) / 2 : 0));
  Work root_work_ = 4 * relaxation_work_;
  double lent_at_ = 0;
  std::shared_ptr<const MixedFormulation> formulation_;
  std::unique_ptr<CoreSearch> cores_;
  std::unique_ptr<BranchAndCut> tree_;
};

}  // namespace

std::unique_ptr<Stage> make_highs(const StageSetup& setup) {
  const Model& model = *setup.problem.model;
  const bool applies = (model.is_mixed() || model.rows().size() > 0) && !setup.problem.infeasible;
  return applies && setup.context.linear.is_available() ? std::make_unique<Highs>(setup) : nullptr;
}

}  // namespace quboswarm
