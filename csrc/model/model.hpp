// A problem after it was checked and normalised, still in the user's own float64 coefficients.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/cache.hpp"
#include "base/stop.hpp"
#include "model/bits.hpp"
#include "model/domains.hpp"
#include "model/matrix.hpp"
#include "model/rows.hpp"
#include "quboswarm/problem.hpp"
#include "simd/passes.hpp"

namespace quboswarm {

/// What a coupling multiplies: x[i] x[j], s[i] s[j], or whether x[i] and x[j] differ.
enum class Form : std::uint8_t { binary, spin, cut };

/// Matrix entries, read through a function so that no caller has to copy its arrays.
struct Entries {
  std::int64_t count;
  std::function<Entry(std::int64_t)> at;

  /// `list` must outlive the result.
  static Entries of(const std::vector<Entry>& list) {
    return {std::ssize(list), [&list](std::int64_t k) { return list[k]; }};
  }
};

/// What a model may have beside its matrix.
struct Extras {
  /// With it, the matrix is x'Qx as written, and its diagonal holds squares.
  std::vector<double> linear{};
  /// Empty for bits.
  std::vector<Bounds> bounds{};
  /// Here and in the rows, terms and factors may be in any order, and repeat.
  Products products{};
  Rows rows{};
  Namer variable_name{};
  Namer row_name{};
};

class Model {
 public:
  static constexpr std::int64_t kMaxVariables = 2'000'000'000;

  /// The diagonal holds the linear terms; a cut has none, and ignores it.
  Model(Form form, std::int64_t n, std::span<const double> matrix, ProblemOptions options);
  Model(Form form, std::int64_t n, const Entries& entries, ProblemOptions options);
  /// From a model that was checked. `couplings` must be tidy, as Matrix says.
  Model(Form form, Matrix<double> couplings, std::vector<double> diagonal, ProblemOptions options);
  /// `objective` must be of the binary form, and have no extras yet.
  Model(Model&& objective, Extras extras);
  /// The same problem, in which these variables keep these values.
  Model(const Model& other, std::span<const std::pair<std::int64_t, std::int64_t>> fixed);

  [[nodiscard]] std::int32_t size() const { return couplings_.n; }
  [[nodiscard]] Form form() const { return form_; }
  [[nodiscard]] double offset() const { return options_.offset; }
  /// The factor that turns an objective into a cost, which is minimised, and back.
  [[nodiscard]] double sense() const { return options_.maximize ? -1 : 1; }
  [[nodiscard]] const std::vector<double>& linear() const { return linear_; }
  /// Q[i][j] + Q[j][i], at both places.
  [[nodiscard]] const Matrix<double>& couplings() const { return couplings_; }
  /// Of each row of dense couplings. Empty if they are sparse.
  [[nodiscard]] std::span<const cpu::Tally> row_tallies() const { return row_tallies_; }
  /// Nonzero couplings, each counted from both of its ends.
  [[nodiscard]] std::int64_t nonzeros() const { return nonzeros_; }

  /// The coefficients of x[i]^2, or nothing if all variables are bits or spins.
  [[nodiscard]] const std::vector<double>& squares() const { return squares_; }
  [[nodiscard]] double square(std::int32_t i) const { return squares_.empty() ? 0 : squares_[i]; }
  /// The objective's terms of degree three or more.
  [[nodiscard]] const Products& products() const { return products_; }
  /// Whether the objective or a row has any.
  [[nodiscard]] bool has_products() const { return !products_.empty() || !rows_.bent.empty(); }
  [[nodiscard]] const Rows& rows() const { return rows_; }
  /// As the user gave them. The domains are these, made finite.
  [[nodiscard]] std::vector<Bounds> bounds() const {
    return declared_.empty() ? domains_.all() : declared_;
  }
  [[nodiscard]] const Domains& domains() const { return domains_; }
  /// Whether it is a matrix over bits or spins, and no more.
  [[nodiscard]] bool plain() const { return declared_.empty() && rows_.size() == 0; }
  /// How far rounding may move a plain float64 sum of the objective's terms. 0 for whole numbers.
  [[nodiscard]] double rounding() const;

  /// The one source of every objective that a user is given. `x` must be within bounds().
  [[nodiscard]] double objective(std::span<const std::int64_t> x) const;
  [[nodiscard]] std::vector<Violation> violations(std::span<const std::int64_t> x) const;
  [[nodiscard]] double evaluate(const Bits& x) const;
  [[nodiscard]] Scored score(Bits x) const;
  /// Throws std::invalid_argument unless it has a value within bounds() for each variable.
  void check_values(std::span<const std::int64_t> x) const;

  // A plain model is searched over 0 and 1. In those terms, an objective is
  // zero_objective() + sense() * (sum of cost_linear[i] x[i] + cost_factor() couplings x[i] x[j]).
  [[nodiscard]] double zero_objective() const;
  [[nodiscard]] std::vector<double> cost_linear(Checkpoint& checkpoint) const;
  [[nodiscard]] double cost_factor() const;

  /// What the default search derives from the coefficients, kept from one solve to the next.
  [[nodiscard]] Cache& cache() const { return cache_; }

 private:
  void finish();
  cpu::Tally tally_couplings();
  void add_to_matrix(const Products& low, std::vector<double>& linear);
  void become_ising();
  void set_bounds(std::vector<Bounds> declared, const Namer& name);
  [[nodiscard]] double sum_over_bits(const Bits& x) const;
  [[nodiscard]] double sum_exactly(std::span<const std::int64_t> x) const;

  Form form_;
  ProblemOptions options_;
  std::vector<double> linear_;
  Matrix<double> couplings_;
  std::vector<cpu::Tally> row_tallies_;
  std::int64_t nonzeros_ = 0;
  std::vector<double> squares_;
  Products products_;
  Rows rows_;
  /// Empty for a plain model.
  std::vector<Bounds> declared_;
  Domains domains_{0, false};
  /// The most that the sizes of the objective's terms can add up to.
  double magnitude_ = 0;
  /// Whether sum_over_bits() serves: there are no integers, products or soft rows, and no huge
  /// terms.
  bool sums_bits_ = true;
  mutable Cache cache_;
};

}  // namespace quboswarm
