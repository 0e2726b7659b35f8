// Generalised simulated bifurcation (Goto, Hidaka and Tatsumura, 2025). It always starts near zero.
#include <algorithm>
#include <cmath>

#include "movers/landscape_mover.hpp"
#include "prepare/steering.hpp"

namespace quboswarm {
namespace {

class Bifurcation final : public LandscapeMover {
 public:
  using LandscapeMover::LandscapeMover;

  [[nodiscard]] Prospect prospect() const override {
    // Where there are fields, most variables are firmly held, and single flips do better.
    constexpr std::int32_t kFewestVariables = 1000;
    const bool suited =
        landscape_.mirrored && landscape_.n >= kFewestVariables && !landscape_.has_sparse();
    Prospect prospect = prospect_of(Kernel::bifurcation, false);
    if (suited && !kit_.views.lifted) prospect.promise = Prospect::kFavourite;
    prospect.follows = false;
    prospect.fewest_steps = 100;
    // On a sparse problem, a pack anneals dozens of particles for the price of this one.
    if (landscape_.is_sparse()) prospect.promise = 0;
    return prospect;
  }

 private:
  Landing fly(Flight flight, Random& random, Halt& halt) override {
    flight.steering = &steering_of(landscape_, halt.stop());
    flight.kernel = Kernel::bifurcation;
    // A longer step would make the stiffest mode oscillate, and find nothing.
    const double stable = 1.2 * std::sqrt(2 / (1 + flight.steering->stiffness));
    flight.dt = static_cast<float>(random.between(0.9, 1) * stable);
    return kit_.device->fly(flight, halt);
  }

  [[nodiscard]] double longest_flight(double steps, bool /*following*/,
                                      Random& random) const override {
    // Fields lead every long flight to the same place, and only short ones end elsewhere.
    return grown_past(random.between(landscape_.mirrored ? 0.3 : 0.01, 1) * landscape_.n, steps);
  }
};

}  // namespace

std::unique_ptr<Mover> make_bifurcation(const Kit& kit) {
  return kit.views.landscape ? std::make_unique<Bifurcation>(kit) : nullptr;
}

}  // namespace quboswarm
