// This is generalised simulated bifurcation (Goto, Hidaka and Tatsumura, 2025), with couplings
// rounded to eight bits. It always starts near zero.
#include <cmath>

#include "qubo/heuristics/qubo_heuristic.hpp"
#include "qubo/steering.hpp"

namespace quboswarm {
namespace {

class Bifurcation final : public QuboHeuristic {
 public:
  using QuboHeuristic::QuboHeuristic;

  [[nodiscard]] Prior prior() const override {
    // Linear fields hold most variables firmly, so most of each step is wasted on them.
    constexpr std::int32_t kFewestVariables = 1000;
    const bool suited = qubo_.symmetric && qubo_.n >= kFewestVariables && !qubo_.has_sparse();
    Prior prior = prior_of(Kernel::bifurcation, false);
    if (suited && !setup_.formulations.detected) prior.suitability = Prior::kGood;
    prior.can_start_from_elite = false;
    prior.fewest_steps = 100;
    // On a sparse problem, the matrix product reads scattered values for just one trajectory.
    if (qubo_.is_sparse()) prior.suitability = 0;
    return prior;
  }

 private:
  RunResult execute(KernelRun run, Random& random, Halt& halt) override {
    run.steering = &steering_of(qubo_, halt.stop());
    run.kernel = Kernel::bifurcation;
    const double stable =
        parameters.bifurcation_step * std::sqrt(2 / (1 + run.steering->stiffness));
    run.dt = static_cast<float>(random.between(0.9, 1) * stable);
    run.control_root = static_cast<float>(parameters.bifurcation_control);
    return setup_.device->execute(run, halt);
  }

  [[nodiscard]] double longest_run(double steps, bool /*from_elite*/,
                                   Random& random) const override {
    // Linear fields lead every long run to the same solution, so only short runs diversify.
    return grown_past(random.between(qubo_.symmetric ? 0.3 : 0.01, 1) * qubo_.n, steps);
  }
};

}  // namespace

std::unique_ptr<Heuristic> make_bifurcation(const Setup& setup) {
  return setup.formulations.qubo ? std::make_unique<Bifurcation>(setup) : nullptr;
}

}  // namespace quboswarm
