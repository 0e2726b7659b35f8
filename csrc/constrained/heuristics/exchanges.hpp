// These moves keep the groups satisfied: exchanges within a group, and swaps across crossings.
#pragma once

#include <array>
#include <vector>

#include "base/random.hpp"
#include "constrained/state.hpp"
#include "constrained/weights.hpp"

namespace quboswarm {

/// An exchange consists of steps of distinct variables.
struct Exchange {
  static constexpr int kCapacity = 4;
  std::array<Term, kCapacity> steps;
  int size = 0;

  void add(std::int32_t i, double step) { steps[size++] = {i, step}; }
  [[nodiscard]] const Term* begin() const { return steps.data(); }
  [[nodiscard]] const Term* end() const { return steps.data() + size; }
};

class Exchanges {
 public:
  Exchanges(const ConstrainedFormulation& formulation, State& state, const Weights& weights);

  /// Moves to a solution near `start` that satisfies every group.
  void place(const std::vector<double>& start, Random& random);
  /// Biases proposals toward variables of small reduced cost, down to this share of them.
  void focus(const LpSolution* lp, double share);
  /// Call this after the weights change.
  void reweigh();

  /// Chooses a move from random `bits`. Returns false if they give none.
  QS_SHARED bool propose(std::uint64_t bits, Exchange& move) const;
  /// Returns the move's delta with penalties, or a lower bound on it that exceeds `limit`.
  QS_SHARED double delta(const Exchange& move, double limit);
  void take(const Exchange& move);

 private:
  static constexpr std::int32_t kNone = Groups::kNone;
  using Members = std::vector<std::int32_t>;

  static QS_SHARED std::int32_t any_of(const Members& on, std::uint64_t bits) {
    return on.empty() ? kNone : on[below(bits, on.size())];
  }
  [[nodiscard]] QS_SHARED std::int32_t draw(std::uint64_t bits) const {
    if (focus_ == 0) return static_cast<std::int32_t>(below(bits, formulation_.n));
    // It draws from a prefix of the order: all of it, a half, a quarter and so on.
    const auto among = std::max<std::uint32_t>(formulation_.n >> below(bits << 40, focus_ + 1), 1);
    return order_[below(bits, among)];
  }
  bool propose_trade(std::int32_t v, Random random, Exchange& move) const;
  double rest_of_delta(const Exchange& move);
  [[nodiscard]] double burden_of(std::int32_t row) const;
  void enrol(std::int32_t i, bool on);

  const ConstrainedFormulation& formulation_;
  const Groups& groups_;
  State& state_;
  const Weights& weights_;
  /// These list the variables that are on.
  std::vector<Members> in_group_, in_crossing_;
  /// This lists each variable's rows except its group. A nonlinear row has the value 0.
  TermLists loose_;
  /// For each size of move, this bounds how far couplings and squares can lower the delta.
  std::array<double, Exchange::kCapacity + 1> leeway_{};
  /// This is the rows' penalty beyond its linear part, which bounds what a move can save on them.
  double burden_ = 0;
  /// The variables are sorted by the size of their reduced cost, smallest first.
  std::vector<std::int32_t> order_;
  int focus_ = 0;
  std::vector<double> pushes_;
};

bool Exchanges::propose(std::uint64_t bits, Exchange& move) const {
  const std::int32_t v = draw(bits * kGolden);
  move.size = 0;
  const std::int32_t group = groups_.group_of[v];
  if (group == kNone) return propose_trade(v, Random(bits), move);
  const Members& on = in_group_[group];
  if (state_.x[v] != 0) {
    move.add(v, -1);
    return std::ssize(on) > groups_.groups[group].fewest;
  }
  move.add(v, 1);
  const std::int32_t leaving = any_of(on, bits << 16);
  if (leaving != kNone) move.add(leaving, -1);
  const std::int32_t crossing = groups_.crossing_of[v];
  if (crossing == kNone) return true;

  // A full crossing must give up a variable. A weighted crossing does so only most of the time.
  const Members& rivals = in_crossing_[crossing];
  const std::int32_t most = groups_.crossings[crossing].most;
  if (most > 0 ? std::ssize(rivals) < most : bits % 4 == 0) return true;
  const std::int32_t ousted = any_of(rivals, bits << 32);
  if (ousted == kNone) return true;
  move.add(ousted, -1);
  const std::int32_t other = groups_.group_of[ousted];
  const std::int32_t freed = leaving == kNone ? kNone : groups_.crossing_of[leaving];
  const std::int32_t entering = freed == kNone ? kNone : groups_.cell(other, freed);
  if (entering == kNone) return std::ssize(in_group_[other]) > groups_.groups[other].fewest;
  move.add(entering, 1);
  return state_.x[entering] == 0;
}

double Exchanges::delta(const Exchange& move, double limit) {
  double delta = 0;
  double base_delta = 0;
  for (const auto [i, step] : move) {
    delta += step * state_.field[i];
    base_delta += step * weights_.base_slopes()[i];
  }
  // Most moves are ruled out by their fields, without reading the matrix or the rows.
  const double least = delta + base_delta - leeway_[move.size] - burden_;
  return least > limit ? least : delta + rest_of_delta(move);
}

}  // namespace quboswarm
