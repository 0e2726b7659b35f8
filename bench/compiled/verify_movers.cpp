// Flies each mover, and compares where every particle lands with mover_reference.cpp. One flip
// that differs changes the rest of a path, so flights of several lengths stand for all its flips.
#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "flight/flip_rules.hpp"
#include "mover_reference.hpp"
#include "prepare/colouring.hpp"
#include "prepare/scales.hpp"
#include "prepare/steering.hpp"
#include "verify.hpp"

namespace quboswarm::bench {
namespace {

/// For each of AnyCoefficients, a size of coefficient that needs it.
constexpr std::array<double, kArithmetics> kMagnitudes{2, 100, 300, 3e4, 1e6, 1e12};

/// Its quench flips a block's variables one by one, which takes long in the emulator.
constexpr std::int32_t kMostBifurcated = 5000;

bool same_end(const Candidate& a, const Candidate& b) { return a.energy == b.energy && a.x == b.x; }

class Comparison {
 public:
  Comparison(const Engine& engine, const MoverCase& shape, std::uint64_t seed, Checks& checks)
      : shape_(shape),
        checks_(checks),
        random_(seed),
        problem_(random_problem(shape, seed)),
        landscape_(problem_.model(), never_),
        backend_(engine.make_backend(landscape_, never_, shape.limits)),
        packed_(backend_->particles(Kernel::anneal) > backend_->particles(Kernel::tabu)) {
    if (!engine.isa && packed_) order_ = colouring_of(landscape_, never_).order;
    // Or some kernel would go untested. A lone coefficient is its own unit, whatever its size.
    checks.expect("quantise", shape.n == 1 || landscape_.coefficients.index() == shape.arithmetic);
  }

  void tabu() {
    const std::int32_t n = shape_.n;
    if (n == 1) return;
    const char* const kernel = landscape_.has_dense() ? "tabu_dense" : "tabu_sparse";
    const auto compare = [&](std::int64_t steps, std::int32_t tenure, const Bits* start) {
      Flight flight = plan(Kernel::tabu, steps, start);
      flight.tenure = std::min(tenure, n - 1);
      const auto paths = [&](std::int32_t p) {
        return reference_tabu(landscape_, flight, alone(flight, p));
      };
      const auto found = fly(flight);
      checks_.expect(kernel, lands_as(found, flight, paths));
      if (start == nullptr || found.empty()) return;
      // Other particles may be stopped short once one has met the target.
      flight.target = (found[0].energy + landscape_.energy(*start)) / 2;
      const auto first = fly(flight);
      bool met = false;
      for (std::int32_t p = 0; p < std::ssize(first) && !met; ++p)
        met = same_end(first[0], paths(p));
      checks_.expect(kernel, met && first[0].energy <= flight.target);
    };
    compare(shape_.flips, 11, nullptr);
    if (shape_.brief) return;
    compare(1, 1, nullptr);
    compare(std::min(n / 2, shape_.flips), n - 1, nullptr);
    compare(shape_.flips, 2, nullptr);
    // From a local minimum, every gain has to come through the tabu list.
    compare(shape_.flips, 8, &scales_of(landscape_, never_).minimum);
  }

  void anneal() {
    const auto hot = static_cast<float>(kMagnitudes[shape_.arithmetic] * std::sqrt(shape_.degree));
    const auto compare = [&](std::int64_t sweeps, std::vector<float> stages, const Bits* start) {
      Flight flight = plan(Kernel::anneal, sweeps, start);
      flight.temperatures = std::move(stages);
      const auto paths = [&](std::int32_t p) {
        const Seat in_pack{random_key(flight.seed, p / kPackLanes, 0), p % kPackLanes, kPackLanes,
                           order_};
        return reference_anneal(landscape_, flight, packed_ ? in_pack : alone(flight, p));
      };
      const auto all = fly(flight);
      checks_.expect(packed_ ? "anneal_pack" : "anneal_one", lands_as(all, flight, paths));
      if (shape_.brief || std::ssize(all) < 2) return;
      // Asking for fewer gives the first of the same.
      flight.wanted = 2;
      checks_.expect("choose", std::ranges::equal(fly(flight), std::span(all).first(2), same_end));
    };
    if (!shape_.brief) compare(1, {hot}, &scales_of(landscape_, never_).minimum);
    compare(shape_.brief ? 3 : 5, {hot / 2, hot / 4, hot / 8}, nullptr);
  }

  void bifurcation() {
    for (const std::int64_t steps : {1, 12}) {
      if (shape_.brief && steps == 1) continue;
      Flight flight = plan(Kernel::bifurcation, steps, nullptr);
      flight.steering = &steering_of(landscape_, never_);
      flight.dt = 0.9F;
      const auto paths = [&](std::int32_t p) {
        return reference_bifurcation(landscape_, flight, alone(flight, p));
      };
      checks_.expect(landscape_.is_sparse() ? "bifurcate_sparse" : "bifurcate_dense",
                     lands_as(fly(flight), flight, paths));
    }
  }

