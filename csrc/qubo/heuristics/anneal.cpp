// This is simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983). A task from elite solutions
// reheats an elite solution, which moves it along its cheapest directions.
#include <algorithm>
#include <cmath>

#include "qubo/heuristics/qubo_heuristic.hpp"
#include "qubo/scales.hpp"

namespace quboswarm {
namespace {

/// Returns a schedule that is linear over a narrow range, as suits a spin glass, and more nearly
/// geometric over a wide one, so that each scale of coupling gets its time. Its tail cools on below
/// `cold`.
std::vector<float> temperatures(double hot, double cold, std::int64_t sweeps, std::int32_t n) {
  // Each stage rescales the table of thresholds, which is a noticeable cost on small problems.
  const std::int64_t stages = std::min(sweeps, std::clamp<std::int64_t>(sweeps * n / 2048, 4, 128));
  const double power = std::min(1.0, 1.5 / std::log(hot / cold + 1e-9));
  const double top = std::pow(hot, power);
  const double bottom = std::pow(cold, power);
  const double body = 1 - parameters.anneal_tail;
  std::vector<float> schedule(stages);
  for (std::int64_t k = 0; k < stages; ++k) {
    const double share = (static_cast<double>(k) + 0.5) / static_cast<double>(stages);
    const double of_tail = (share - body) / parameters.anneal_tail;
    schedule[k] = static_cast<float>(
        share <= body ? std::pow(std::lerp(top, bottom, share / body), 1 / power)
                      : cold * std::lerp(1, parameters.anneal_tail_end, of_tail));
  }
  return schedule;
}

/// Without linear terms, a variable is held about as firmly as it has edges.
struct Degrees {
  explicit Degrees(const IntegerQubo& qubo) {
    if (!qubo.symmetric || !qubo.is_sparse()) return;
    const DegreeHeat rounded{.base = 0, .per_edge = 1, .most_degree = DegreeHeat::kMostDegree};
    std::int32_t lowest = rounded.classes();
    std::int32_t most = 0;
    double sum = 0;
    double squares = 0;
    for (std::int32_t i = 0; i < qubo.n; ++i) {
      const auto stored = [i](const auto& numbers) { return std::ssize(numbers.sparse.stored(i)); };
      const auto degree = static_cast<std::int32_t>(std::visit(stored, qubo.coefficients));
      const std::int32_t own = rounded.class_of(degree);
      lowest = std::min(lowest, own);
      most = std::max(most, degree);
      sum += rounded.factor(own);
      squares += std::pow(rounded.factor(own), 2);
    }
    if (lowest == rounded.class_of(most)) return;
    heat = {.base = static_cast<float>(1 - parameters.anneal_degree_heat),
            .per_edge = static_cast<float>(parameters.anneal_degree_heat * qubo.n / sum),
            .most_degree = std::min(most, rounded.most_degree)};
    evenness = std::max(sum * sum / (squares * qubo.n), parameters.anneal_least_evenness);
  }

  /// A variable of the mean degree keeps the temperature.
  DegreeHeat heat;
  /// Heated hubs stir their neighbours, so the whole graph freezes lower by about this factor.
  double evenness = 1;
};

class Anneal final : public QuboHeuristic {
 public:
  using QuboHeuristic::QuboHeuristic;

  /// On a sparse problem it anneals a pack of replicas at once.
  [[nodiscard]] Prior prior() const override { return prior_of(Kernel::anneal, qubo_.is_sparse()); }

 private:
  RunResult execute(KernelRun run, Random& random, Halt& halt) override {
    const Scales& scales = scales_of(qubo_, halt.stop());
    // A large graph also benefits from gentler reheats.
    Interval reheat = parameters.anneal_reheat;
    reheat.low *= is_large() ? 0.7 : 1;
    const double heat = run.start != nullptr ? reheat.draw(random) : 1;
    const double cold = scales.cold * std::sqrt(degrees_.evenness);
    const double hot = std::max(heat * scales.hot * degrees_.evenness, cold);
    run.kernel = Kernel::anneal;
    run.temperatures = temperatures(hot, cold, run.steps, qubo_.n);
    run.heat = degrees_.heat;
    return setup_.device->execute(run, halt);
  }

  const Degrees degrees_{qubo_};
};

}  // namespace

std::unique_ptr<Heuristic> make_anneal(const Setup& setup) {
  return setup.formulations.qubo ? std::make_unique<Anneal>(setup) : nullptr;
}

}  // namespace quboswarm
