// How each kernel is set for a flight: tenure, temperatures and time step.
#pragma once

#include <cstdint>

#include "core/mover_backend.hpp"
#include "core/random.hpp"
#include "search/turn.hpp"

namespace quboswarm {

/// Settings vary from flight to flight, around those that the problem's scales suggest. A flight
/// from `start` stays near it.
Flight plan_flight(const Landscape& landscape, Mover kernel, std::int64_t steps, const Bits* start,
                   Random& random);

/// Into how many flights a turn's `steps` are best split.
double count_flights(const Landscape& landscape, const Turn& turn, double steps, Random& random);

/// The fewest steps that are worth a flight.
double shortest_flight(const Landscape& landscape, Mover kernel);

}  // namespace quboswarm
