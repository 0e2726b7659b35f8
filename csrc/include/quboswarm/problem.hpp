#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace quboswarm {

class Model;

/// A value for each variable: 0 or 1, or -1 or 1 for an Ising problem.
using Assignment = std::vector<std::int8_t>;

/// The same, for problems whose integers may be wider.
using Values = std::vector<std::int64_t>;

/// One entry of a sparse matrix, counted from 0. Repeated entries add.
struct Entry {
  std::int64_t row;
  std::int64_t column;
  double value;
};

struct ProblemOptions {
  double offset = 0;
  bool maximize = false;
};

struct Coefficient {
  std::int64_t variable;
  double value;
};

/// `value` times the product of these variables. They may repeat, and there may be none.
struct Monomial {
  std::vector<std::int64_t> variables;
  double value;
};

/// lower <= the sum of its terms and products <= upper.
struct Constraint {
  std::vector<Coefficient> terms;
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  /// If positive, it may be broken, and worsens the objective by this much for each unit.
  double soft_weight = 0;
  /// Whether that is for the square of the amount.
  bool squared = false;
  std::vector<Monomial> products{};
};

/// A variable takes the whole numbers in this range. An infinite end must follow from the rows.
struct Bounds {
  double lower = 0;
  double upper = 1;
  /// Whether it takes only -1 and 1.
  bool spin = false;
};

/// What a problem may have beside its matrix. Each part may be empty.
struct Specification {
  std::vector<double> linear{};
  std::vector<Constraint> constraints{};
  std::vector<Bounds> bounds{};
};

struct Violation {
  std::int64_t constraint;
  double amount;
};

/// An immutable problem. Copies are cheap, and threads may share one.
/// Bad input throws std::invalid_argument.
class Problem {
 public:
  /// x'Qx over x in {0,1}^n, for the row-major n x n matrix `q` exactly as written.
  static Problem dense(std::int64_t n, std::span<const double> q, ProblemOptions options = {});
  static Problem sparse(std::int64_t n, const std::vector<Entry>& q, ProblemOptions options = {});
  /// The sum of h[i] s[i] and of j.value s[j.row] s[j.column], over s in {-1,1}^n.
  static Problem ising(const std::vector<double>& h, const std::vector<Entry>& j,
                       ProblemOptions options = {});
  /// Maximise the weight of the edges whose ends differ.
  static Problem maxcut(std::int64_t n, const std::vector<Entry>& edges);
  /// x'Qx + c'x over bits or bounded integers, under constraints.
  static Problem constrained(std::int64_t n, const std::vector<Entry>& q,
                             const Specification& specification, ProblemOptions options = {});
  /// The sum of `terms`, of any degree. The variables are bits, unless `specification` bounds them.
  static Problem polynomial(std::int64_t n, const std::vector<Monomial>& terms,
                            const Specification& specification = {}, ProblemOptions options = {});

  [[nodiscard]] std::int64_t size() const;
  [[nodiscard]] double evaluate(std::span<const std::int8_t> x) const;
  /// evaluate(), for values of any width.
  [[nodiscard]] double objective(std::span<const std::int64_t> x) const;
  /// The constraints that `x` breaks, but for the soft ones. Empty if it is feasible.
  [[nodiscard]] std::vector<Violation> violations(std::span<const std::int64_t> x) const;

  // For the library's own use: Model is not part of the API.
  explicit Problem(std::shared_ptr<const Model> model) : model_(std::move(model)) {}
  [[nodiscard]] const Model& model() const { return *model_; }

 private:
  std::shared_ptr<const Model> model_;
};

}  // namespace quboswarm
