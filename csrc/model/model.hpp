// A model is a checked and normalised problem, still in the user's own float64 coefficients.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/cache.hpp"
#include "base/stop.hpp"
#include "model/bits.hpp"
#include "model/clique.hpp"
#include "model/domains.hpp"
#include "model/matrix.hpp"
#include "model/permutation.hpp"
#include "model/rows.hpp"
#include "quboswarm/problem.hpp"
#include "simd/passes.hpp"

namespace quboswarm {

/// Says what a coupling multiplies: x[i] x[j], s[i] s[j], or whether x[i] and x[j] differ.
enum class Form : std::uint8_t { binary, spin, cut };

/// Reads matrix entries through a function, so that no caller has to copy its arrays.
struct Entries {
  std::int64_t count;
  std::function<Entry(std::int64_t)> at;

  /// `list` must outlive the result.
  static Entries of(const std::vector<Entry>& list) {
    return {std::ssize(list), [&list](std::int64_t k) { return list[k]; }};
  }
};

/// Returns the name of a variable or a row, for error messages.
using Namer = std::function<std::string(std::int64_t)>;

/// Returns whether a variable with these bounds can take this value.
bool allows(const Bounds& bounds, double value);

/// Holds what a model may have beside its matrix.
struct Extras {
  /// The matrix is then x'Qx as written, and its diagonal holds squares.
  std::vector<double> linear{};
  /// This is empty if all variables are bits.
  std::vector<Bounds> bounds{};
  /// Here and in the rows, terms and factors may be in any order, and repeat.
  Products products{};
  Rows rows{};
  Namer variable_name{};
  Namer row_name{};
  /// A model with this must have only bits, a linear objective and no rows.
  std::shared_ptr<const CliqueConstraint> clique{};
};

class Model {
 public:
  static constexpr std::int64_t kMaxVariables = 2'000'000'000;

  /// The diagonal holds the linear terms; a cut has none, and ignores it.
  Model(Form form, std::int64_t n, std::span<const double> matrix, ProblemOptions options);
  Model(Form form, std::int64_t n, const Entries& entries, ProblemOptions options);
  /// Takes the parts of a checked model. `couplings` must keep the invariants of Matrix.
  Model(Form form, Matrix<double> couplings, std::vector<double> diagonal, ProblemOptions options);
  /// `objective` must be of the binary form, and have no extras yet. May throw Interrupted.
  Model(Model&& objective, Extras extras, Checkpoint checkpoint = {});
  /// Makes a model that has nothing but this permutation.
  Model(Permutation permutation, ProblemOptions options);
  /// Copies a problem, fixes the `fixed` variables, and widens the domains to include the `starts`.
  Model(const Model& other, std::span<const std::pair<std::int64_t, double>> fixed,
        std::span<const Solution> starts = {});

  [[nodiscard]] std::int32_t size() const { return couplings_.n; }
  [[nodiscard]] Form form() const { return form_; }
  [[nodiscard]] double offset() const { return options_.offset; }
  /// Returns the factor that turns an objective into a cost, which is minimised, and back.
  [[nodiscard]] double sense() const { return options_.maximize ? -1 : 1; }
  [[nodiscard]] const std::vector<double>& linear() const { return linear_; }
  /// Holds Q[i][j] + Q[j][i] at both (i, j) and (j, i).
  [[nodiscard]] const Matrix<double>& couplings() const { return couplings_; }
  /// Returns a tally for each row of dense couplings, and none if they are sparse.
  [[nodiscard]] std::span<const cpu::Tally> row_tallies() const { return row_tallies_; }
  /// Counts each nonzero coupling from both of its ends.
  [[nodiscard]] std::int64_t nonzeros() const { return nonzeros_; }

