#pragma once

#include "bnb/prove/existence.hpp"

namespace enclose {

/// The topological degree of a square system on a box, for every value of the parameters in the box. If it is not zero,
/// the box holds a root. Nothing if an equation may be discontinuous in the box, if a root may lie on its boundary, or
/// after about `most_work` in the unit of Tape::work(). Requires a live RoundUpward.
///
/// Theorem: let f have no root on a cycle, and cut the cycle into cells on each of which one component keeps its sign.
/// Then f points along the first axis only within the cells where f1 > 0, so its winding number is that of (f2, ...,
/// fn) on the boundary of those cells. With no component left, it is the number of cells, counted with their
/// orientations.
[[nodiscard]] std::optional<int> topological_degree(const Problem& problem, const Subsystem& system, const Box& box,
                                                    std::uint64_t most_work);

}  // namespace enclose
