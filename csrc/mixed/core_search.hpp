// Searches the neighbourhood of the linear relaxation's solution, as RENS does (Berthold, 2014).
// The first core frees the integers that are fractional. Later ones add those with the least
// reduced costs, as in kernel search (Angelelli, Mansini and Speranza, 2010).
//
// Branch and cut does the like only after its presolve and cuts, which on a large model take
// seconds.
#pragma once

#include "mixed/neighbourhood.hpp"

namespace quboswarm {

class CoreSearch {
 public:
  CoreSearch(const MixedFormulation& formulation, LinearAccess& linear)
      : formulation_(formulation), linear_(linear) {}

  /// Solves the relaxation and dives from it, or else solves the next core, with about `most` work
  /// at most. The tangents touch at the `points`.
  NeighbourhoodResult step(std::span<const Solution> points, Work most, Halt& halt);
  [[nodiscard]] bool is_over() const { return has_dived_ && waiting_.empty(); }
  /// Returns the relaxation's bound on the cost.
  [[nodiscard]] double bound() const { return bound_; }

 private:
  /// The cores of one relaxation free ever longer starts of `order`.
  struct Cores {
    /// This is the relaxation's solution, with its integers rounded.
    Solution centre;
    std::vector<std::int32_t> order;
    std::size_t size = 0;
  };

  NeighbourhoodResult dive(std::span<const Solution> points, Work most, Halt& halt);
  [[nodiscard]] Cores cores_around(const LinearAnswer& answer, Solution centre) const;

  const MixedFormulation& formulation_;
  LinearAccess& linear_;
  bool has_dived_ = false;
  /// The last is searched first. One from the dive soon gives a solution, and the root's better
  /// ones.
  std::vector<Cores> waiting_;
  double bound_ = -kInfinity;
};

}  // namespace quboswarm
