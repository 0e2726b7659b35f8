#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace quboswarm::bench {

struct Arguments {
  std::vector<std::string> instances;
  std::vector<std::int64_t> particles;
  std::int64_t iterations;
  std::uint64_t seed;
  bool csv;
};

void paper(const Arguments& arguments);
void kernels(const Arguments& arguments);
/// Returns whether every check passed.
bool verify(const Arguments& arguments);

}  // namespace quboswarm::bench
