#include "model/abandoning.hpp"

#include <atomic>
#include <exception>

namespace enclose {
namespace {

std::atomic<bool> process_is_ending{false};
std::atomic<std::chrono::steady_clock::time_point> abandoning_start;

}  // namespace

void abandon_graphs_from(std::chrono::steady_clock::time_point start) {
  abandoning_start = start;
  process_is_ending = true;
}

bool should_abandon_graph(std::size_t size) {
  constexpr std::size_t large = 20'000;
  return size >= large && process_is_ending &&
         (std::uncaught_exceptions() > 0 || std::chrono::steady_clock::now() >= abandoning_start.load());
}

}  // namespace enclose
