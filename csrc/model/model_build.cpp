// Checks a user's matrix, and brings it into the one storage that its density calls for. So a
// seed gives the same answer however the problem was handed in.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/exact_sum.hpp"
#include "base/text.hpp"
#include "model/model.hpp"

namespace quboswarm {
namespace {

std::int32_t checked_size(std::int64_t n) {
  if (n < 0) refuse("the number of variables must not be negative, not ", n);
  constexpr double kBytesPerVariable = 64;  // with the smallest search
  require_memory(static_cast<double>(n) * kBytesPerVariable,
                 text("a problem of ", n, " variables"));
  if (n > Model::kMaxVariables) refuse("at most ", Model::kMaxVariables, " variables fit, not ", n);
  return static_cast<std::int32_t>(n);
}

void check_finite(const Entry& entry) {
  if (!std::isfinite(entry.value)) {
    refuse("entry (", entry.row, ", ", entry.column, ") is ",
           std::isnan(entry.value) ? "NaN" : "infinite", "; coefficients must be finite");
  }
}

/// Q + Q', in tiles, so that reading down the columns stays in cache.
Matrix<double> add_transpose(std::int32_t n, const double* q) {
  constexpr std::size_t kTile = 32;
  const auto size = static_cast<std::size_t>(n);
  Matrix<double> sum;
  sum.n = n;
  sum.stride = size;
  sum.values.resize(size * size);
  for (std::size_t top = 0; top < size; top += kTile) {
    for (std::size_t left = 0; left < size; left += kTile) {
      const std::size_t right = std::min(left + kTile, size);
      for (std::size_t i = top; i < std::min(top + kTile, size); ++i) {
        double* const row = &sum.values[i * size];
        for (std::size_t j = left; j < right; ++j) row[j] = q[i * size + j] + q[j * size + i];
      }
    }
  }
  for (std::size_t i = 0; i < size; ++i) sum.values[i * size + i] = 0;
  return sum;
}

/// Sorts each row, adds its repeated entries and drops its zeros.
void tidy_rows(Matrix<double>& matrix) {
  std::vector<std::pair<std::int32_t, double>> row;
  std::int64_t kept = 0;
  for (std::int32_t i = 0; i < matrix.n; ++i) {
    row.clear();
    matrix.for_row(i, [&](std::int32_t j, double value) { row.emplace_back(j, value); });
    // By value too, so that both ends of a coupling add its parts in the same order.
    if (!std::ranges::is_sorted(row)) std::ranges::sort(row);
    matrix.starts[i] = kept;
    for (std::size_t k = 0; k < row.size();) {
      const std::int32_t column = row[k].first;
      double sum = 0;
      for (; k < row.size() && row[k].first == column; ++k) sum += row[k].second;
      if (sum == 0) continue;
      matrix.columns[kept] = column;
      matrix.values[kept++] = sum;
    }
  }
  matrix.starts[matrix.n] = kept;
  matrix.columns.resize(kept);
  matrix.values.resize(kept);
}

}  // namespace

Model::Model(Form form, std::int64_t n, std::span<const double> matrix, ProblemOptions options)
    : form_(form), options_(options), linear_(checked_size(n)) {
  if (std::cmp_not_equal(matrix.size(), n * n)) {
    refuse("a dense matrix of ", n, " variables has ", n * n, " entries, not ", matrix.size());
  }
  require_memory(16.0 * static_cast<double>(n * n), text("a dense problem of ", n, " variables"));
  couplings_ = add_transpose(static_cast<std::int32_t>(n), matrix.data());
  for (std::int64_t i = 0; i < n; ++i) linear_[i] = matrix[i * n + i];
  try {
    finish();
  } catch (const std::invalid_argument&) {
    // Only a bad matrix pays for finding the entry to blame.
    for (std::int64_t k = 0; k < n * n; ++k) check_finite({k / n, k % n, matrix[k]});
    throw;
  }
}

Model::Model(Form form, std::int64_t n, const Entries& entries, ProblemOptions options)
    : form_(form), options_(options), linear_(checked_size(n)) {
  constexpr double kBytesPerEntry = 24;
  require_memory(kBytesPerEntry * static_cast<double>(entries.count),
                 text("a problem of ", entries.count, " entries"));
  couplings_.n = static_cast<std::int32_t>(n);
  auto& starts = couplings_.starts;
  starts.assign(n + 1, 0);
  for (std::int64_t k = 0; k < entries.count; ++k) {
    const Entry entry = entries.at(k);
    if (std::min(entry.row, entry.column) < 0 || std::max(entry.row, entry.column) >= n) {
      refuse("entry (", entry.row, ", ", entry.column, ") is outside a problem of ", n,
             " variables");
    }
    check_finite(entry);
    if (entry.row == entry.column) {
      linear_[entry.row] += entry.value;
    } else {
      ++starts[entry.row + 1];
      ++starts[entry.column + 1];
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  couplings_.columns.resize(starts.back());
  couplings_.values.resize(starts.back());
  Buffer<std::int64_t> next = starts;
  // Places are taken for a whole batch before any is written. A write to a place that is still
  // on its way from memory would hold up the reads after it.
  constexpr std::int64_t kBatch = 1024;
  std::vector<Entry> batch;
  for (std::int64_t first = 0; first < entries.count; first += kBatch) {
    batch.clear();
    for (std::int64_t k = first; k < std::min(first + kBatch, entries.count); ++k) {
      const auto [i, j, value] = entries.at(k);
      if (i != j) batch.insert(batch.end(), {{i, j, value}, {j, i, value}});
    }
    for (Entry& entry : batch) entry.row = next[entry.row]++;
    for (const auto [place, column, value] : batch) {
      couplings_.columns[place] = static_cast<std::int32_t>(column);
      couplings_.values[place] = value;
    }
  }
  tidy_rows(couplings_);
  finish();
}

Model::Model(Form form, Matrix<double> couplings, std::vector<double> diagonal,
             ProblemOptions options)
    : form_(form),
      options_(options),
      linear_(std::move(diagonal)),
      couplings_(std::move(couplings)) {
  finish();
}

void Model::finish() {
  if (!std::isfinite(offset())) refuse("the offset must be finite, not ", offset());
  double total = std::abs(offset());
  for (const double value : linear_) total += std::abs(value);
  double couplings = 0;
  double nonzeros = 0;
  const double* const values = couplings_.values.data();
  const std::size_t count = couplings_.values.size();
#pragma omp simd reduction(+ : couplings, nonzeros)
  for (std::size_t k = 0; k < count; ++k) {
    couplings += 0.5 * std::abs(values[k]);
    nonzeros += values[k] != 0 ? 1.0 : 0.0;
  }
  // Rewriting spins as bits makes a sum up to eight times as large, and a cut four times.
  const double growth = form_ == Form::binary ? 1 : 8;
  if (!std::isfinite(growth * (total + couplings))) {
    refuse("the sum of the coefficients overflows float64; scale them down");
  }
  magnitude_ = total + couplings;
  sums_bits_ = magnitude_ < kLargestWhole;
  domains_ = Domains(size(), form_ == Form::spin);
  if (form_ == Form::cut) std::ranges::fill(linear_, 0.0);
  nonzeros_ = static_cast<std::int64_t>(nonzeros);

  const bool dense = nonzeros_ > 0 && 4 * nonzeros_ >= std::int64_t{size()} * size();
  if (dense != couplings_.dense()) {
    couplings_ = convert<double>(couplings_, dense ? size() : 0, nonzeros_,
                                 [](std::int32_t, std::int32_t, double value) { return value; });
  }
}

}  // namespace quboswarm
