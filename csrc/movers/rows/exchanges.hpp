// A point whose moves keep the groups: exchange within a group, and swap across the columns.
#pragma once

#include <array>
#include <vector>

#include "base/random.hpp"
#include "movers/rows/point.hpp"
#include "movers/rows/weights.hpp"

namespace quboswarm {

/// Steps of distinct variables.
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
  Exchanges(const RowView& view, Point& point, const Weights& weights);

  /// Near `start`, but with each group kept.
  void place(const std::vector<double>& start, Random& random);
  /// Makes proposals favour the variables whose reduced costs are small, down to this share of
  /// them.
  void focus(const Relaxed* relaxed, double share);
  /// After the weights have changed.
  void reweigh();

  /// A move chosen by random `bits`. False if there is none.
  QS_SHARED bool propose(std::uint64_t bits, Exchange& move) const;
  /// What it adds to the cost and the penalties, or else some value above `limit`.
  QS_SHARED double gain(const Exchange& move, double limit);
  void take(const Exchange& move);

 private:
  static constexpr std::int32_t kNone = Groups::kNone;
  using Members = std::vector<std::int32_t>;

  static QS_SHARED std::int32_t any_of(const Members& on, std::uint64_t bits) {
    return on.empty() ? kNone : on[below(bits, on.size())];
  }
  [[nodiscard]] QS_SHARED std::int32_t draw(std::uint64_t bits) const {
    if (focus_ == 0) return static_cast<std::int32_t>(below(bits, view_.n));
    // From the first half, quarter, ... of the order.
    const auto among = std::max<std::uint32_t>(view_.n >> below(bits << 40, focus_ + 1), 1);
    return order_[below(bits, among)];
  }
  bool propose_trade(std::int32_t v, Random random, Exchange& move) const;
  double rest_of_gain(const Exchange& move);
  [[nodiscard]] double burden_of(std::int32_t row) const;
  void enrol(std::int32_t i, bool on);

  const RowView& view_;
  const Groups& groups_;
  Point& point_;
  const Weights& weights_;
  /// The variables that are on.
  std::vector<Members> in_group_, in_column_;
  /// Each variable's rows, but for its group. A bent one has the value 0.
  TermLists loose_;
  /// For each size of move, the most that its variables' couplings and squares can take off its
  /// gain.
  std::array<double, Exchange::kCapacity + 1> leeway_{};
  /// What the rows cost now beyond their lean, and so the most that a move can save on them.
  double burden_ = 0;
  /// The variables, those that the relaxation is least sure of first.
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
  if (point_.x[v] != 0) {
    move.add(v, -1);
    return std::ssize(on) > groups_.groups[group].fewest;
  }
  move.add(v, 1);
  const std::int32_t leaving = any_of(on, bits << 16);
  if (leaving != kNone) move.add(leaving, -1);
  const std::int32_t column = groups_.column_of[v];
  if (column == kNone) return true;

  // A full column must give up a variable. Where it weighs them, that is only likely.
  const Members& rivals = in_column_[column];
  const std::int32_t most = groups_.columns[column].most;
  if (most > 0 ? std::ssize(rivals) < most : bits % 4 == 0) return true;
  const std::int32_t ousted = any_of(rivals, bits << 32);
  if (ousted == kNone) return true;
  move.add(ousted, -1);
  const std::int32_t other = groups_.group_of[ousted];
  const std::int32_t freed = leaving == kNone ? kNone : groups_.column_of[leaving];
  const std::int32_t entering = freed == kNone ? kNone : groups_.cell(other, freed);
  if (entering == kNone) return std::ssize(in_group_[other]) > groups_.groups[other].fewest;
  move.add(entering, 1);
  return point_.x[entering] == 0;
}

double Exchanges::gain(const Exchange& move, double limit) {
  double gain = 0;
  double lean = 0;
  for (const auto [i, step] : move) {
    gain += step * point_.field[i];
    lean += step * weights_.lean()[i];
  }
  // Most moves are ruled out by their fields, without reading the matrix or the rows.
  const double least = gain + lean - leeway_[move.size] - burden_;
  return least > limit ? least : gain + rest_of_gain(move);
}

}  // namespace quboswarm
