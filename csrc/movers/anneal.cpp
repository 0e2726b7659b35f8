// Simulated annealing. It follows by reheating a leader, which takes it away along the easy
// directions.
#include <algorithm>
#include <cmath>

#include "movers/landscape_mover.hpp"
#include "prepare/scales.hpp"

namespace quboswarm {
namespace {

/// Falls in a straight line where the range is narrow, as suits a spin glass, and ever more
/// geometrically as it widens, so that each scale of coupling gets its time.
std::vector<float> temperatures(double hot, double cold, std::int64_t sweeps, std::int32_t n) {
  // Each stage rescales the table of thresholds, which small problems would notice.
  const std::int64_t stages = std::min(sweeps, std::clamp<std::int64_t>(sweeps * n / 2048, 4, 128));
  const double power = std::min(1.0, 1.5 / std::log(hot / cold + 1e-9));
  const double top = std::pow(hot, power);
  const double bottom = std::pow(cold, power);
  std::vector<float> schedule(stages);
  for (std::int64_t k = 0; k < stages; ++k) {
    const double share = (static_cast<double>(k) + 0.5) / static_cast<double>(stages);
    schedule[k] = static_cast<float>(std::pow(std::lerp(top, bottom, share), 1 / power));
  }
  return schedule;
}

class Anneal final : public LandscapeMover {
 public:
  using LandscapeMover::LandscapeMover;

  [[nodiscard]] Prospect prospect() const override {
    return prospect_of(Kernel::anneal, moves_packs());
  }

 private:
  Landing fly(Flight flight, Random& random, Halt& halt) override {
    const Scales& scales = scales_of(landscape_, halt.stop());
    const double heat = flight.start != nullptr ? random.between(is_large() ? 0.35 : 0.5, 0.85) : 1;
    // Parts of a large graph freeze later than the typical variable does.
    const double cold = scales.cold * (is_large() ? random.between(0.55, 0.9) : 1);
    const double hot = std::max(heat * scales.hot, cold);
    flight.kernel = Kernel::anneal;
    flight.temperatures = temperatures(hot, cold, flight.steps, landscape_.n);
    return kit_.device->fly(flight, halt);
  }
};

}  // namespace

std::unique_ptr<Mover> make_anneal(const Kit& kit) {
  return kit.views.landscape ? std::make_unique<Anneal>(kit) : nullptr;
}

}  // namespace quboswarm
