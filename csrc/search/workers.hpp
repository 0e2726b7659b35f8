#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "worker/heuristic.hpp"
#include "worker/stage.hpp"

namespace quboswarm {

struct HeuristicKind {
  std::string_view name;
  /// Options::method may name such a heuristic, to run it alone. A GPU runs only these.
  bool is_method;
  /// Returns null if the heuristic applies to none of the formulations.
  std::unique_ptr<Heuristic> (*make)(const Setup& setup);
};

struct StageKind {
  enum class Scope : std::uint8_t {
    /// It runs in the default search of a model that is not mixed.
    kIntegers,
    /// It runs on such a model beside a single heuristic too.
    kAnyMethod,
    /// It runs in the default search of a mixed model too.
    kAnyModel
  };

  std::string_view name;
  /// This is kReduction, kHeuristic or kExactMethod.
  std::string_view category;
  Scope scope;
  /// Returns null if the stage does not apply to the problem.
  std::unique_ptr<Stage> (*make)(const StageSetup& setup);
};

std::span<const HeuristicKind> heuristic_table();
std::span<const StageKind> stage_table();

}  // namespace quboswarm
