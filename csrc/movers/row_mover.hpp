// The base of the movers that search under rows. It flies until a turn's work is done, and brings
// the best places that were passed back into the user's variables. They run on the host.
#pragma once

#include <cmath>

#include "base/random.hpp"
#include "movers/mover.hpp"
#include "movers/rows/point.hpp"

namespace quboswarm {

class RowMover : public Mover {
 public:
  explicit RowMover(const Kit& kit);

  Outcome take(const Turn& turn, Halt& halt) final;

 protected:
  /// Searches from `start`, or from a place of its own choice if that is empty, while going().
  virtual void fly(const std::vector<double>& start, Work work, Random& random) = 0;
  /// The work of one flight, in a turn of `work`.
  [[nodiscard]] virtual Work flight_work(Work work, bool following, Random& random) const = 0;

  /// False once the point's work has reached `end`, or the turn is over.
  bool going(Work end) {
    if (point_.work - checked_ >= kWorkPerCheck) check();
    return point_.work < end && !over_;
  }
  /// Notes the point's place, and ends the turn if that meets the target.
  void note();
  /// A percent cooler for each climb too many, or for each fifth too many where there are more.
  [[nodiscard]] double steered(double temperature, double excess, double wanted) const;
  /// As a cost.
  [[nodiscard]] double target() const { return target_; }
  /// A start: the relaxation rounded at random, or else near zero with a few bits on.
  [[nodiscard]] std::vector<double> fresh_place(Random& random) const;
  /// For a mover whose step is one pass over the problem.
  [[nodiscard]] Prospect prospect_of(double promise, double passes) const;

  const RowView& view_;
  Point point_;
  /// What one pass over the variables and entries costs.
  Work pass_;
  /// As good as this turn could afford, or null.
  std::shared_ptr<const Relaxed> relaxed_;

 private:
  static constexpr Work kWorkPerCheck = 5e4;

  void check();

  double target_;
  Halt* halt_ = nullptr;
  Work checked_ = 0;
  bool over_ = false;
};

}  // namespace quboswarm
