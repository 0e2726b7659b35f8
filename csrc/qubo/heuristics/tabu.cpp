// This is one-flip tabu search (Glover, 1989). A task from elite solutions starts part of the way
// between two elite solutions, as in path relinking. That is the discrete form of the paper's pull.
#include <algorithm>

#include "qubo/heuristics/qubo_heuristic.hpp"
#include "qubo/scales.hpp"

namespace quboswarm {
namespace {

class Tabu final : public QuboHeuristic {
 public:
  using QuboHeuristic::QuboHeuristic;

  [[nodiscard]] Prior prior() const override {
    // Each step scans every variable, which is cheap only relative to updating a dense row.
    Prior prior = prior_of(Kernel::tabu, !qubo_.is_sparse());
    prior.fewest_steps = 4.0 * qubo_.n;
    if (setup_.formulations.softened && qubo_.has_dense()) prior.suitability = Prior::kIdeal;
    return prior;
  }

 private:
  RunResult execute(KernelRun run, Random& random, Halt& halt) override {
    run.kernel = Kernel::tabu;
    run.tenure = draw_tenure(qubo_.n, random);
    if (setup_.formulations.softened) {
      // On a packing's plateaus, the available moves grow with the set's size rather than with n.
      const Bits& minimum = scales_of(qubo_, halt.stop()).minimum;
      const auto on = static_cast<double>(std::ranges::count(minimum, 1));
      const double drawn =
          std::min(on * parameters.tabu_packing_tenure.draw(random), qubo_.n / 10.0);
      run.tenure = static_cast<std::int32_t>(std::max(drawn, 1.0));
    }
    return setup_.device->execute(run, halt);
  }

  [[nodiscard]] double longest_run(double steps, bool from_elite, Random& random) const override {
    // Plateaus take long to cross, and a restart would only lead to another.
    const double plateaus = setup_.formulations.softened ? 30 : 1;
    const Interval flips = parameters.tabu_run_flips;
    return grown_past((from_elite ? flips.low : flips.draw(random)) * plateaus * qubo_.n, steps);
  }

  [[nodiscard]] Bits depart(const Task& task, const Bits& /*best*/, Random& random) const override {
    Bits x = draw_elite(task, random);
    const Bits toward = qubo_.bits_of(task.elites[random.index(std::ssize(task.elites))]->x);
    const std::int64_t n = qubo_.n;
    const std::uint8_t complement = qubo_.symmetric && 2 * hamming_distance(x, toward) > n ? 1 : 0;
    const double share = 0.3 + 0.2 * random.uniform();
    for (std::int64_t i = 0; i < n; ++i) {
      if ((x[i] ^ toward[i] ^ complement) != 0 && random.uniform() < share) x[i] ^= 1;
    }
    return x;
  }

  [[nodiscard]] bool needs_polish() const override { return false; }
};

}  // namespace

std::unique_ptr<Heuristic> make_tabu(const Setup& setup) {
  return setup.formulations.qubo ? std::make_unique<Tabu>(setup) : nullptr;
}

}  // namespace quboswarm
