// A particle whose moves keep to the constraints that were found: move within a group, swap two
// rows of a grid, or change a sum's items and set its slack bits to match.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "base/random.hpp"
#include "cpu/mover_kernels.hpp"
#include "movers/feasible/negative_cycle.hpp"
#include "prepare/landscape.hpp"

namespace quboswarm {

/// Distinct variables to flip together.
struct Move {
  static constexpr std::int32_t kCapacity = 96;
  std::array<std::int32_t, kCapacity> flips;
  std::int32_t size = 0;

  void add(std::int32_t i) { flips[size++] = i; }
  [[nodiscard]] const std::int32_t* begin() const { return flips.data(); }
  [[nodiscard]] const std::int32_t* end() const { return flips.data() + size; }
};

/// Which variables of each group are on.
class Occupancy {
 public:
  Occupancy(const Family& family, std::int32_t n)
      : group_of_(family.group_of),
        only_(family.groups.size() + 1, Family::kNone),
        on_(family.groups.size()) {
    group_of_.resize(n, Family::kNone);
  }

  [[nodiscard]] std::int32_t group_of(std::int32_t i) const { return group_of_[i]; }

  /// Negative unless exactly one is on in the group of i.
  [[nodiscard]] std::int32_t only_on_beside(std::int32_t i) const {
    return only_[group_of_[i] + 1];
  }

  /// One that is on in the group of i, drawn by the top of `bits`, or kNone.
  [[nodiscard]] QS_SHARED std::int32_t any_on_beside(std::int32_t i, std::uint64_t bits) const {
    const std::int32_t only = only_on_beside(i);
    if (only != kSeveral) return only;
    const auto& on = on_[group_of_[i]];
    return on[below(bits, on.size())];
  }

  void note(std::int32_t i, bool is_on) {
    if (group_of_[i] == Family::kNone) return;
    auto& on = on_[group_of_[i]];
    if (is_on) {
      on.push_back(i);
    } else {
      std::erase(on, i);
    }
    only_[group_of_[i] + 1] = on.size() > 1 ? kSeveral : on.empty() ? Family::kNone : on[0];
  }

 private:
  static constexpr std::int32_t kSeveral = -2;
  std::vector<std::int32_t> group_of_;
  /// A short cut for the usual case. Its first entry is for variables that are in no group.
  std::vector<std::int32_t> only_;
  std::vector<std::vector<std::int32_t>> on_;
};

/// Whether a flip is cheaper as a dense row than entry by entry.
inline bool adds_rows(const Landscape& landscape) {
  const double lines = static_cast<double>(landscape.n * landscape.gain_bytes()) / kLineBytes;
  return !landscape.has_sparse() || (landscape.has_dense() && 3 * lines < landscape.degree());
}

template <class Weight, class Gain>
class FeasibleWalk {
 public:
  FeasibleWalk(const Landscape& landscape, const Coefficients<Weight, Gain>& numbers,
               const cpu::MoverKernels<Weight, Gain>& kernels)
      : structure_(landscape.structure),
        numbers_(numbers),
        add_row_(kernels.add_row),
        adds_rows_(adds_rows(landscape)),
        row_bound_(units_above(structure_.rows.strongest, landscape)),
        column_bound_(units_above(structure_.columns.strongest, landscape)),
        swap_bound_(2 * (row_bound_ + column_bound_ + units_above(-structure_.weakest, landscape))),
        field_(numbers.linear),
        x_(landscape.n),
        rows_(structure_.rows, landscape.n),
        columns_(structure_.columns, landscape.n),
        loads_(structure_.sums.size()) {}

  [[nodiscard]] const Bits& x() const { return x_; }
  [[nodiscard]] Energy energy() const { return energy_; }
  [[nodiscard]] Energy gain(std::int32_t i) const { return sign(i) * field_[i]; }

