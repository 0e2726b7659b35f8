// Decides when the semidefinite bound gets work, and turns its tree's findings into the user's.
//
// With a gap to reach, it gets most of the work. Otherwise it starts once the heuristics have
// stalled, and goes on past a tenth of the budget only while a proof seems in reach.
#include <algorithm>
#include <cmath>

#include "exact/semidefinite/spin_form.hpp"
#include "exact/semidefinite/tree.hpp"
#include "search/formulations.hpp"
#include "worker/parameters.hpp"
#include "worker/stage.hpp"

namespace quboswarm {
namespace {

class Semidefinite final : public Stage {
 public:
  explicit Semidefinite(const StageSetup& setup)
      : Stage(setup),
        budget_(setup.budget),
        gap_(context_.options.gap),
        total_(std::min(budget_.work, context_.options.time_limit.value_or(kInfinity) * kSecond)),
        allowance_(gap_ ? total_ : total_ * parameters.bound_share),
        presolved_(problem_) {
    const double spins = model_.domains().bits();
    is_small_ = spins <= parameters.small_proof_size;
    if (is_small_) allowance_ = std::max(allowance_, std::min(total_, budget_.patience));
    const double weights = sdp::count_weights(model_);
    setup_ = 50 * weights;
    // Only a sparse problem may have a narrow envelope.
    const Work factor = model_.couplings().dense() ? spins * spins * spins / 30 : 0;
    const Work first_bound = setup_ + sdp::work_of_first_bound(spins, weights) + factor;
    constexpr double kBytesPerWeight = 128;
    applies_ = sdp::has_spin_form(model_) && first_bound <= allowance_ &&
               kBytesPerWeight * (weights + 16 * spins) <= usable_memory();
    due_ = 1e5 + (gap_ ? 30 * weights : first_bound / kStall);
    // A search that stops by itself may be over long before its budget is.
    if (budget_.most_work > 0 && !is_small_) due_ = first_bound / parameters.bound_share / kStall;
    if (gap_ && context_.options.solutions > 1) due_ = std::max(due_, budget_.for_k_best / 2);
  }

  [[nodiscard]] Work first_due() const override { return applies_ || gap_ ? due_ : kNoEnd; }
  [[nodiscard]] bool outlasts_budget() const override {
    return gap_ || (is_small_ && !has_started_);
  }

  StageResult resume() override {
    context_.incumbent.heed_gap();
    if (!applies_) return give_up();
    const auto best = context_.incumbent.best();
    if (best && (!known_ || *best < *known_)) improved_at_ = due_;
    if (best) known_ = *best;
    if (!has_started_) {
      if (!gap_ && improved_at_ == due_ && !is_late()) return {.due = due_ *= kStall};
      has_started_ = true;
      if (!is_small_ && reduces()) return {.due = due_, .needs_presolve = true};
    }

    began_ = context_.stop.seconds();
    const Work before = tree_ ? tree_->work() : 0;
    try {
      applies_ = take_turn();
    } catch (const Interrupted&) {
      applies_ = false;
    }
    seconds_ += context_.stop.seconds() - began_;
    if (!applies_) return give_up();
    // Heuristics that have stalled still keep a fair share, unless a proof is in sight.
    const bool has_stalled = due_ >= kStall * improved_at_;
    const double lead = tree_->forecast() < kInSight ? parameters.proof_lead : 2 * kStall;
    due_ += (tree_->work() - before) / (has_stalled ? lead : 1);
    return {.due = due_};
  }

 private:
  /// The heuristics have stalled once their work has grown by this factor with no improvement.
  static constexpr double kStall = 3;
  static constexpr Work kInSight = 1000 * kSecond;

  /// Returns whether it must start now, to fit in the time that is left.
  [[nodiscard]] bool is_late() const {
    const Work spent = budget_.repeats ? due_ : context_.stop.seconds() * kSecond;
    return kStall * spent + allowance_ > total_;
  }

  /// Only a search that can't repeat anyway is measured by the clock.
  [[nodiscard]] Work used() const {
    if (budget_.repeats || gap_) return setup_ + (tree_ ? tree_->work() : 0);
    return (seconds_ + context_.stop.seconds() - began_) * kSecond;
  }

  /// With no other limit, the search ends soon if all that is left of the gap is rounding.
  StageResult give_up() {
    tree_.reset();
    const bool is_rounding = form_ && known_ && known_->cost - bound_ <= 1e-9 * form_->spread;
    if (!gap_ || total_ < kNoEnd || !is_rounding) return {};
    if (due_ < budget_.patience) return {.due = due_ = budget_.patience};
    context_.stop_if_enough();
    context_.stop.request(Status::converged);
    return {};
  }

  [[nodiscard]] bool reduces() const {
    if (!model_.is_qubo()) return false;
    return work_to_reduce(model_) * (sample_of(problem_).shrinks ? 1 : 4) < allowance_;
  }

