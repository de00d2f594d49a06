#pragma once

#include <chrono>

namespace enclose {

/// For a process that is about to end: from `start` on, and while an exception unwinds, a large graph that is destroyed
/// leaves its memory to the system. Freeing it node by node takes a sixth of the time that building it did.
void abandon_graphs_from(std::chrono::steady_clock::time_point start);

/// Whether a graph of so many nodes should be abandoned now.
[[nodiscard]] bool should_abandon_graph(std::size_t size);

}  // namespace enclose
