#pragma once

#include <string>
#include <vector>

namespace quboswarm {

struct Device {
  std::string name;  ///< What Options::device takes: "cpu", "cuda:0", ...
  bool available = false;
  std::string description;  ///< The hardware, or why it can't be used and the remedy.
};

/// What can run here, and why the rest can't.
std::vector<Device> devices();

}  // namespace quboswarm
