// This is multilevel search (Hendrickson and Leland, 1995). Where variables attract, as in graph
// partitioning, good solutions differ by clusters. It contracts pairs repeatedly, searches the
// coarsest problem, and refines at each level, where one move is that of a whole cluster. In place
// of Kernighan-Lin, one-hot groups are refined by exchanges, and bits by constraint weighting.
#include <algorithm>

#include "constrained/heuristics/coarsening.hpp"
#include "constrained/heuristics/constrained_heuristic.hpp"

namespace quboswarm {
namespace {

class Multilevel final : public Heuristic {
 public:
  explicit Multilevel(const Setup& setup)
      : formulation_(setup.formulations.constrained),
        make_refiner_(groups_attract(*formulation_) ? make_exchange : make_weighting),
        finest_(make_refiner_(setup)),
        entries_(formulation_->n + static_cast<double>(formulation_->problem.model->nonzeros() +
                                                       formulation_->terms.entries())) {}

  [[nodiscard]] Prior prior() const override {
    const Work cycle = 15 * entries_ + 60 * finest_->prior().step_work;
    // With few levels it is hardly more than its refinement, and a huge problem keeps it long.
    constexpr Work kLong = 2e8;
    const bool is_deep = count_decisions(*formulation_) > 8 * parameters.coarsest_size;
    const double suitability = is_deep ? Prior::kDedicated : Prior::kStructured;
    return {.suitability = cycle > kLong ? 0.95 * Prior::kStructured : suitability,
            .step_work = cycle,
            .fewest_steps = 1};
  }

  TaskResult perform(const Task& task, Halt& halt) override {
    Random random(task.seed);
    TaskResult best;
    Work work = 0;
    double cycles = 0;
    do {
      Elite start = task.from_elite ? task.elites[0] : task.start;
      if (task.from_elite && !best.found.empty() && best.found[0] <= *start)
        start = std::make_shared<Scored>(best.found[0]);
      TaskResult outcome = cycle(start, task, random, halt);
      work += outcome.work;
      ++cycles;
      if (best.found.empty() || outcome.own <= best.own) best = std::move(outcome);
    } while (work * (1 + 0.5 / cycles) < task.work && !halt.requested());
    best.work = work;
    best.step_work = work / cycles;
    return best;
  }

 private:
  using Level = std::shared_ptr<const ConstrainedFormulation>;

  TaskResult cycle(Elite at, const Task& task, Random& random, Halt& halt) {
    Work work = 0;
    const auto search = [&](Heuristic& heuristic) {
      const Work step = heuristic.prior().step_work;
      TaskResult outcome = heuristic.perform({.seed = random.bits(),
                                              .work = (at ? 20 : 300) * step,
                                              .step_work = step,
                                              .start = at,
                                              .cutoff = task.cutoff},
                                             halt);
      work += outcome.work;
      return outcome;
    };
    Checkpoint checkpoint([&] { return halt.requested(); });
    try {
      auto levels = coarse_levels(at, work, random, checkpoint);
      for (; levels.size() > 1 && !halt.requested(); levels.pop_back()) {
        const Formulations formulations{.constrained = levels.back()};
        const Goals goals;
        at = std::make_shared<Scored>(
            search(*make_refiner_({formulations, goals, nullptr, nullptr})).found[0]);
      }
    } catch (const Interrupted&) {
      if (at) return {.found = {*at}, .own = *at, .work = work};
    }
    TaskResult outcome = search(*finest_);
    outcome.work = work;
    return outcome;
  }

  /// Returns the problem and ever coarser ones, each of which can represent `at`.
  std::vector<Level> coarse_levels(const Elite& at, Work& work, Random& random,
                                   Checkpoint& checkpoint) const {
    constexpr Work kWorkPerEntry = 10;
    constexpr Work kWorkPerVariable = 300;
    std::vector<Level> levels{formulation_};
    while (count_decisions(*levels.back()) > parameters.coarsest_size) {
      const ConstrainedFormulation& last = *levels.back();
      work += kWorkPerEntry * static_cast<double>(last.problem.model->nonzeros()) +
              kWorkPerVariable * last.n;
      auto coarse =
          coarsen(last, at ? last.problem.to_presolved(*at) : Solution(), random, checkpoint);
      if (!coarse) break;
      levels.push_back(std::make_shared<ConstrainedFormulation>(std::move(*coarse), checkpoint));
    }
    return levels;
  }

  Level formulation_;
  std::unique_ptr<Heuristic> (*make_refiner_)(const Setup& setup);
  std::unique_ptr<Heuristic> finest_;
  double entries_;
};

/// Returns whether the problem is sparse, and most of its couplings attract.
bool bits_attract(const ConstrainedFormulation& formulation) {
  const auto& values = formulation.couplings.values;
  return !formulation.couplings.dense() && formulation.groups.groups.size() <= 1 &&
         std::ssize(values) >= formulation.n &&
         4 * std::ranges::count_if(values, [](double value) { return value > 0; }) <
             std::ssize(values);
}

bool suits(const ConstrainedFormulation& formulation) {
  return !formulation.has_integers && formulation.products.empty() &&
         !formulation.groups.is_assignment &&
         (bits_attract(formulation) ||
          (count_decisions(formulation) > parameters.coarsest_size && groups_attract(formulation)));
}

}  // namespace

std::unique_ptr<Heuristic> make_multilevel(const Setup& setup) {
  return setup.formulations.constrained && suits(*setup.formulations.constrained)
             ? std::make_unique<Multilevel>(setup)
             : nullptr;
}

}  // namespace quboswarm