 private:
  static Seat alone(const Flight& flight, std::int32_t particle) {
    return {.key = random_key(flight.seed, particle, 0)};
  }

  Flight plan(Kernel kernel, std::int64_t steps, const Bits* start) {
    const auto all = static_cast<std::int32_t>(backend_->particles(kernel));
    return {
        .kernel = kernel, .seed = random_.bits(), .steps = steps, .start = start, .wanted = all};
  }

  std::vector<Candidate> fly(const Flight& flight) {
    Halt halt(never_);
    return backend_->fly(flight, halt).found;
  }

  /// Whether `found` is in order, has exact energies, and holds the end of each path. The reference
  /// is too slow for a GPU's whole swarm, so of that it takes a sample, with the last particle.
  template <class Paths>
  bool lands_as(std::vector<Candidate> found, const Flight& flight, Paths paths) const {
    if (std::ssize(found) != flight.wanted) return false;
    if (!std::ranges::is_sorted(found, {}, &Candidate::energy)) return false;
    if (landscape_.objective(found[0].energy) !=
        problem_.model().evaluate(landscape_.way.back(found[0].x)))
      return false;
    for (std::int32_t p = flight.wanted - 1; p >= 0; p -= flight.wanted / 128 * 2 + 1) {
      const Candidate end = paths(p);
      const auto match =
          std::ranges::find_if(found, [&](auto& each) { return same_end(each, end); });
      if (match == found.end()) return false;
      found.erase(match);
    }
    return true;
  }

  const MoverCase& shape_;
  Checks& checks_;
  Random random_;
  Stop never_;
  Problem problem_;
  Landscape landscape_;
  std::unique_ptr<FlightBackend> backend_;
  bool packed_;
  std::span<const std::int32_t> order_;
};

}  // namespace

void verify_reads(const Engine& engine, const MoverCase& shape, std::uint64_t seed,
                  Checks& checks) {
  checks.describe(text("n=", shape.n, " degree=", shape.degree, " arithmetic=", shape.arithmetic));
  Stop never;
  Halt halt(never);
  const Problem problem = random_problem(shape, seed);
  const Landscape landscape(Derived(problem.model()), never, true);
  const auto backend = engine.make_backend(landscape, never, shape.limits);
  const auto hot = static_cast<float>(kMagnitudes[shape.arithmetic] * std::sqrt(shape.degree));
  const std::array temperatures{hot, hot / 4};
  const std::int64_t n = shape.n;
  Random random(seed);
  for (const ChainRules rules : {ChainRules{false, false}, {true, false}, {false, true}}) {
    // More than the device makes at once, so that some are left for a second batch.
    const std::int64_t reads =
        1 + backend->particles(rules.random_order ? Kernel::tabu : Kernel::anneal) +
        (engine.isa ? 4 : 0);
    const Chains chains{random.bits(), {temperatures.data(), 2, 4}, rules};
    Bits starts(reads * n);
    for (auto& bit : starts) bit = random.bits() & 1;
    Bits ends = starts;
    bool same = backend->sample(chains, 7, ends, halt);
    for (std::int64_t k = 0; k < reads; ++k) {
      const Bits start(starts.begin() + k * n, starts.begin() + (k + 1) * n);
      same &= std::ranges::equal(reference_read(landscape, chains, 7 + k, start),
                                 std::span(ends).subspan(k * n, n));
    }
    checks.expect("sample", same);
  }
}

Problem random_problem(const MoverCase& shape, std::uint64_t seed) {
  Random random(seed);
  const double most = kMagnitudes[shape.arithmetic];
  const auto draw = [&] { return std::round(most * (2 * random.uniform() - 1)); };
  // A unit of 1, and a field that is twice the largest coupling.
  std::vector<Entry> entries{{0, 0, 2 * most + 1}};
  for (std::int32_t i = 1; i < shape.n; ++i) {
    entries.push_back({i, i, draw()});
    // One column from each of as many equal parts of the row, so that none is drawn twice.
    const std::int64_t parts = std::min(i, shape.degree >= shape.n - 1 ? i : shape.degree / 2);
    for (std::int64_t k = 0; k < parts; ++k) {
      const std::int64_t first = i * k / parts;
      entries.push_back({i, first + random.index(i * (k + 1) / parts - first), draw()});
    }
  }
  return Problem::sparse(shape.n, entries);
}

void verify_movers(const Engine& engine, const MoverCase& shape, std::uint64_t seed,
                   Checks& checks) {
  checks.describe(text("n=", shape.n, " degree=", shape.degree, " arithmetic=", shape.arithmetic));
  Comparison comparison(engine, shape, seed, checks);
  comparison.tabu();
  if (shape.tabu_only) return;
  comparison.anneal();
  if (shape.n <= kMostBifurcated) comparison.bifurcation();
}

}  // namespace quboswarm::bench
