#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace quboswarm {

class Model;

/// A value for each variable: 0 or 1, or -1 or 1 for an Ising problem.
using Assignment = std::vector<std::int8_t>;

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

  [[nodiscard]] std::int64_t size() const;
  [[nodiscard]] double evaluate(std::span<const std::int8_t> x) const;

  // For the library's own use: Model is not part of the API.
  explicit Problem(std::shared_ptr<const Model> model) : model_(std::move(model)) {}
  [[nodiscard]] const Model& model() const { return *model_; }

 private:
  std::shared_ptr<const Model> model_;
};

}  // namespace quboswarm
