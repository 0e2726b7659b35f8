#include "exact/semidefinite/spin_form.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/compensated_sum.hpp"

namespace quboswarm::sdp {
namespace {

constexpr double kTiniest = std::numeric_limits<double>::denorm_min();

/// Returns a unit of which every weight is a multiple up to `noise`, as 0.1 is for weights in
/// tenths, or else 0. This is Euclid's algorithm, refined after each weight.
double common_unit(std::span<const double> weights, double noise) {
  constexpr double kMostUnits = 0x1p22;
  double largest = 0;
  for (const double weight : weights) largest = std::max(largest, std::abs(weight));
  const double least = largest / kMostUnits;
  double unit = largest;
  for (const double weight : weights) {
    double rest = std::abs(std::remainder(weight, unit));
    if (rest <= noise) continue;
    while (rest >= least) rest = std::abs(std::remainder(std::exchange(unit, rest), rest));
    unit = largest / std::round(largest / unit);
    if (!(std::abs(std::remainder(weight, unit)) <= noise)) return 0;
  }
  return unit;
}

/// Returns the total of what rounding to multiples of `unit` loses.
double rounding_loss(std::span<const double> weights, double unit) {
  double loss = 0;
  for (const double weight : weights) {
    loss += std::abs(std::fma(-std::nearbyint(weight / unit), unit, weight));
  }
  return loss;
}

}  // namespace

bool has_spin_form(const Model& model) {
  constexpr double kWidest = 0x1p40;
  for (std::int32_t i = 0; i < model.size() && !model.is_qubo(); ++i) {
    if (model.domains().reach(i) > kWidest) return false;
  }
  return model.products().empty() && std::ranges::none_of(model.rows().limits, &Limits::soft);
}

double count_weights(const Model& model) {
  if (model.is_qubo()) return static_cast<double>(model.nonzeros() + model.size());
  std::vector<double> spins;
  for (const Bounds& own : model.domains().all()) {
    spins.push_back(own.spin ? 1 : std::ceil(std::log2(own.upper - own.lower + 1)));
  }
  double count = 0;
  for (std::int32_t i = 0; i < model.size(); ++i) {
    double others = spins[i];
    model.couplings().for_row(
        i, [&](std::int32_t j, double value) { others += value != 0 ? spins[j] : 0; });
    count += spins[i] * others;
  }
  for (std::int32_t row = 0; row < model.rows().size(); ++row) {
    for (const Term& term : model.rows().terms[row]) count += spins[term.index];
  }
  return count;
}

SpinForm::SpinForm(const Model& model, Checkpoint& checkpoint)
    : is_cut_(model.form() == Form::cut) {
  encode(model);
  Matrix<double> weights = expand_cost(model, checkpoint);
  quantise(weights);
  split(weights, model.rows().size() > 0, checkpoint);
  add_rows(model);
}

void SpinForm::encode(const Model& model) {
  for (std::int32_t i = 0; i < model.size(); ++i) {
    const Bounds& own = model.domains()[i];
    const auto first = static_cast<std::int32_t>(reaches_.size());
    // The steps double, and the last takes the rest, so that no value is out of bounds.
    double left = own.upper - own.lower;
    for (int power = own.spin ? 1 : 0; left > 0; ++power) {
      reaches_.push_back(std::min(std::ldexp(1, power), left) / 2);
      left -= 2 * reaches_.back();
    }
    variables_.push_back(
        {own.lower / 2 + own.upper / 2, first, static_cast<std::int32_t>(reaches_.size())});
  }
}

Matrix<double> SpinForm::expand_cost(const Model& model, Checkpoint& checkpoint) {
  const auto spins = static_cast<std::int32_t>(reaches_.size());
  const double count = count_weights(model);
  auto weights = Matrix<double>::empty(static_cast<std::size_t>(count));
  const double sense = model.sense();
  CompensatedSum<> constant{sense * model.offset()};
  double size = std::abs(model.offset());
  for (std::int32_t i = 0; i < model.size(); ++i) {
    const Variable& own = variables_[i];
    const double square = sense * model.square(i);
    const double linear = sense * model.linear()[i];
    const double reach = model.domains().reach(i);
    CompensatedSum<> slope{linear};
    slope.add(2 * square * own.centre);
    constant.add(linear * own.centre);
    constant.add(square * own.centre * own.centre);
    size += (std::abs(linear) + std::abs(square) * reach) * reach;
    model.couplings().for_row(i, [&](std::int32_t j, double value) {
      // An edge is cut by x + y - 2 x y. Each coupling is met from both of its ends.
      const double pull = is_cut_ ? 0 : sense * value * variables_[j].centre;
      slope.add(pull);
      constant.add(is_cut_ ? sense * value / 4 : pull * own.centre / 2);
      size += std::abs(value) * reach * model.domains().reach(j) / 2;
    });

    for (std::int32_t k = own.first; k < own.end; ++k) {
      checkpoint.pass(4 * model.couplings().stored(i).size());
      const auto add = [&](std::int32_t j, double factor) {
        for (std::int32_t l = variables_[j].first; l < variables_[j].end && factor != 0; ++l) {
          if (l != k) weights.add(l, factor * (reaches_[k] * reaches_[l]));
        }
      };
      model.couplings().for_row(
          i, [&](std::int32_t j, double value) { add(j, sense * value * (is_cut_ ? -1 : 0.5)); });
      add(i, square);
      constant.add(square * reaches_[k] * reaches_[k]);
      if (slope.value() != 0) weights.add(spins, slope.value() * reaches_[k] / 2);
      weights.end_row();
    }
  }
  constant_ = constant.value();
  // Each term was rounded at most five times, or lost to underflow. Any underflow is then
  // multiplied by at most two reaches.
  double reach = 1;
  for (std::int32_t i = 0; i < model.size(); ++i) reach = std::max(reach, model.domains().reach(i));
  error = 0x1p-50 * size + 8 * kTiniest * reach * reach * (count + model.size());
  return weights;
}

void SpinForm::quantise(Matrix<double>& weights) {
  // A weight to the constant spin is stored once, but counts twice.
  for (const double weight : weights.values) spread += 2 * std::abs(weight);
  if (spread == 0) return;
  // Values, and four times any field, then stay below 2^53.
  unit = std::max(std::ldexp(1.0, std::ilogb(spread) - 49), kTiniest);
  double loss = rounding_loss(weights.values, unit);
  // A coarser unit lets a node be pruned once its bound is within one step of the best value.
  if (const double common = loss > 0 ? common_unit(weights.values, unit) : 0; common > unit) {
    const double common_loss = rounding_loss(weights.values, common);
    if (common_loss <= 4 * loss) unit = common, loss = common_loss;
  }
  for (double& weight : weights.values) weight = std::nearbyint(weight / unit);
  error += (2 + 0x1p-10) * loss;
}

void SpinForm::split(const Matrix<double>& weights, bool keeps_whole, Checkpoint& checkpoint) {
  const std::int32_t spins = weights.n;
  locations_.resize(spins);
  std::vector<std::int32_t> members;
  for (std::int32_t first = 0; first < spins; ++first) {
    const auto component = static_cast<std::int32_t>(components.size());
    const auto meet = [&](std::int32_t k, double weight) {
      if (k == spins || weight == 0 || locations_[k].component >= 0) return;
      locations_[k].component = component;
      members.push_back(k);
    };
    std::size_t next = members.size();
    for (meet(first, 1); next < members.size(); ++next) weights.for_row(members[next], meet);
    if (members.empty() || (keeps_whole && first + 1 < spins)) continue;

    // The reverse of a breadth-first order keeps the envelope narrow (Cuthill and McKee, 1969).
    std::ranges::reverse(members);
    const auto last = static_cast<std::int32_t>(members.size());
    for (std::int32_t i = 0; i < last; ++i) locations_[members[i]].index = i;
    Matrix<double>& own = components.emplace_back().weights;
    std::vector<Term> fields;
    for (const std::int32_t k : members) {
      checkpoint.pass(weights.stored(k).size());
      weights.for_row(k, [&](std::int32_t l, double weight) {
        if (weight != 0) own.add(l == spins ? last : locations_[l].index, weight);
        if (weight != 0 && l == spins) fields.push_back({own.n, weight});
      });
      own.end_row();
    }
    has_constant_spin_.push_back(keeps_whole || !fields.empty());
    for (const auto [i, weight] : fields) own.add(i, weight);
    if (has_constant_spin_.back()) own.end_row();
    members.clear();
  }
}

void SpinForm::add_rows(const Model& model) {
  const Rows& rows = model.rows();
  for (std::int32_t row = 0; row < rows.size() && !components.empty(); ++row) {
    if (!rows.products(row).empty()) continue;
    std::vector<Term> terms;
    double centre = 0;
    double reach = 0;
    double size = 0;
    for (const auto [i, value] : rows.terms[row]) {
      centre += value * variables_[i].centre;
      size += std::abs(value) * model.domains().reach(i);
      for (std::int32_t k = variables_[i].first; k < variables_[i].end; ++k) {
        terms.push_back({locations_[k].index, value * reaches_[k]});
        reach += std::abs(terms.back().value);
      }
    }
    const Limits& limits = rows.limits[row];
    // A real row keeps its margin if fixing a variable leaves it only integers.
    const bool is_exact = limits.integral && limits.margin == 0 && size < 0x1p48;
    const double rounding =
        is_exact ? 0 : (0x1p-49 * size + kTiniest) * static_cast<double>(terms.size() + 4);
    const double lower = std::max(limits.lower - limits.margin - centre, -reach);
    const double upper = std::min(limits.upper + limits.margin - centre, reach);
    if (lower == -reach && upper == reach) continue;
    if (lower != -upper) terms.push_back({components[0].size() - 1, -(lower + upper) / 2});
    components[0].rows.add(terms);
    components[0].widths.push_back((upper - lower) / 2 + rounding);
  }
}

double SpinForm::sign_at(std::span<const Spins> spins, std::int32_t k) const {
  const auto [component, index] = locations_[k];
  return spins[component][index] * (has_constant_spin_[component] ? spins[component].back() : 1);
}

Solution SpinForm::solution_of(std::span<const Spins> spins) const {
  Solution x;
  for (const auto& [centre, first, end] : variables_) {
    x.push_back(centre);
    for (std::int32_t k = first; k < end; ++k) x.back() += reaches_[k] * sign_at(spins, k);
  }
  return x;
}

std::vector<Spins> SpinForm::spins_of(const Solution& x) const {
  std::vector<Spins> spins;
  spins.reserve(components.size());
  for (const SpinProblem& component : components) spins.emplace_back(component.size(), 1);
  for (std::size_t i = 0; i < x.size(); ++i) {
    const auto& [centre, first, end] = variables_[i];
    // Each spin in turn, from the last, leans toward what is left.
    double left = x[i] - centre;
    for (std::int32_t k = end; k-- > first;) {
      const double sign = left > 0 ? 1 : -1;
      spins[locations_[k].component][locations_[k].index] = sign;
      left -= sign * reaches_[k];
    }
  }
  return spins;
}

double SpinForm::cost_below(Energy value) const {
  const double terms = unit * static_cast<double>(value);
  return constant_ + terms - (error + 0x1p-50 * (std::abs(constant_) + std::abs(terms)));
}

}  // namespace quboswarm::sdp
