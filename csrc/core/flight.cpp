#include "core/flight.hpp"

#include <array>

#include "core/stop.hpp"

namespace quboswarm {

std::string_view name_of(Mover mover) {
  constexpr std::array kNames{"tabu", "anneal", "bifurcation", "follow", "feasible"};
  return kNames[static_cast<std::size_t>(mover)];
}

bool Halt::requested() noexcept {
  return turn_ > last_turn_.load(std::memory_order_relaxed) || stop_.requested();
}

}  // namespace quboswarm
