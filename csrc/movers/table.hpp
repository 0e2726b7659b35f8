#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "movers/mover.hpp"

namespace quboswarm {

struct MoverKind {
  std::string_view name;
  /// Whether Options::method may name it, to run it alone. A GPU runs only these.
  bool is_method;
  /// Null if it suits none of the views.
  std::unique_ptr<Mover> (*make)(const Kit& kit);
};

std::span<const MoverKind> mover_table();

/// For a mover that works through another, which must be in the table.
std::unique_ptr<Mover> make_mover(std::string_view name, const Kit& kit);

}  // namespace quboswarm
