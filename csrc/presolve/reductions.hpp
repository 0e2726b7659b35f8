// Each reduction has one line here, and one file that defines its function. They run in this order.
#pragma once

#include "model/postsolve.hpp"
#include "presolve/qubo/spin_graph.hpp"

// These run before the choice of the heuristics' formulations, as they may leave a mixed model with
// only integers. They keep an optimum.
#define QS_FORMULATION_REDUCTIONS(LINE) LINE(linearised, recover_products)

// These take a problem that comes from restrict_to(), and keep every feasible objective.
#define QS_MODEL_REDUCTIONS(LINE) \
  LINE(slack, absorb_slack)       \
  LINE(clauses, gather_clauses)

// These run on a mixed model, before the choice of its formulations, as it may then be mixed no
// more.
#define QS_MIXED_REDUCTIONS(LINE) LINE(singletons, substitute_singletons)

// These shrink a QUBO, and keep an optimum. One is repeated only if the graph has shrunk since.
#define QS_QUBO_REDUCTIONS(LINE)       \
  LINE(local_rules, apply_local_rules) \
  LINE(roof_dual, apply_roof_dual)     \
  LINE(local_rules, apply_local_rules) \
  LINE(components, solve_components)   \
  LINE(roof_dual, apply_roof_dual)

namespace quboswarm {

#define QS_DECLARE_FOR_MODEL(name, apply) \
  Presolved apply(Presolved problem, Checkpoint& checkpoint);
#define QS_DECLARE_FOR_QUBO(name, apply) void apply(SpinGraph& graph);
QS_FORMULATION_REDUCTIONS(QS_DECLARE_FOR_MODEL)
QS_MODEL_REDUCTIONS(QS_DECLARE_FOR_MODEL)
QS_MIXED_REDUCTIONS(QS_DECLARE_FOR_MODEL)
QS_QUBO_REDUCTIONS(QS_DECLARE_FOR_QUBO)  // NOLINT(readability-redundant-declaration)

/// Applies the reductions of a model or of a mixed one, except any that would leave no variable to
/// search.
Presolved reduce_model(Presolved problem, History& history, Checkpoint& checkpoint);
/// Applies those that keep only an optimum, and so can't serve the k best.
Presolved reduce_keeping_an_optimum(Presolved problem, History& history, Checkpoint& checkpoint);
void reduce_graph(SpinGraph& graph, History& history);

}  // namespace quboswarm
