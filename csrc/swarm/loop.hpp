#pragma once

#include "prepare/views.hpp"
#include "run/run.hpp"
#include "swarm/budget.hpp"

namespace quboswarm {

/// Plans and takes turns until the budget is spent or the run is stopped. What they find is offered
/// to the run, in the user's variables.
void take_turns(Run& run, const Views& views, const Budget& budget);

}  // namespace quboswarm
