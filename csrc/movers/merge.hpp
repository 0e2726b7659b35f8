#pragma once

#include "flight/backend.hpp"
#include "prepare/landscape.hpp"

namespace quboswarm {

/// Whether merging is likely to find pieces at all.
bool merges_well(const Landscape& landscape);

/// The variables in which two solutions differ fall into connected pieces, which do not interact.
/// Gives `into` each piece in which `from` is no worse, so that it ends no worse than either.
Work merge(const Landscape& landscape, Candidate& into, const Bits& from, Halt& halt);

}  // namespace quboswarm
