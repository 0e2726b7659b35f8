// A walk outward from the best solutions, always to the cheapest neighbour that is not yet seen.
// Neighbours differ in one variable, or in two that are coupled.
#include "swarm/runners_up.hpp"

#include <algorithm>
#include <limits>
#include <set>
#include <unordered_set>

#include "base/random.hpp"

namespace quboswarm {
namespace {

/// A solution's key is the exclusive or of these, over its variables that are on.
std::uint64_t key_of(std::int32_t i) { return random_key(0, i, 0); }

template <class Numbers>
class Walk {
 public:
  Walk(Run& run, const Landscape& landscape, const Numbers& numbers)
      : run_(run),
        landscape_(landscape),
        numbers_(numbers),
        detours_(kDetourVariables / landscape.n),
        wanted_(run.options.solutions + detours_),
        x_(landscape.n),
        fields_(numbers.linear.begin(), numbers.linear.begin() + landscape.n) {
    for (std::int32_t i = 0; i < landscape.n; ++i) {
      numbers.for_row(i, [&](std::int32_t, Energy coupling) {
        largest_coupling_ = std::max(largest_coupling_, std::abs(coupling));
      });
    }
  }

  void go() {
    for (const Scored& solution : run_.best.solutions()) {
      if (!open_.empty() && run_.stop.overdue()) break;
      Bits x = landscape_.way.there(solution.x);
      add_start(x);
      if (!landscape_.mirrored) continue;
      for (auto& bit : x) bit ^= 1;
      add_start(x);
    }
    // Any number may tie with the bar, or seem to reach it where costs were rounded.
    for (std::size_t walked = 0; walked < 3 * wanted_ && !open_.empty(); ++walked) {
      const Step step = open_.extract(open_.begin()).value();
      if (step.energy > bar()) return;
      seen_.insert(step.key);
      Bits x = places_[step.from];
      if (step.first != kNone) x[step.first] ^= 1;
      if (step.second != kNone) x[step.second] ^= 1;
      move_to(x);
      run_.best.offer(landscape_.restore({energy_, x}));
      if (run_.stop.overdue()) return;
      places_.push_back(std::move(x));
      add_neighbours();
    }
  }

 private:
  static constexpr std::int32_t kNone = -1;
  /// A good solution may lie beyond worse ones. So the first steps, which pass over this many
  /// variables in all, heed no bar.
  static constexpr std::int64_t kDetourVariables = 10000;

  /// To one of `places_`, with up to two variables flipped.
  struct Step {
    Energy energy;
    std::uint64_t key;
    std::size_t from;
    std::int32_t first = kNone;
    std::int32_t second = kNone;

    bool operator<(const Step& other) const {
      return std::tie(energy, key) < std::tie(other.energy, other.key);
    }
  };

  [[nodiscard]] Energy gain(std::int32_t i) const { return x_[i] != 0 ? -fields_[i] : fields_[i]; }

  [[nodiscard]] Energy bar() const {
    const double cost =
        seen_.size() < detours_ ? std::numeric_limits<double>::infinity() : run_.best.bar().cost;
    return landscape_.energy_bound(landscape_.sense * cost);
  }

  void move_to(const Bits& x) {
    for (std::int32_t i = 0; i < landscape_.n; ++i) {
      if (x[i] == x_[i]) continue;
      energy_ += gain(i);
      key_ ^= key_of(i);
      x_[i] = x[i];
      const Energy sign = x[i] != 0 ? 1 : -1;
      numbers_.for_row(i, [&](std::int32_t j, Energy coupling) { fields_[j] += sign * coupling; });
    }
  }

  void add_start(const Bits& x) {
    move_to(x);
    open_.insert({energy_, key_, places_.size()});
    places_.push_back(x);
  }

  void add_neighbours() {
    Energy room = bar() - energy_;
    const auto add = [&](Energy rise, std::int32_t first, std::int32_t second) {
      if (rise > room) return;
      const std::uint64_t key = key_ ^ key_of(first) ^ (second == kNone ? 0 : key_of(second));
      if (seen_.contains(key)) return;
      open_.insert({energy_ + rise, key, places_.size() - 1, first, second});
      if (open_.size() <= wanted_) return;
      open_.erase(std::prev(open_.end()));
      room = std::min(room, open_.rbegin()->energy - energy_);
    };
    for (std::int32_t i = 0; i < landscape_.n; ++i) add(gain(i), i, kNone);
    for (std::int32_t i = 0; i < landscape_.n; ++i) {
      // A pair is found from its cheaper end.
      if (2 * gain(i) - largest_coupling_ > room) continue;
      numbers_.for_row(i, [&](std::int32_t j, Energy coupling) {
        const Energy joint = x_[i] == x_[j] ? coupling : -coupling;
        if (joint < 0) add(gain(i) + gain(j) + joint, i, j);
      });
    }
  }

  Run& run_;
  const Landscape& landscape_;
  const Numbers& numbers_;
  std::size_t detours_;
  std::size_t wanted_;
  Energy largest_coupling_ = 0;
  /// Where the walk stands.
  Bits x_;
  std::vector<Energy> fields_;
  Energy energy_ = 0;
  std::uint64_t key_ = 0;

  std::vector<Bits> places_;
  std::set<Step> open_;
  std::unordered_set<std::uint64_t> seen_;
};

}  // namespace

double seconds_for_runners_up(const Run& run) {
  if (run.options.solutions == 1) return 0;
  // A solution of real coefficients is scored by a pass over them.
  const double per_entry = run.model.rounding() == 0 ? 0.2 : 0.8;
  const double each =
      5000 + 30.0 * run.model.size() + per_entry * static_cast<double>(run.model.nonzeros());
  return 1e-9 * each * static_cast<double>(run.options.solutions);
}

void add_runners_up(Run& run, const Landscape& landscape) {
  std::visit([&](const auto& numbers) { Walk(run, landscape, numbers).go(); },
             landscape.coefficients);
}

}  // namespace quboswarm
