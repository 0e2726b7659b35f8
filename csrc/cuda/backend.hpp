// What the search sees of CUDA. It names no CUDA type, and no_cuda.cpp stands in for it in a
// build without nvcc, so callers need no conditional compilation.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "base/stop.hpp"
#include "flight/backend.hpp"
#include "quboswarm/devices.hpp"

namespace quboswarm::cuda {

/// Why nothing here works in a build without nvcc.
inline constexpr const char* kNotBuilt =
    "not built: install the CUDA toolkit (12 or 13), put nvcc on the PATH, and reinstall quboswarm";

/// Each GPU as "cuda:N", or the one entry "cuda" if none is found. An entry that is unavailable
/// gives the reason and its remedy.
std::vector<Device> devices();

/// Of the driver and the toolkit, for a report.
std::string versions();

/// Lets a check reach every path with a small swarm. A search leaves them as they are.
struct MoverLimits {
  static constexpr std::int64_t kNone = std::numeric_limits<std::int32_t>::max();

  /// The most particles that have a block each, and a lane each.
  std::int64_t particles = kNone;
  std::int64_t lanes = kNone;
  std::int64_t shared_bytes = kNone;
  bool in_registers = true;
  /// The work of one launch.
  Work slice = 5e6;
};

/// The default search's swarm. `landscape` must outlive it. May throw Interrupted.
std::unique_ptr<FlightBackend> make_backend(int gpu, const Landscape& landscape, Stop& stop,
                                            const MoverLimits& limits = {});

}  // namespace quboswarm::cuda