  void plant() {
    is_integral_ = context_.model.has_integer_costs();
    error_ = propagation_error();
    if (reduces()) {
      const auto reduced = reduced_from(problem_, context_.stop);
      presolved_ = reduced->problem;
      error_ += reduced->error + 0x1p-50 * std::abs(model_.offset());
      context_.incumbent.raise_bound(reduced->bound - propagation_error(), "roof_dual");
    }
    const auto stopped = [this] {
      const bool is_over = !budget_.repeats && !in_reach_ && used() > allowance_;
      return context_.stop.requested() || is_over;
    };
    Checkpoint checkpoint(stopped);
    form_ = std::make_unique<sdp::SpinForm>(*presolved_.model, checkpoint);
    sdp::Tree::Terms terms{.seed = context_.seed,
                           .threads = context_.threads,
                           .stopped = stopped,
                           .most_for_first_bounds = allowance_ - setup_};
    if (model_.rows().size() > 0) {
      terms.accepts = [this](const sdp::Spins& spins) { return restore({&spins, 1}).feasible(); };
    }
    tree_ = std::make_unique<sdp::Tree>(form_->components, std::move(terms));
  }

  [[nodiscard]] Scored restore(std::span<const sdp::Spins> spins) const {
    return presolved_.restore(form_->solution_of(spins));
  }

  /// Returns whether it wants another turn.
  bool take_turn() {
    if (!tree_) plant();
    if (const auto best = context_.incumbent.best_feasible())
      tree_->offer(form_->spins_of(presolved_.to_presolved(*best)));
    constexpr Work kShortestBatch = 3e5;
    constexpr Work kLongestBatch = 2 * kSecond;
    // To stop the heuristics costs time too, so within the allowance they are stopped only once.
    do {
      const Work batch = std::clamp(tree_->work() / 2, kShortestBatch, kLongestBatch);
      if (tree_->has_open_nodes()) tree_->advance(batch, slack() / form_->unit);
      report();
      if (!tree_->has_open_nodes() || !is_worth_more()) return false;
    } while (!gap_ && used() < allowance_);
    return true;
  }

  /// Real data is called optimal if no solution is better by more than this. A large offset must
  /// not hide differences between the terms, beyond those that rounding does.
  [[nodiscard]] double tolerance(double cost) const {
    constexpr double kPrecision = 1e-9;
    const double rounding = 2 * (error_ + form_->error) + 0x1p-48 * std::abs(cost);
    return is_integral_ ? 0
                        : std::min(kPrecision * std::abs(cost), 0x1p-32 * form_->spread + rounding);
  }

  /// Returns how large an improvement the tree may pass over.
  [[nodiscard]] double slack() const {
    const auto best = context_.incumbent.best_feasible();
    if (!best) return 0;
    // The optimum is at least this far from zero, whatever is found later.
    const double size = std::max({bound_, -best->cost, 0.0});
    // A large offset must not hide differences between the terms.
    const double closes = std::min(tolerance(size) / 2, 0x1p-33 * form_->spread);
    return std::max(closes, (1 - 1e-6) * gap_.value_or(0) * size - 2 * (error_ + form_->error));
  }

  void report() {
    Incumbent& incumbent = context_.incumbent;
    if (const auto spins = tree_->best()) incumbent.offer(restore(*spins), name_);
    const auto best = incumbent.best();
    if (best) known_ = *best;
    const Energy value = tree_->bound();
    if (value == sdp::kNoBound) return incumbent.prove_infeasible(name_);
    bound_ = form_->cost_below(value) - error_;
    if (is_integral_) bound_ = std::ceil(bound_);
    incumbent.raise_bound(bound_, name_);
    const double gap = best && best->feasible() ? best->cost - bound_ : kInfinity;
    if (tree_->has_open_nodes() || gap == kInfinity || gap > tolerance(best->cost)) return;
    incumbent.prove_optimal(name_);
  }

  bool is_worth_more() {
    if (gap_) return used() < budget_.work;
    const Work left = total_ - (budget_.repeats ? used() : context_.stop.seconds() * kSecond);
    // The forecast is scaled to the pace so far, and may be off by a factor of two.
    const Work needed = tree_->forecast() * used() / (setup_ + tree_->work());
    in_reach_ = 2 * needed <= left;
    // Another batch takes about half as long as all before it.
    return in_reach_ || 1.5 * used() < allowance_;
  }

  const Budget& budget_;
  std::optional<double> gap_;
  /// This is the whole solve's budget, and the part that it may take with no proof in reach.
  Work total_;
  Work allowance_;
  /// This is the work of making the spin form.
  Work setup_;
  bool is_small_;
  bool applies_;
  bool has_started_ = false;
  bool is_integral_ = false;

  /// These count the heuristics' work.
  Work due_;
  Work improved_at_ = 0;
  std::optional<Score> known_;

  Presolved presolved_;
  /// Presolve's rounding may have moved any cost by this much.
  double error_ = 0;
  std::unique_ptr<sdp::SpinForm> form_;
  std::unique_ptr<sdp::Tree> tree_;
  double bound_ = -kInfinity;
  bool in_reach_ = false;
  /// Its earlier turns took `seconds_`, and this one began at `began_`.
  double seconds_ = 0;
  double began_ = 0;
};

}  // namespace

std::unique_ptr<Stage> make_semidefinite(const StageSetup& setup) {
  const Options& options = setup.context.options;
  // A target or a count of iterations asks for the heuristics alone, and so does naming one.
  const bool wants_bound =
      options.gap || (!options.target && !options.iterations && options.method == "swarm");
  return wants_bound && !setup.problem.infeasible ? std::make_unique<Semidefinite>(setup) : nullptr;
}

}  // namespace quboswarm