  void flip(std::int32_t i) {
    const Energy direction = sign(i);
    energy_ += gain(i);
    x_[i] ^= 1;
    if (adds_rows_) {
      add_row_(field_.data(), numbers_.dense.row(i), field_.size(), static_cast<Gain>(direction));
    } else {
      numbers_.sparse.for_row(i, [field = field_.data(), direction](std::int32_t j, Gain coupling) {
        field[j] = static_cast<Gain>(field[j] + direction * coupling);
      });
    }
    rows_.note(i, x_[i] != 0);
    columns_.note(i, x_[i] != 0);
    if (loads_.empty()) return;
    for (const auto [sum, weight] : structure_.sums_of[i]) {
      loads_[sum] += static_cast<double>(direction) * weight;
    }
  }

  /// A move that flips v, chosen by 48 random `bits`. False if there is none, or if it is already
  /// clear that its gain is above `limit`.
  QS_SHARED bool propose(std::int32_t v, std::uint64_t bits, Energy limit, Move& move) const {
    // Plain flips change how many variables a group has on, which the other moves never do.
    constexpr std::uint64_t kPlainOneIn = 64;
    move.size = 0;
    move.add(v);
    if (rows_.group_of(v) == Family::kNone) {
      if (!loads_.empty() && !structure_.sums_of[v].empty()) exchange(v, Random(bits), move);
    } else if (x_[v] == 0 && bits % kPlainOneIn != 0) {
      if (!displace(v, bits, loads_.empty() ? limit : kMaxGain<Energy>, move)) return false;
    }
    return loads_.empty() || match_slack(move);
  }

  /// A move in which each of a cycle of rows takes the next one's column. Swaps would have to
  /// climb to get there. It is chosen as if costs were linear, so its gain must still be checked.
  bool propose_cycle(Move& move) const {
    constexpr std::int32_t kMaxRows = 256;
    constexpr Energy kAbsent = kMaxGain<Energy>;
    std::vector<std::int32_t> on;
    for (const auto& column : structure_.columns.groups) {
      const std::int32_t i = columns_.only_on_beside(column[0]);
      if (i >= 0 && rows_.only_on_beside(i) == i) on.push_back(i);
    }
    const auto size = static_cast<std::int32_t>(on.size());
    if (size > kMaxRows) return false;
    const auto entering = [&](auto a, auto b) {
      return cell(rows_.group_of(on[a]), columns_.group_of(on[b]));
    };
    std::vector<Energy> costs(on.size() * on.size(), kAbsent);
    for (std::int32_t a = 0; a < size; ++a) {
      for (std::int32_t b = 0; b < size; ++b) {
        const std::int32_t v = entering(a, b);
        if (a == b || v == Family::kNone) continue;
        costs[a * size + b] = Energy{field_[v]} - numbers_.coupling(v, on[a]) -
                              numbers_.coupling(v, on[b]) - field_[on[a]];
      }
    }
    const std::vector<std::int32_t> cycle = negative_cycle(costs, size, kAbsent);
    if (cycle.empty() || 2 * std::ssize(cycle) > Move::kCapacity) return false;
    move.size = 0;
    for (std::size_t k = 0; k < cycle.size(); ++k) {
      move.add(on[cycle[k]]);
      move.add(entering(cycle[k], cycle[(k + 1) % cycle.size()]));
    }
    return true;
  }

  [[nodiscard]] Energy gain(const Move& move) const {
    Energy total = 0;
    for (const std::int32_t* i = move.begin(); i != move.end(); ++i) {
      Energy field = field_[*i];
      for (const std::int32_t* j = move.begin(); j != i; ++j) {
        field += sign(*j) * numbers_.coupling(*i, *j);
      }
      total += sign(*i) * field;
    }
    return total;
  }

 private:
  static Energy units_above(double cost, const Landscape& landscape) {
    return static_cast<Energy>(std::min(cost / landscape.unit + 0.75, 0x1p60));
  }

  [[nodiscard]] Energy sign(std::int32_t i) const { return 1 - 2 * Energy{x_[i]}; }

