#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <string>

#include "engines.hpp"

namespace quboswarm::bench {

/// Counts the comparisons of each kernel with its reference.
class Checks {
 public:
  struct Tally {
    std::int64_t passed = 0;
    std::int64_t failed = 0;
    std::string first_failure;
  };

  /// Names the case that the next failure belongs to.
  void describe(std::string description) { case_ = std::move(description); }

  void expect(const std::string& kernel, bool holds) {
    Tally& tally = tallies_[kernel];
    ++(holds ? tally.passed : tally.failed);
    if (!holds && tally.first_failure.empty()) tally.first_failure = case_;
  }

  /// Written so that a NaN is not near anything.
  static bool near(double value, double reference, double tolerance) {
    return std::abs(value - reference) <= tolerance;
  }

  [[nodiscard]] const std::map<std::string, Tally>& tallies() const { return tallies_; }
  [[nodiscard]] std::int64_t failed() const {
    std::int64_t count = 0;
    for (const auto& [kernel, tally] : tallies_) count += tally.failed;
    return count;
  }

 private:
  std::string case_;
  std::map<std::string, Tally> tallies_;
};

/// Follows a swarm on a random problem for a few iterations, and checks each kernel's output
/// against plain loops over that kernel's input.
void verify_mopso(const Engine& engine, SwarmShape shape, double density, Checks& checks);

inline constexpr std::size_t kArithmetics = std::variant_size_v<AnyCoefficients>;

struct MoverCase {
  std::int32_t n;
  /// On average; n - 1 or more couples every pair.
  std::int32_t degree;
  /// An index into AnyCoefficients.
  std::size_t arithmetic;
  /// The length of the longest tabu flights.
  std::int32_t flips = 0;
  bool tabu_only = false;
  /// Only the longest flight of each kernel.
  bool brief = false;
  /// This has a pack and a part-filled warp.
  cuda::MoverLimits limits{.particles = 19, .lanes = 97};
};

/// Has a GPU treat it as it does a huge problem: in global memory, and with each sweep split among
/// several launches.
inline MoverCase cramped(MoverCase shape) {
  shape.limits.shared_bytes = 0;
  shape.limits.in_registers = false;
  shape.limits.slice = 8.0 * shape.n;
  return shape;
}

/// With whole coefficients.
Problem random_problem(const MoverCase& shape, std::uint64_t seed);

/// Flies tabu, annealing and bifurcation on a random problem, against plain loops.
void verify_movers(const Engine& engine, const MoverCase& shape, std::uint64_t seed,
                   Checks& checks);

/// Makes independent reads of a random problem, against plain loops.
void verify_reads(const Engine& engine, const MoverCase& shape, std::uint64_t seed, Checks& checks);

}  // namespace quboswarm::bench
