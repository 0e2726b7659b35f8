// Discrete simulated bifurcation (Goto et al., 2021). It always starts near zero.
#include <algorithm>
#include <cmath>

#include "movers/landscape_mover.hpp"

namespace quboswarm {
namespace {

class Bifurcation final : public LandscapeMover {
 public:
  using LandscapeMover::LandscapeMover;

  [[nodiscard]] Prospect prospect() const override {
    Prospect prospect = prospect_of(Kernel::bifurcation, false);
    prospect.follows = false;
    // It needs thousands of steps, and two floats for each variable of each lane.
    constexpr std::int32_t kMostVariables = 200'000;
    if (landscape_.n > kMostVariables) prospect.promise = 0;
    return prospect;
  }

 private:
  Landing fly(Flight flight, Random& random, Halt& halt) override {
    // A longer step would make the stiffest mode oscillate, and find nothing.
    const double stable = std::min(0.9, 1.3 / std::sqrt(1 + landscape_.scales.stiffness));
    flight.kernel = Kernel::bifurcation;
    flight.dt = static_cast<float>(random.between(0.85, 1.15) * stable);
    return kit_.device->fly(flight, halt);
  }
};

}  // namespace

std::unique_ptr<Mover> make_bifurcation(const Kit& kit) {
  return kit.views.landscape ? std::make_unique<Bifurcation>(kit) : nullptr;
}

}  // namespace quboswarm
