// Compiler vectors of the native width. This is the only file that tells instruction sets apart.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/portable.hpp"

namespace quboswarm::cpu::QS_ISA {

#if defined(__AVX512BW__)
inline constexpr int kVectorBytes = 64;
#elif defined(__AVX2__)
inline constexpr int kVectorBytes = 32;
#else
inline constexpr int kVectorBytes = 16;
#endif

template <class T>
inline constexpr int kLanes = kVectorBytes / sizeof(T);

template <class T, int Lanes>
struct VectorOf {
  using Type [[gnu::vector_size(Lanes * sizeof(T))]] = T;
};

template <class T, int Lanes = kLanes<T>>
using Vector = typename VectorOf<T, Lanes>::Type;

template <class T, int Lanes = kLanes<T>>
QS_SHARED Vector<T, Lanes> load(const T* from) {
  Vector<T, Lanes> vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class T, class V>
QS_SHARED void store(T* to, V vector) {
  std::memcpy(to, &vector, sizeof vector);
}

/// 0, 1, 2, ...
template <class T>
QS_SHARED Vector<T> lane_numbers() {
  Vector<T> numbers{};
  for (int lane = 0; lane < kLanes<T>; ++lane) numbers[lane] = static_cast<T>(lane);
  return numbers;
}

/// Combines the two halves of a vector until one lane is left.
template <class T, int Lanes = kLanes<T>, class Combine>
QS_SHARED T fold(Vector<T, Lanes> vector, Combine combine) {
  if constexpr (Lanes == 2) {
    return combine(T{vector[0]}, T{vector[1]});
  } else {
    struct Halves {
      Vector<T, Lanes / 2> low, high;
    };
    const auto halves = from_bits<Halves>(vector);
    return fold<T, Lanes / 2>(combine(halves.low, halves.high), combine);
  }
}

QS_SHARED float sum_lanes(Vector<float> vector) {
  return fold<float>(vector, [](auto a, auto b) { return a + b; });
}

}  // namespace quboswarm::cpu::QS_ISA
