// Reads the constraints back from a bare matrix, and has the heuristics search under them.
#include <algorithm>

#include "search/formulations.hpp"
#include "worker/parameters.hpp"
#include "worker/stage.hpp"

namespace quboswarm {
namespace {

class PenaltyDetection final : public Stage {
 public:
  explicit PenaltyDetection(const StageSetup& setup) : Stage(setup), budget_(setup.budget) {}

  /// Unless a sample promises penalties, it waits until its time is a small part of the whole.
  [[nodiscard]] Work first_due() const override {
    if (sample_of(problem_).has_penalties) return 0;
    // Even on a tiny problem, it takes as long as on this many entries.
    constexpr double kOverhead = 1e4;
    const double entries = kOverhead + static_cast<double>(model_.size() + model_.nonzeros());
    return std::min(parameters.detection_delay * entries, budget_.work / 4);
  }

  /// If the heuristics conclude before it is due, they need no help.
  [[nodiscard]] bool outlasts_budget() const override { return budget_.most_work == 0; }

  StageResult resume() override {
    detected_ = penalties_of(problem_, context_.stop);
    if (!detected_) return {};
    if (context_.log.on()) context_.log.event("presolve", "detected " + detected_->description);
    return {.reformulate = [this] { return formulate_penalties(problem_, context_.stop); }};
  }

  void finish() override {
    const auto best = context_.incumbent.best();
    if (!detected_ || context_.model.rows().size() > 0 || !best) return;
    context_.result.structure = detected_->description;
    context_.result.broken_penalties = detected_->broken_by(best->x);
  }

 private:
  const Budget& budget_;
  std::shared_ptr<const DetectedPenalties> detected_;
};

}  // namespace

std::unique_ptr<Stage> make_penalty_detection(const StageSetup& setup) {
  const Model& model = *setup.problem.model;
  return model.is_qubo() && model.nonzeros() > 0 ? std::make_unique<PenaltyDetection>(setup)
                                                 : nullptr;
}

}  // namespace quboswarm
