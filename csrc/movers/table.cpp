#include "movers/table.hpp"

#include <algorithm>
#include <array>

// A line for each mover: its name, and whether it is a method. NAME.cpp defines make_NAME.
#define QS_MOVERS(LINE)   \
  LINE(tabu, true)        \
  LINE(anneal, true)      \
  LINE(bifurcation, true) \
  LINE(weighting, false)  \
  LINE(exchange, false)   \
  LINE(meet, false)       \
  LINE(swap, false)       \
  LINE(route, false)      \
  LINE(displace, false)   \
  LINE(multilevel, false)

namespace quboswarm {

#define QS_DECLARE(name, is_method) std::unique_ptr<Mover> make_##name(const Kit& kit);
QS_MOVERS(QS_DECLARE)

std::span<const MoverKind> mover_table() {
#define QS_KIND(name, is_method) MoverKind{#name, is_method, make_##name},
  static constexpr std::array kTable{QS_MOVERS(QS_KIND)};
  return kTable;
}

std::unique_ptr<Mover> make_mover(std::string_view name, const Kit& kit) {
  return std::ranges::find(mover_table(), name, &MoverKind::name)->make(kit);
}

}  // namespace quboswarm
