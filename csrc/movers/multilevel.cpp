// Where bits attract each other, as in a graph's bisection, good solutions differ by whole regions.
// This ties bits in pairs again and again, searches the small problem, and mends the answer at each
// level on the way back.
#include <algorithm>

#include "movers/table.hpp"
#include "prepare/coarsening.hpp"

namespace quboswarm {
namespace {

class Multilevel final : public Mover {
 public:
  explicit Multilevel(const Kit& kit)
      : view_(*kit.views.rows),
        finest_(make_mover("weighting", kit)),
        entries_(view_.n +
                 static_cast<double>(view_.problem.model->nonzeros() + view_.terms.entries())) {}

  [[nodiscard]] Prospect prospect() const override {
    return {.promise = Prospect::kSpecialist, .step_work = 800 * entries_, .fewest_steps = 1};
  }

  Outcome take(const Turn& turn, Halt& halt) override {
    Random random(turn.seed);
    Outcome best;
    Work work = 0;
    double cycles = 0;
    do {
      Leader start = turn.following ? turn.leaders[0] : turn.start;
      if (turn.following && !best.found.empty() && best.found[0] <= *start)
        start = std::make_shared<Scored>(best.found[0]);
      Outcome outcome = cycle(start, turn, random, halt);
      work += outcome.work;
      ++cycles;
      if (best.found.empty() || outcome.own <= best.own) best = std::move(outcome);
    } while (work * (1 + 0.5 / cycles) < turn.work && !halt.requested());
    best.work = work;
    best.step_work = work / cycles;
    return best;
  }

 private:
  static constexpr std::int32_t kSmall = 40;

  Outcome cycle(Leader at, const Turn& turn, Random& random, Halt& halt) {
    constexpr Work kWorkPerEntry = 70;
    Work work = 0;
    std::vector<Derived> levels{view_.problem};
    while (levels.back().model->size() > kSmall && !halt.requested()) {
      work += kWorkPerEntry *
              static_cast<double>(levels.back().model->nonzeros() + levels.back().model->size());
      auto coarse = coarsen(levels.back(), at ? levels.back().way.there(at->x) : Bits(), random);
      if (!coarse) break;
      levels.push_back(std::move(*coarse));
    }
    const auto search = [&](Mover& mover) {
      const Work step = mover.prospect().step_work;
      Outcome outcome = mover.take({.seed = random.bits(),
                                    .work = (at ? 20 : 300) * step,
                                    .step_work = step,
                                    .start = at,
                                    .bar = turn.bar},
                                   halt);
      work += outcome.work;
      return outcome;
    };
    Stop never;
    Checkpoint checkpoint(never);
    for (; levels.size() > 1 && !halt.requested(); levels.pop_back()) {
      const Views views{.landscape = {},
                        .rows = std::make_shared<RowView>(levels.back(), checkpoint),
                        .lifted = {}};
      const Aims aims;
      at = std::make_shared<Scored>(
          search(*make_mover("weighting", {views, aims, nullptr, nullptr})).found[0]);
    }
    Outcome outcome = search(*finest_);
    outcome.work = work;
    return outcome;
  }

  const RowView& view_;
  std::unique_ptr<Mover> finest_;
  double entries_;
};

/// Whether it is a sparse problem over bits, nearly all of whose couplings attract.
bool suits(const RowView& view) {
  const auto& values = view.couplings.values;
  return !view.has_integers && view.products.empty() && !view.couplings.dense() &&
         view.groups.groups.size() <= 1 && std::ssize(values) >= view.n &&
         4 * std::ranges::count_if(values, [](double value) { return value > 0; }) <
             std::ssize(values);
}

}  // namespace

std::unique_ptr<Mover> make_multilevel(const Kit& kit) {
  return kit.views.rows && suits(*kit.views.rows) ? std::make_unique<Multilevel>(kit) : nullptr;
}

}  // namespace quboswarm
