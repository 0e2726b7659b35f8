#pragma once

#include <string>
#include <utility>
#include <vector>

#include "engines.hpp"

namespace quboswarm::bench {

struct MoverRate {
  std::string kernel;
  double rate;
  const char* unit;
  /// 1 if the flight took as long as its counted work says.
  double work_per_time;
};

/// Each with its name.
std::vector<std::pair<const char*, Problem>> timed_problems();

/// One flight of each kernel.
std::vector<MoverRate> time_movers(const Engine& engine, const char* name,
                                   const Landscape& landscape);

}  // namespace quboswarm::bench
