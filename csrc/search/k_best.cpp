// This walks outward from the best solutions, always to the cheapest neighbour that is not yet
// seen. Neighbours differ in one variable, or in two that are coupled.
#include "search/k_best.hpp"

#include <algorithm>
#include <limits>
#include <set>
#include <unordered_set>

#include "base/random.hpp"

namespace quboswarm {
namespace {

constexpr std::string_view kWalk = "k_best";

/// A solution's key is the exclusive or of these, over its variables that are on.
std::uint64_t key_of(std::int32_t i) { return random_key(0, i, 0); }

template <class Numbers>
class Walk {
 public:
  Walk(SolveContext& context, const IntegerQubo& qubo, const Numbers& numbers)
      : context_(context),
        qubo_(qubo),
        numbers_(numbers),
        detours_(kDetourVariables / qubo.n),
        wanted_(context.options.solutions + detours_),
        x_(qubo.n),
        fields_(numbers.linear.begin(), numbers.linear.begin() + qubo.n) {
    for (std::int32_t i = 0; i < qubo.n; ++i) {
      numbers.for_row(i, [&](std::int32_t, Energy coupling) {
        largest_coupling_ = std::max(largest_coupling_, std::abs(coupling));
      });
    }
  }

  void go() {
    for (const Elite& solution : context_.incumbent.solutions()) {
      if (!open_.empty() && context_.stop.overdue()) break;
      Bits x = qubo_.bits_of(solution->x);
      add_start(x);
      if (!qubo_.symmetric) continue;
      for (auto& bit : x) bit ^= 1;
      add_start(x);
    }
    // Any number may tie with the cutoff, or seem to reach it where costs were rounded.
    for (std::size_t walked = 0; walked < 3 * wanted_ && !open_.empty(); ++walked) {
      const Step step = open_.extract(open_.begin()).value();
      if (step.energy > cutoff()) return;
      seen_.insert(step.key);
      Bits x = places_[step.from];
      if (step.first != kNone) x[step.first] ^= 1;
      if (step.second != kNone) x[step.second] ^= 1;
      move_to(x);
      context_.incumbent.offer(qubo_.restore({energy_, x}), kWalk);
      if (context_.stop.overdue()) return;
      places_.push_back(std::move(x));
      add_neighbours();
    }
  }

 private:
  static constexpr std::int32_t kNone = -1;
  /// A good solution may lie beyond worse ones. So the first steps, which pass over this many
  /// variables in all, heed no cutoff.
  static constexpr std::int64_t kDetourVariables = 10000;

  /// This leads to one of `places_`, with up to two variables flipped.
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

  [[nodiscard]] Energy delta(std::int32_t i) const { return x_[i] != 0 ? -fields_[i] : fields_[i]; }

  [[nodiscard]] Energy cutoff() const {
    const double cost = seen_.size() < detours_ ? std::numeric_limits<double>::infinity()
                                                : context_.incumbent.cutoff().cost;
    return qubo_.energy_bound(qubo_.sense * cost);
  }

  void move_to(const Bits& x) {
    for (std::int32_t i = 0; i < qubo_.n; ++i) {
      if (x[i] == x_[i]) continue;
      energy_ += delta(i);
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
    Energy room = cutoff() - energy_;
    const auto add = [&](Energy rise, std::int32_t first, std::int32_t second) {
      if (rise > room) return;
      const std::uint64_t key = key_ ^ key_of(first) ^ (second == kNone ? 0 : key_of(second));
      if (seen_.contains(key)) return;
      open_.insert({energy_ + rise, key, places_.size() - 1, first, second});
      if (open_.size() <= wanted_) return;
      open_.erase(std::prev(open_.end()));
      room = std::min(room, open_.rbegin()->energy - energy_);
    };
    for (std::int32_t i = 0; i < qubo_.n; ++i) add(delta(i), i, kNone);
    for (std::int32_t i = 0; i < qubo_.n; ++i) {
      // A pair is found from its cheaper end.
      if (2 * delta(i) - largest_coupling_ > room) continue;
      numbers_.for_row(i, [&](std::int32_t j, Energy coupling) {
        const Energy joint = x_[i] == x_[j] ? coupling : -coupling;
        if (joint < 0) add(delta(i) + delta(j) + joint, i, j);
      });
    }
  }

  SolveContext& context_;
  const IntegerQubo& qubo_;
  const Numbers& numbers_;
  std::size_t detours_;
  std::size_t wanted_;
  Energy largest_coupling_ = 0;
  /// The walk stands here.
  Bits x_;
  std::vector<Energy> fields_;
  Energy energy_ = 0;
  std::uint64_t key_ = 0;

  std::vector<Bits> places_;
  std::set<Step> open_;
  std::unordered_set<std::uint64_t> seen_;
};

}  // namespace

double seconds_for_k_best(const SolveContext& context) {
  if (context.options.solutions == 1) return 0;
  // A solution of real coefficients is scored by a pass over them.
  const double per_entry = context.model.rounding() == 0 ? 0.2 : 0.8;
  const double each = 5000 + 30.0 * context.model.size() +
                      per_entry * static_cast<double>(context.model.nonzeros());
  return 1e-9 * each * static_cast<double>(context.options.solutions);
}

void add_k_best(SolveContext& context, const IntegerQubo& qubo) {
  Statistics::Call call(context.statistics, kHeuristic, kWalk);
  const std::int64_t changes = context.incumbent.changes();
  std::visit([&](const auto& numbers) { Walk(context, qubo, numbers).go(); }, qubo.coefficients);
  call.succeeded = context.incumbent.changes() > changes;
}

}  // namespace quboswarm
