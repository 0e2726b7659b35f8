// Simulated annealing with independent reads, for the Python package's AnnealingSampler.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "flight/chains.hpp"
#include "model/model.hpp"

namespace quboswarm {

struct SampleOptions {
  std::span<const double> betas;
  std::int64_t sweeps_per_beta;
  ChainRules rules;
  std::uint64_t seed;
  /// The number of the first read, so that one series can be made in several calls.
  std::int64_t first_read;
  /// So many of the states are starts. The others start at random.
  std::int64_t given;
  std::optional<std::int64_t> threads;
  std::string device;
  /// Is asked on the calling thread now and then.
  std::function<bool()> cancelled;
};

/// Makes a read for each of `energies`, with n bits in `states`. False if cancelled.
bool sample(const Model& model, const SampleOptions& options, std::span<std::uint8_t> states,
            std::span<double> energies);

}  // namespace quboswarm
