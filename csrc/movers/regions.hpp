// Exact moves over many variables of a sparse landscape at once, by elimination.
#pragma once

#include <span>

#include "flight/flight.hpp"
#include "prepare/landscape.hpp"

namespace quboswarm {

/// Whether it is sparse enough for these moves to span much.
bool has_thin_regions(const Landscape& landscape);

/// Variables that are joined, and that each of at most 32 `others` flips together or not at all,
/// form a region (after Houdayer and Martin, 1999). Makes the best flips of as many as keep to this
/// width.
Work flip_regions(const Landscape& landscape, Candidate& into, std::span<const Bits* const> others,
                  std::size_t width, Random& random, Halt& halt);

}  // namespace quboswarm
