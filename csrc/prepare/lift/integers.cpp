#include "prepare/lift/integers.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace quboswarm {
namespace {

/// But for rounding. A cost may be as little as 1e-13 of the penalty that it lies under.
bool alike(double a, double b) { return std::abs(a - b) <= 1e-14 * (std::abs(a) + std::abs(b)); }

bool is_twin(const Residual& cost, std::int32_t unit, std::int32_t i, double weight) {
  const auto scales = [&](std::int32_t from, std::int32_t to, double factor) {
    return cost.all_in_row(from, [&](std::int32_t j, double coupling) {
      return j == to || alike(cost.at(to, j), factor * coupling);
    });
  };
  return cost.length(unit) == cost.length(i) && scales(unit, i, weight) &&
         scales(i, unit, 1 / weight);
}

/// In s z^2 + c z, a bit of weight w has the linear term s w^2 + c w, and the coupling 2 s w to the
/// bit of weight 1. Its couplings to other variables are w times those of that bit.
class Integer {
 public:
  Integer(const Residual& cost, std::int32_t unit, double square)
      : cost_(cost), unit_(unit), square_(square), bits_{{unit, 1}} {}

  /// Takes this neighbour of the unit bit, if it is of the given weight.
  bool take(Term neighbour, double weight, const std::vector<bool>& used) {
    const std::int32_t i = neighbour.index;
    const double own = cost_.linear[unit_];
    const bool fits = !used[i] && alike(neighbour.value, 2 * square_ * weight) &&
                      alike(cost_.linear[i] - square_ * weight * (weight - 1), weight * own) &&
                      std::ranges::find(bits_, i, &Term::index) == bits_.end() &&
                      is_twin(cost_, unit_, i, weight);
    if (fits) bits_.push_back({i, weight});
    return fits;
  }

  [[nodiscard]] const std::vector<Term>& bits() const { return bits_; }

 private:
  const Residual& cost_;
  std::int32_t unit_;
  double square_;
  std::vector<Term> bits_;
};

/// The integer whose bits of weight 1 and 2 these are. It has only the first if there is none.
std::vector<Term> grow_integer(const Residual& cost, std::int32_t unit, Term second,
                               const std::vector<bool>& used) {
  constexpr double kLargest = 0x1p40;
  const double square = second.value / 4;
  Integer integer(cost, unit, square);
  if (!integer.take(second, 2, used)) return integer.bits();
  const std::vector<Term> neighbours = cost.neighbours(unit);
  double next = 4;
  while (
      next < kLargest &&
      std::ranges::any_of(neighbours, [&](Term each) { return integer.take(each, next, used); })) {
    next *= 2;
  }
  for (const Term& each : neighbours) {
    const double weight = std::round(each.value / (2 * square));
    if (weight >= 1 && weight < next && integer.take(each, weight, used)) break;
  }
  return integer.bits();
}

class Coding final : public Step {
 public:
  Coding(std::vector<std::int32_t> kept, Codes codes, std::shared_ptr<const Model> after)
      : kept_(std::move(kept)), codes_(std::move(codes)), after_(std::move(after)) {}

  [[nodiscard]] Bits apply(const Bits& x) const override {
    Values values;
    for (const std::int32_t i : kept_) {
      values.push_back(codes_[i].empty() ? x[i] : 0);
      for (const auto [bit, weight] : codes_[i]) values.back() += x[bit] * std::llround(weight);
    }
    return after_->domains().encode(values);
  }

  [[nodiscard]] Bits undo(const Bits& x) const override {
    Values values = after_->domains().decode(x);
    Bits bits(codes_.size());
    for (std::size_t k = 0; k < kept_.size(); ++k) {
      bits[kept_[k]] = values[k] != 0 ? 1 : 0;
      for (const auto [bit, weight] : codes_[kept_[k]]) {
        bits[bit] = values[k] >= std::llround(weight) ? 1 : 0;
        values[k] -= bits[bit] * std::llround(weight);
      }
    }
    return bits;
  }

 private:
  std::vector<std::int32_t> kept_;
  Codes codes_;
  std::shared_ptr<const Model> after_;
};

}  // namespace

Codes merge_integers(Residual& cost) {
  // The bits of weight 2 and 4 pass for those of 1 and 2, so the lightest pairs go first.
  struct Start {
    std::int32_t unit;
    Term second;
  };
  std::vector<Start> starts;
  for (std::int32_t i = 0; i < cost.n; ++i) {
    cost.checkpoint.pass(cost.length(i));
    const double twice = 2 * cost.linear[i];
    cost.all_in_row(i, [&](std::int32_t j, double coupling) {
      const bool found = alike(cost.linear[j] - coupling / 2, twice) && is_twin(cost, i, j, 2);
      if (found) starts.push_back({i, {j, coupling}});
      return !found;
    });
  }
  std::ranges::stable_sort(starts, {}, [](const Start& at) { return std::abs(at.second.value); });

  std::vector<bool> used(cost.n);
  std::map<std::int32_t, std::pair<double, std::vector<Term>>> integers;
  for (const auto [unit, second] : starts) {
    if (used[unit]) continue;
    std::vector<Term> bits = grow_integer(cost, unit, second, used);
    // Two bits that touch nothing else could be anything.
    if (bits.size() < 2 || cost.neighbours(unit).size() < 2) continue;
    for (const Term& bit : bits) used[bit.index] = true;
    std::ranges::stable_sort(bits, std::greater(), &Term::value);
    integers[unit] = {second.value / 4, std::move(bits)};
  }

  Codes codes;
  for (std::int32_t i = 0; i < cost.n; ++i) {
    const auto found = integers.find(i);
    if (found == integers.end()) {
      codes.add({});
      continue;
    }
    const auto& [square, bits] = found->second;
    codes.add(bits);
    for (const Term& bit : bits) cost.upper[bit.index] = 0;
    for (const Term& bit : bits) cost.upper[i] += bit.value;
    for (const Term& bit : bits) cost.linear[bit.index] *= bit.index == i ? 1 : 0;
    cost.squares[i] = square;
    cost.add_linear(i, -square);
  }
  return codes;
}

std::shared_ptr<const Step> coding_step(const Residual& cost, Codes codes,
                                        std::shared_ptr<const Model> after) {
  std::vector<std::int32_t> kept;
  for (std::int32_t i = 0; i < cost.n; ++i) {
    if (!cost.retired(i)) kept.push_back(i);
  }
  return std::make_shared<Coding>(std::move(kept), std::move(codes), std::move(after));
}

}  // namespace quboswarm
