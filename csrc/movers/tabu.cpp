// Tabu search by single flips. It follows by the discrete form of the paper's pull: it starts part
// of the way from one leader to another.
#include <algorithm>

#include "movers/landscape_mover.hpp"
#include "prepare/scales.hpp"

namespace quboswarm {
namespace {

class Tabu final : public LandscapeMover {
 public:
  using LandscapeMover::LandscapeMover;

  [[nodiscard]] Prospect prospect() const override {
    Prospect prospect = prospect_of(Kernel::tabu, !moves_packs());
    prospect.fewest_steps = 4.0 * landscape_.n;
    if (kit_.views.softened && landscape_.has_dense()) prospect.promise = Prospect::kSpecialist;
    return prospect;
  }

 private:
  Landing fly(Flight flight, Random& random, Halt& halt) override {
    flight.kernel = Kernel::tabu;
    flight.tenure = draw_tenure(landscape_.n, random);
    if (kit_.views.softened) {
      // On a packing's plateaus, the moves that are open grow with the set rather than with n.
      const Bits& minimum = scales_of(landscape_, halt.stop()).minimum;
      const auto on = static_cast<double>(std::ranges::count(minimum, 1));
      const double drawn = std::min(on * random.between(0.16, 0.4), landscape_.n / 10.0);
      flight.tenure = static_cast<std::int32_t>(std::max(drawn, 1.0));
    }
    return kit_.device->fly(flight, halt);
  }

  [[nodiscard]] double longest_flight(double steps, bool following, Random& random) const override {
    // Plateaus take long to cross, and a restart would only lead to another.
    const double plateaus = kit_.views.softened ? 30 : 1;
    return grown_past((following ? 3 : random.between(3, 16)) * plateaus * landscape_.n, steps);
  }

  [[nodiscard]] Bits depart(const Turn& turn, const Bits& /*best*/, Random& random) const override {
    Bits x = draw_leader(turn, random);
    const Bits toward =
        landscape_.way.there(turn.leaders[random.index(std::ssize(turn.leaders))]->x);
    const std::int64_t n = landscape_.n;
    std::int64_t apart = hamming_distance(x, toward);
    const std::uint8_t complement = landscape_.mirrored && 2 * apart > n ? 1 : 0;
    if (complement != 0) apart = n - apart;
    const double share = 0.3 + 0.2 * random.uniform();
    // Leaders too close to lead anywhere new are made up for by random flips.
    constexpr double kMostKicked = 0.25;
    const double wanted = static_cast<double>(n) * kMostKicked * random.uniform();
    const double kick =
        std::max(0.0, wanted - share * static_cast<double>(apart)) / static_cast<double>(n);
    for (std::int64_t i = 0; i < n; ++i) {
      const bool differs = (x[i] ^ toward[i] ^ complement) != 0;
      x[i] ^= random.uniform() < (differs ? share : kick) ? 1 : 0;
    }
    return x;
  }

  [[nodiscard]] bool needs_polish() const override { return false; }
};

}  // namespace

std::unique_ptr<Mover> make_tabu(const Kit& kit) {
  return kit.views.landscape ? std::make_unique<Tabu>(kit) : nullptr;
}

}  // namespace quboswarm
