// This is the loop of large neighbourhood search. As in its adaptive form (Ropke and Pisinger,
// 2006), there are several ways to choose the variables to free. Each is drawn by its past
// improvements for its work, and has its own size.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "base/index_set.hpp"
#include "base/random.hpp"
#include "model/postsolve.hpp"
#include "worker/heuristic.hpp"

namespace quboswarm {

class Neighbourhoods {
 public:
  /// Only the `decisions` are freed and counted. They must be sorted, and not be empty.
  Neighbourhoods(const Model& model, std::vector<std::int32_t> decisions);

  /// This is what came of searching one neighbourhood.
  struct Outcome {
    std::optional<Scored> found;
    Work work = 0;
    /// Later neighbourhoods of its way are this many times as large.
    double growth = 1;
  };
  /// Searches the `freed` variables of `x`, whose score is `best`.
  using Search =
      std::function<Outcome(const Solution& x, Score best, std::vector<std::int32_t> freed)>;

  /// Improves `best` by one neighbourhood after another, until the task's work is spent. Solutions
  /// enter the model by `problem`.
  TaskResult improve(Scored best, const Task& task, const Presolved& problem, Random& random,
                     Halt& halt, const Search& search);

 private:
  enum Way : std::uint8_t { kRows, kRandom, kCrossover, kCouplings, kWindow, kWays };
  struct Record {
    double size, improvements, work;
  };

  /// Goes on from what records() returned, or starts afresh if that is empty.
  void resume(const std::vector<double>& records);
  [[nodiscard]] std::vector<double> records() const;
  std::vector<std::int32_t> choose(const Solution& x, bool is_feasible, const Task& task,
                                   const Presolved& problem, Random& random);
  void learn(bool improved, Work work, double growth);
  [[nodiscard]] Way draw_way(bool has_other, Random& random) const;
  [[nodiscard]] bool is_full() const { return freed_.size() >= size_; }
  void add(std::int32_t i);
  void add_any(const Solution& x, Random& random);
  void add_row(std::int32_t row, std::size_t most, const Solution& x, Random& random);
  void add_along_rows(const Solution& x, Random& random);
  void add_along_couplings(const Solution& x, Random& random);
  void add_window(const Solution& x, Random& random);

  const Model& model_;
  std::vector<std::int32_t> decisions_;
  TermLists variables_of_, rows_of_;
  /// For each decision, these are the other kinds of variable that share a short row with it.
  TermLists dependents_of_;
  std::array<Record, kWays> records_{};

  Way way_ = kRows;
  std::size_t size_ = 0;
  /// Other variables are passed through, but are not freed.
  IndexSet reached_;
  std::vector<std::int32_t> freed_;
};

}  // namespace quboswarm
