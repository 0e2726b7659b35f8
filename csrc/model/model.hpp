// A problem after it was checked and normalised, still in the user's own float64 coefficients.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/cache.hpp"
#include "base/stop.hpp"
#include "model/bits.hpp"
#include "model/matrix.hpp"
#include "quboswarm/problem.hpp"

namespace quboswarm {

/// What a coupling multiplies: x[i] x[j], s[i] s[j], or whether x[i] and x[j] differ.
enum class Form : std::uint8_t { binary, spin, cut };

/// Matrix entries, read through a function so that no caller has to copy its arrays.
struct Entries {
  std::int64_t count;
  std::function<Entry(std::int64_t)> at;
};

class Model {
 public:
  static constexpr std::int64_t kMaxVariables = 2'000'000'000;

  /// The diagonal holds the linear terms; a cut has none, and ignores it.
  Model(Form form, std::int64_t n, std::span<const double> matrix, ProblemOptions options);
  Model(Form form, std::int64_t n, const Entries& entries, ProblemOptions options);

  [[nodiscard]] std::int32_t size() const { return couplings_.n; }
  [[nodiscard]] Form form() const { return form_; }
  [[nodiscard]] double offset() const { return options_.offset; }
  /// The factor that turns an objective into a cost, which is minimised, and back.
  [[nodiscard]] double sense() const { return options_.maximize ? -1 : 1; }
  [[nodiscard]] const std::vector<double>& linear() const { return linear_; }
  /// Q[i][j] + Q[j][i], at both places.
  [[nodiscard]] const Matrix<double>& couplings() const { return couplings_; }
  /// Nonzero couplings, each counted from both of its ends.
  [[nodiscard]] std::int64_t nonzeros() const { return nonzeros_; }

  /// The one source of every objective that a user is given.
  [[nodiscard]] double evaluate(const Bits& x) const;

  [[nodiscard]] Bits to_bits(std::span<const std::int8_t> assignment) const;
  [[nodiscard]] Assignment to_assignment(const Bits& x) const;

  // The searches minimise over 0 and 1. In those terms, an objective is
  // zero_objective() + sense() * (sum of cost_linear[i] x[i] + cost_factor() couplings x[i] x[j]).
  [[nodiscard]] double zero_objective() const;
  [[nodiscard]] std::vector<double> cost_linear(Checkpoint& checkpoint) const;
  [[nodiscard]] double cost_factor() const;

  /// What the default search derives from the coefficients, kept from one solve to the next.
  [[nodiscard]] Cache& cache() const { return cache_; }

 private:
  void finish();

  Form form_;
  ProblemOptions options_;
  std::vector<double> linear_;
  Matrix<double> couplings_;
  std::int64_t nonzeros_ = 0;
  mutable Cache cache_;
};

}  // namespace quboswarm
