#include "presolve/reductions.hpp"

#include <algorithm>

#define QS_APPLY(name, function) apply(#name, function);

namespace quboswarm {
namespace {

/// Returns a function that applies one reduction to `problem`.
auto reducer_of(Presolved& problem, History& history, Checkpoint& checkpoint) {
  return [&](std::string_view name, Presolved (*reduce)(Presolved, Checkpoint&)) {
    if (problem.model->is_qubo() || problem.model->permutation() != nullptr) return;
    history.record(name, problem.size(), [&] {
      Presolved next = reduce(problem, checkpoint);
      if (next.model->size() > 0) problem = std::move(next);
      return problem.size();
    });
  };
}

}  // namespace

Presolved reduce_model(Presolved problem, History& history, Checkpoint& checkpoint) {
  const auto apply = reducer_of(problem, history, checkpoint);
  if (problem.model->is_mixed()) {
    QS_MIXED_REDUCTIONS(QS_APPLY)
  } else {
    QS_MODEL_REDUCTIONS(QS_APPLY)
  }
  return problem;
}

Presolved reduce_keeping_an_optimum(Presolved problem, History& history, Checkpoint& checkpoint) {
  const auto apply = reducer_of(problem, history, checkpoint);
  QS_FORMULATION_REDUCTIONS(QS_APPLY)
  return problem;
}

void reduce_graph(SpinGraph& graph, History& history) {
  const auto apply = [&](std::string_view name, void (*reduce)(SpinGraph&)) {
    const auto has_seen_it = [&](const History::Step& step) {
      return step.name == name && step.after.variables == graph.left();
    };
    if (std::ranges::any_of(history.steps, has_seen_it)) return;
    history.record(name, {graph.left()}, [&] {
      reduce(graph);
      return ProblemSize{graph.left()};
    });
  };
  QS_QUBO_REDUCTIONS(QS_APPLY)
}

}  // namespace quboswarm