  /// v goes on, and takes the place of one variable in its row and one in its column. Most such
  /// moves are ruled out by their fields, without reading the matrix.
  QS_SHARED bool displace(std::int32_t v, std::uint64_t bits, Energy limit, Move& move) const {
    const std::int32_t in_row = rows_.any_on_beside(v, bits << 16);
    const std::int32_t in_column = columns_.any_on_beside(v, bits << 36);
    if (in_row != Family::kNone && in_column != Family::kNone) {
      const std::int32_t other = cell(rows_.group_of(in_column), columns_.group_of(in_row));
      if (other == Family::kNone) return false;
      const Energy fields = Energy{field_[v]} - field_[in_row] + field_[other] - field_[in_column];
      if (fields - swap_bound_ > limit || x_[other] != 0) return false;
      move.add(other);
    } else if (const std::int32_t off = std::max(in_row, in_column); off != Family::kNone) {
      const Energy bound = off == in_row ? row_bound_ : column_bound_;
      if (Energy{field_[v]} - field_[off] - bound > limit) return false;
    }
    if (in_row != Family::kNone) move.add(in_row);
    if (in_column != Family::kNone) move.add(in_column);
    return true;
  }

  [[nodiscard]] QS_SHARED std::int32_t cell(std::int32_t row, std::int32_t column) const {
    const auto& cells = structure_.rows.groups[row];
    if (static_cast<std::size_t>(column) < cells.size() &&
        columns_.group_of(cells[column]) == column) {
      return cells[column];
    }
    if (column == Family::kNone) return Family::kNone;
    const auto column_of = [&](std::int32_t i) { return columns_.group_of(i); };
    const auto found = std::ranges::lower_bound(cells, column, {}, column_of);
    return found != cells.end() && column_of(*found) == column ? *found : Family::kNone;
  }

  /// Adds up to two more items of one of v's sums. A full knapsack changes only by trades.
  void exchange(std::int32_t v, Random random, Move& move) const {
    const auto& sums = structure_.sums_of[v];
    const auto& items = structure_.sums[sums[random.index(std::ssize(sums))].index].items;
    constexpr std::array kPartners{0, 1, 1, 1, 2, 2};
    const int partners = kPartners[random.index(kPartners.size())];
    for (int tries = 0; tries < 4 * partners && move.size <= partners; ++tries) {
      const std::int32_t item = items[random.index(std::ssize(items))].index;
      const bool fits = move.size > 1 ? item != v && item != move.flips[1] : x_[item] != x_[v];
      if (fits) move.add(item);
    }
  }

  /// Adds the slack bits that must change. False if a sum would be further out of their reach.
  bool match_slack(Move& move) const {
    changes_.clear();
    for (const std::int32_t i : move) {
      for (const auto [sum, weight] : structure_.sums_of[i]) {
        auto known = std::ranges::find(changes_, sum, &Term::index);
        if (known == changes_.end()) known = changes_.insert(known, {sum, 0});
        known->value += static_cast<double>(sign(i)) * weight;
      }
    }
    for (const auto [index, change] : changes_) {
      const WeightedSum& sum = structure_.sums[index];
      if (move.size + std::ssize(sum.slack) > Move::kCapacity) return false;
      double room = sum.total - loads_[index] - change;
      if (room < -0.5 && change > 0) return false;
      for (const auto [bit, weight] : sum.slack) {
        const bool on = room > weight - 0.5;
        if (on) room -= weight;
        if (on != (x_[bit] != 0)) move.add(bit);
      }
      if (room > 0.5 && change < 0) return false;
    }
    return true;
  }

  const Structure& structure_;
  const Coefficients<Weight, Gain>& numbers_;
  decltype(cpu::MoverKernels<Weight, Gain>::add_row) add_row_;
  bool adds_rows_;
  /// The most that the couplings among a move's variables can take off its gain.
  Energy row_bound_, column_bound_, swap_bound_;
  Buffer<Gain> field_;
  Bits x_;
  Energy energy_ = 0;
  Occupancy rows_, columns_;
  std::vector<double> loads_;  ///< What each sum's items weigh now.
  mutable std::vector<Term> changes_;
};

}  // namespace quboswarm