  /// Returns the coefficients of x[i]^2, or nothing if all variables are bits or spins.
  [[nodiscard]] const std::vector<double>& squares() const { return squares_; }
  [[nodiscard]] double square(std::int32_t i) const { return squares_.empty() ? 0 : squares_[i]; }
  /// Returns the objective's terms of degree three or more.
  [[nodiscard]] const Products& products() const { return products_; }
  [[nodiscard]] bool has_products() const { return !products_.empty() || !rows_.nonlinear.empty(); }
  /// Marks each variable that the objective multiplies by another, or raises past its square.
  [[nodiscard]] std::vector<bool> multiplied() const;
  [[nodiscard]] const Rows& rows() const { return rows_; }
  /// Returns null if there is none.
  [[nodiscard]] const CliqueConstraint* clique() const { return clique_.get(); }
  /// Returns null if there is none. Only the heuristics for permutations may search such a model.
  [[nodiscard]] const Permutation* permutation() const { return permutation_.get(); }
  [[nodiscard]] std::int64_t constraint_count() const {
    if (permutation_) return std::int64_t{2} * size();
    return clique_ ? clique_->constraint_count() : rows_.size();
  }
  /// Returns the bounds as the user gave them. The domains are these, made finite where they
  /// can be.
  [[nodiscard]] std::vector<Bounds> bounds() const {
    return declared_.empty() ? domains_.all() : declared_;
  }
  [[nodiscard]] const Domains& domains() const { return domains_; }
  /// A QUBO, or plain model, has only a matrix over bits or spins.
  [[nodiscard]] bool is_qubo() const { return declared_.empty() && rows_.size() == 0; }
  /// A mixed model has continuous, semi-continuous or unbounded variables, or special ordered sets.
  [[nodiscard]] bool is_mixed() const { return !domains_.finite() || rows_.any_set(); }
  /// Returns whether the objective and the rows are all linear.
  [[nodiscard]] bool is_linear() const;
  [[nodiscard]] bool has_integer_costs() const;
  /// Bounds the rounding error of a plain float64 sum of the objective. It is 0 for integers.
  [[nodiscard]] double rounding() const;

  /// Computes every objective that a user is given. `x` must be within bounds().
  [[nodiscard]] double objective(std::span<const double> x) const;
  [[nodiscard]] std::vector<Violation> violations(std::span<const double> x) const;
  [[nodiscard]] Scored score(Solution x) const;
  /// Throws std::invalid_argument unless `x` has a value within bounds() for each variable.
  void check_solution(std::span<const double> x) const;

  // A plain model is searched over 0 and 1. In those terms, an objective is
  // zero_objective() + sense() * (sum of cost_linear[i] x[i] + cost_factor() couplings x[i] x[j]).
  /// Returns the value that the bit 0 stands for.
  [[nodiscard]] double low() const { return form_ == Form::spin ? -1 : 0; }
  [[nodiscard]] double evaluate(const Bits& x) const;
  [[nodiscard]] double zero_objective() const;
  [[nodiscard]] std::vector<double> cost_linear(Checkpoint& checkpoint) const;
  [[nodiscard]] double cost_factor() const;

  /// Keeps what the default search derives from the coefficients from one solve to the next.
  [[nodiscard]] Cache& cache() const { return cache_; }

 private:
  void finish();
  cpu::Tally tally_couplings();
  void add_to_matrix(const Products& low, std::vector<double>& linear);
  void become_ising();
  void set_bounds(std::vector<Bounds> declared, Checkpoint checkpoint,
                  std::span<const Solution> starts = {});
  [[nodiscard]] double sum_over_bits(const Bits& x) const;
  [[nodiscard]] double sum_exactly(std::span<const double> x) const;

  Form form_;
  ProblemOptions options_;
  std::vector<double> linear_;
  Matrix<double> couplings_;
  std::vector<cpu::Tally> row_tallies_;
  std::int64_t nonzeros_ = 0;
  std::vector<double> squares_;
  Products products_;
  Rows rows_;
  std::shared_ptr<const CliqueConstraint> clique_;
  std::shared_ptr<const Permutation> permutation_;
  /// This is empty for a plain model.
  std::vector<Bounds> declared_;
  Domains domains_{0, false};
  /// Bounds the sum of the absolute values of the objective's terms.
  double magnitude_ = 0;
  /// sum_over_bits() applies if there are no integers, products, soft rows or huge terms.
  bool sums_bits_ = true;
  mutable Cache cache_;
};

}  // namespace quboswarm
