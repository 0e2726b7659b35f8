#pragma once

#include "prepare/row_view.hpp"

namespace quboswarm {

/// A packing as a plain model, with the least penalties that lose no optimum: a conflict costs what
/// the lesser of its two bits is worth. A swap of equals then has no wall. The way back drops such
/// bits. No row may need a bit.
Derived soften(const RowView& view, const Conflicts& graph);

}  // namespace quboswarm
