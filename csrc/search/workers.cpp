// Each worker has one line here, and one file NAME.cpp that defines make_NAME.
#include "search/workers.hpp"

#include <array>

// The flag says whether Options::method may name the heuristic.
#define QS_HEURISTICS(LINE) \
  LINE(tabu, true)          \
  LINE(anneal, true)        \
  LINE(bifurcation, true)   \
  LINE(weighting, false)    \
  LINE(exchange, false)     \
  LINE(chain, false)        \
  LINE(cover, false)        \
  LINE(meet, false)         \
  LINE(swap, false)         \
  LINE(route, false)        \
  LINE(displace, false)     \
  LINE(multilevel, false)   \
  LINE(lns, false)          \
  LINE(reoptimise, false)   \
  LINE(coordinate, false)   \
  LINE(highs_lns, false)

// A stage has a category and a scope. Their order matters; see Search::first_in_line().
#define QS_STAGES(LINE)                                  \
  LINE(separable, kExactMethod, kAnyMethod)              \
  LINE(enumeration, kExactMethod, kIntegers)             \
  LINE(constrained_enumeration, kExactMethod, kIntegers) \
  LINE(domain_splitting, kExactMethod, kIntegers)        \
  LINE(trivial_bound, kExactMethod, kAnyModel)           \
  LINE(parities, kExactMethod, kIntegers)                \
  LINE(greedy, kHeuristic, kAnyMethod)                   \
  LINE(construction, kHeuristic, kIntegers)              \
  LINE(penalty_detection, kReduction, kIntegers)         \
  LINE(qubo_presolve, kReduction, kIntegers)             \
  LINE(ray, kExactMethod, kAnyModel)                     \
  LINE(highs, kExactMethod, kAnyModel)                   \
  LINE(semidefinite, kExactMethod, kAnyMethod)

namespace quboswarm {

#define QS_DECLARE_HEURISTIC(name, ...) std::unique_ptr<Heuristic> make_##name(const Setup& setup);
#define QS_DECLARE_STAGE(name, ...) std::unique_ptr<Stage> make_##name(const StageSetup& setup);
#define QS_KIND(name, ...) {#name, __VA_ARGS__, make_##name},
QS_HEURISTICS(QS_DECLARE_HEURISTIC)
QS_STAGES(QS_DECLARE_STAGE)

std::span<const HeuristicKind> heuristic_table() {
  static constexpr auto kTable = std::to_array<HeuristicKind>({QS_HEURISTICS(QS_KIND)});
  return kTable;
}

std::span<const StageKind> stage_table() {
  using enum StageKind::Scope;
  static constexpr auto kTable = std::to_array<StageKind>({QS_STAGES(QS_KIND)});
  return kTable;
}

}  // namespace quboswarm
