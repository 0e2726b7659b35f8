// OpenBLAS, called from our own threads.
#pragma once

#include <cstddef>

namespace quboswarm::cpu {

/// Holds OpenBLAS to one thread while any of these lives, and then restores the caller's count.
class SerialBlas {
 public:
  SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas();
};

/// y (rows x columns) += x (rows x depth) times q (depth x columns). All three
/// are row-major with the same stride.
void add_product(int rows, int columns, int depth, const float* x, const float* q, float* y,
                 std::size_t stride);

}  // namespace quboswarm::cpu
