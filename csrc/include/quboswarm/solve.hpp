#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "quboswarm/pareto.hpp"
#include "quboswarm/problem.hpp"

namespace quboswarm {

enum class Status : std::uint8_t {
  optimal,
  target,
  time_limit,
  iterations,
  converged,
  stopped,
  infeasible
};

std::string_view to_string(Status status);

struct Progress {
  double objective;  ///< The best so far, or infinitely bad while none is feasible.
  double seconds;
  std::int64_t iterations;
};

/// The manual's page on using quboswarm gives each option's meaning and range.
struct Options {
  std::string method = "swarm";
  std::optional<double> time_limit{};
  std::optional<double> target{};
  std::optional<std::int64_t> iterations{};
  std::optional<std::int64_t> particles{};
  std::optional<std::uint64_t> seed{};
  std::int64_t solutions = 1;
  std::vector<Assignment> initial{};
  std::optional<std::int64_t> threads{};
  std::string device = "auto";
  /// Runs on the calling thread after improvements, and about every 25 ms. True stops the search.
  std::function<bool(const Progress&)> callback{};
  /// Asked on the calling thread about every 25 ms, from the start. True stops the search.
  std::function<bool()> cancelled{};
  /// Further starts, whose values need not fit `initial`.
  std::vector<Values> initial_values{};
  /// These variables keep these values.
  std::vector<std::pair<std::int64_t, std::int64_t>> fixed{};
};

struct Improvement {
  double seconds;
  double objective;
};

struct Result {
  /// This and `solutions` are empty if the bounds allow a value that does not fit: see `values`.
  Assignment x;
  double objective = 0;
  std::vector<Assignment> solutions;  ///< Distinct, best first.
  std::vector<double> objectives;
  Status status = Status::stopped;
  double seconds = 0;
  std::vector<Improvement> trace;
  std::uint64_t seed = 0;
  std::int64_t iterations = 0;
  std::string method;
  std::string device;
  std::string structure;               ///< Constraints that the search read from the matrix.
  std::optional<Front> front;          ///< For the method "mopso".
  std::vector<std::string> warnings;   ///< The library prints nothing itself.
  Values values;                       ///< `x`, for any problem.
  std::vector<Values> wide_solutions;  ///< In place of `solutions`, where that is empty.
  bool feasible = true;
  std::vector<Violation> violations;
  /// How many constraints of `structure` the answer breaks. Their penalty may be too small.
  std::int64_t broken_penalties = 0;
  /// No objective is better, if such a value was proven.
  std::optional<double> bound;
  /// How many variables were left to search, if the problem shrank.
  std::optional<std::int64_t> reduced_to;
};

/// Throws std::invalid_argument for a bad option, and std::runtime_error for a device that
/// can't be used. Any number of threads may call it at once.
Result solve(const Problem& problem, const Options& options = {});

}  // namespace quboswarm
