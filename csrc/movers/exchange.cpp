// Annealing over moves that keep the groups. The other rows have weights that adapt. The schedule
// says what share of the proposals is taken uphill, and the temperature is steered to keep to it.
#include <algorithm>
#include <cmath>
#include <limits>

#include "flight/flip_rules.hpp"
#include "movers/row_mover.hpp"
#include "movers/rows/exchanges.hpp"

namespace quboswarm {
namespace {

class Exchanging final : public RowMover {
 public:
  explicit Exchanging(const Kit& kit)
      : RowMover(kit), weights_(view_), exchanges_(view_, point_, weights_) {}

  [[nodiscard]] Prospect prospect() const override {
    const auto ungrouped = std::ranges::count(view_.groups.group_of, Groups::kNone);
    const bool has_specialist = view_.groups.is_assignment || view_.conflicts;
    const double promise = 2 * ungrouped > view_.n || view_.route         ? Prospect::kOutsider
                           : view_.groups.are_all_rows && !has_specialist ? Prospect::kSpecialist
                                                                          : Prospect::kContender;
    return prospect_of(promise, 20);
  }

 private:
  [[nodiscard]] Work flight_work(Work work, bool following, Random& random) const override {
    const Work enough = pass_ * view_.n * 2;
    const Work longest = std::min(work, grown_past(enough, work, 0.4));
    // Many short reheats often mend a solution better than one long one.
    return following && random.uniform() < 0.5
               ? random.between(std::min(20 * pass_, longest), longest)
               : longest;
  }

  void fly(const std::vector<double>& start, Work work, Random& random) override {
    if (focused_ != relaxed_) exchanges_.focus(relaxed_.get(), std::max(0.04, 16.0 / view_.n));
    focused_ = relaxed_;
    const Work begin = point_.work;
    // No one pace suits all problems, so each flight draws its own.
    rise_ = random.between(0.008, 0.25);
    fall_ = rise_ * random.between(0.5, 3);
    weights_.reset(relaxed_ ? 0.05 : 1, relaxed_.get(), 0.95);
    exchanges_.place(start.empty() ? fresh_place(random) : start, random);
    note();
    if (start.empty()) quench(random);

    // Where each variable that is on has many places to go, fewer of those need be open.
    const auto on = static_cast<double>(view_.n - std::ranges::count(point_.x, 0.0));
    const double open = std::min(1.0, 16 * std::max(on, 1.0) / view_.n);
    // With no weights to stir it, the large shape of a partition forms only when it is hot.
    const bool hot = view_.groups.are_all_rows &&
                     std::ranges::count(view_.groups.columns, 0, &Groups::Group::most) == 0 &&
                     random.uniform() < 0.6;
    const double heat = hot ? random.between(6, 15) : 1;
    const double first =
        heat * open * (start.empty() ? random.between(0.005, 0.03) : random.between(0.0005, 0.01));
    const double last = hot ? first / 8 : std::min(first, open * 0.0001);
    double temperature = first_temperature(first, random);
    while (going(begin + work)) {
      const double wanted =
          proposals_ * first * std::pow(last / first, (point_.work - begin) / work);
      const double excess = stage(temperature, random) - wanted;
      temperature = steered(temperature, excess, wanted);
    }
    quench(random);
  }

  /// At which about this share of the proposals would be taken uphill from here.
  double first_temperature(double share, Random& random) {
    std::vector<double> gains;
    const std::int32_t count = std::clamp(2 * view_.n, 64, 1024);
    Exchange move;
    for (std::int32_t k = 0; k < count; ++k) {
      if (!exchanges_.propose(random.bits(), move)) continue;
      const double gain = exchanges_.gain(move, std::numeric_limits<double>::infinity());
      if (gain > flat_) gains.push_back(gain);
    }
    if (gains.empty()) return view_.typical_gain;
    const auto place =
        gains.begin() + std::min<std::ptrdiff_t>(std::lround(share * count), std::ssize(gains) - 1);
    std::ranges::nth_element(gains, place);
    point_.work += 20.0 * count;
    return *place / 2;
  }

  void quench(Random& random) {
    for (int k = 0; k < 8; ++k) stage(0, random);
  }

  /// Some proposals at one temperature, after which the weights adapt. Returns how many were taken
  /// uphill.
  double stage(double temperature, Random& random) {
    const float* const noise = anneal_noise();
    bool was_feasible = point_.feasible();
    double climbs = 0;
    Exchange move;
    for (std::int32_t k = 0; k < proposals_ && going(std::numeric_limits<Work>::infinity()); ++k) {
      point_.work += 12;
      const std::uint64_t bits = random.bits();
      const double limit = temperature * noise[bits >> (64 - kNoiseBits)];
      if (!exchanges_.propose(bits, move)) continue;
      const double gain = exchanges_.gain(move, limit + flat_);
      if (gain > limit + flat_) continue;
      exchanges_.take(move);
      climbs += gain > flat_ ? 1 : 0;
      was_feasible |= point_.feasible();
      note();
    }
    for (const std::int32_t row : point_.broken()) weights_.raise(row, point_.sums[row], 1 + rise_);
    for (std::int32_t row = 0; was_feasible && row < std::ssize(view_.rows); ++row)
      weights_.lower(row, 1 / (1 + fall_));
    if (weights_.strained()) weights_.relax();
    exchanges_.reweigh();
    point_.work += 50 + (was_feasible ? 3.0 * static_cast<double>(view_.rows.size()) : 0);
    return climbs;
  }

  Weights weights_;
  Exchanges exchanges_;
  const std::int32_t proposals_ =
      std::max<std::int32_t>({view_.n / 4, static_cast<std::int32_t>(view_.rows.size()), 64});
  /// A smaller gain is none.
  const double flat_ = 1e-9 * view_.typical_gain;
  std::shared_ptr<const Relaxed> focused_;
  double rise_ = 0;
  double fall_ = 0;
};

}  // namespace

std::unique_ptr<Mover> make_exchange(const Kit& kit) {
  return kit.views.rows ? std::make_unique<Exchanging>(kit) : nullptr;
}

}  // namespace quboswarm
