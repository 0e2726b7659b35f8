// A formulation is the user's problem in a form that some heuristics can search, with its postsolve
// stack. A model keeps each result from one solve to the next, and each may throw Interrupted.
#pragma once

#include <memory>

#include "base/stop.hpp"
#include "constrained/formulation.hpp"
#include "mixed/formulation.hpp"
#include "presolve/penalties/detection.hpp"
#include "presolve/qubo/reduce.hpp"
#include "qubo/formulation.hpp"
#include "worker/heuristic.hpp"

namespace quboswarm {

/// Propagates the bounds, unless the model is known to be `infeasible`.
std::shared_ptr<const Propagated> propagate_bounds(const Model& model, Stop& stop,
                                                   bool infeasible = false);

/// For the k best, no reduction may lose a feasible objective.
Formulations formulate(const Propagated& problem, Stop& stop, bool for_k_best = false);
/// The problem need not be mixed.
std::shared_ptr<const MixedFormulation> mixed_formulation(const Propagated& problem, Stop& stop);

// The rest need a plain model.

/// This is what a sample of the couplings promises.
struct Sample {
  bool has_penalties;
  bool shrinks;
};
Sample sample_of(const Propagated& problem);

/// Returns null if the matrix holds no penalties.
std::shared_ptr<const DetectedPenalties> penalties_of(const Propagated& problem, Stop& stop);
/// Returns the formulation under those constraints, which must be there, and a QUBO.
Formulations formulate_penalties(const Propagated& problem, Stop& stop);

std::shared_ptr<const Reduced> reduced_from(const Propagated& problem, Stop& stop);
/// Some variable must be left.
Formulations formulate_reduced(const Propagated& problem, Stop& stop);

}  // namespace quboswarm
