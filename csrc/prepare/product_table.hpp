// A view's products, laid out so that a move can update the slopes that it changes.
//
// Each distinct factor is a *literal*. A product adds to a slope for each of its variables, which
// has a *slot*. For the cost that is the variable's field. For a row, or a power in the cost, it is
// a *bend*, whose slot lies after the fields.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/stop.hpp"
#include "model/model.hpp"

namespace quboswarm {

class ProductTable {
 public:
  /// Stands for a row's number.
  static constexpr std::int32_t kCost = -1;

  struct Member {
    std::int32_t literal;
    std::int32_t slot;
  };
  /// A product as one of its literals sees it. members[first - 1] is that one, and the others
  /// follow.
  struct Occurrence {
    double weight;
    std::int32_t first;
    std::int32_t others;
  };
  /// A product as a whole, whose members start at `first`.
  struct Whole {
    double weight;
    std::int32_t first;
    std::int32_t count;
  };
  struct Bend {
    std::int32_t variable;
    std::int32_t row;
    std::int32_t power;
    auto operator<=>(const Bend&) const = default;
  };

  /// All that the cost, or a bent row, has in the table. A term is a product of one.
  struct Source {
    std::int32_t row;
    Products products;
  };

  ProductTable() = default;
  /// For `n` variables, whose fields take `first_bend` slots. May throw Interrupted.
  ProductTable(std::int32_t n, std::int32_t first_bend, const std::vector<Source>& sources,
               Checkpoint& checkpoint);

  [[nodiscard]] bool empty() const { return literals.empty(); }
  [[nodiscard]] std::size_t slots() const { return first_bend_ + bends_.size(); }
  [[nodiscard]] std::span<const Occurrence> occurrences(std::int32_t literal) const {
    return {occurrences_.data() + starts_[literal], occurrences_.data() + starts_[literal + 1]};
  }
  /// In the order of their rows.
  [[nodiscard]] std::span<const Bend> bends_of(std::int32_t i) const {
    if (bends_.empty()) return {};
    return {bends_.data() + bend_starts_[i], bends_.data() + bend_starts_[i + 1]};
  }
  [[nodiscard]] std::int32_t slot_of(const Bend& bend) const {
    return first_bend_ + static_cast<std::int32_t>(&bend - bends_.data());
  }
  [[nodiscard]] std::int32_t row_of(std::int32_t slot) const {
    return slot < first_bend_ ? kCost : bends_[slot - first_bend_].row;
  }

  /// Calls visit(j) for each other variable of each product that has i.
  template <class Visit>
  void for_partners(std::int32_t i, Visit visit) const {
    for (std::int32_t literal = literal_starts[i]; literal < literal_starts[i + 1]; ++literal) {
      for (const auto [weight, first, others] : occurrences(literal)) {
        for (std::int32_t k = first; k < first + others; ++k)
          visit(literals[members[k].literal].index);
      }
    }
  }

  /// In the order of their variables.
  std::vector<Factor> literals;
  std::vector<std::int32_t> literal_starts;
  std::vector<Whole> wholes;
  /// Each product's, and then all but its last once more.
  std::vector<Member> members;
  /// For each variable, how many slopes its move changes.
  std::vector<double> reach;

 private:
  void number_literals_and_bends(std::int32_t n, const std::vector<Source>& sources);
  [[nodiscard]] Member member_for(const Factor& factor, std::int32_t row) const;

  std::int32_t first_bend_ = 0;
  std::vector<Occurrence> occurrences_;
  std::vector<std::size_t> starts_;
  std::vector<Bend> bends_;
  std::vector<std::int32_t> bend_starts_;
};

}  // namespace quboswarm
