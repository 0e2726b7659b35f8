// This table lists solve's scalar options. C++ checks ranges against it, and the command line makes
// its flags and help from it. The defaults are the initialisers of `Options`.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

#include "quboswarm/solve.hpp"

namespace quboswarm {

struct OptionSpec {
  static constexpr double kAny = std::numeric_limits<double>::infinity();
  std::string_view name;
  std::string_view help;
  double low = -kAny;
  double high = kAny;
};

/// Calls visit(spec, field) for each option of `options`, which may be const.
template <class AnyOptions, class Visit>
void for_each_option(AnyOptions& options, Visit&& visit) {
  using Spec = OptionSpec;
  visit(Spec{"method", "the default search, the paper's, or one of the search's heuristics"},
        options.method);
  visit(Spec{"time_limit", "seconds for presolve and search; reading a file is not counted", 0},
        options.time_limit);
  visit(Spec{"target", "stop at this objective or better"}, options.target);
  visit(Spec{"iterations", "stop after this much work; with a seed, the answer repeats", 1},
        options.iterations);
  visit(Spec{"particles", "tasks under way at once; for mopso, the size of the swarm", 1, 2e9},
        options.particles);
  visit(Spec{"seed", "from 0 to 2**64-1; one is drawn and reported if none is given"},
        options.seed);
  visit(Spec{"solutions", "keep this many of the best distinct solutions", 1, 2e9},
        options.solutions);
  visit(Spec{"threads", "all the cores that this process may use, if not given", 1, 4096},
        options.threads);
  visit(Spec{"device", "auto, cpu, cuda, or cuda:N"}, options.device);
  visit(Spec{"gap",
             "work on the bound until it is within this share of the objective; 0 asks for a proof",
             0},
        options.gap);
}

/// Checks ranges. Throws std::invalid_argument, naming the option.
void check(const Options& options);

std::uint64_t seed_or_draw(std::optional<std::uint64_t> seed);

}  // namespace quboswarm
