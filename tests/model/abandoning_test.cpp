#include "model/abandoning.hpp"

#include <catch2/catch.hpp>

namespace enclose {
namespace {

TEST_CASE("only large graphs are abandoned, from the start that was set or while an exception unwinds") {
  using std::chrono::steady_clock;
  constexpr std::size_t large = 1'000'000;
  struct Observer {
    ~Observer() { *abandons = should_abandon_graph(large); }
    bool* abandons;
  };
  const auto abandons_while_unwinding = [] {
    bool abandons = false;
    try {
      const Observer observer{&abandons};
      throw std::runtime_error("unwinding");
    } catch (const std::runtime_error&) {
      return abandons;
    }
  };
  CHECK_FALSE(should_abandon_graph(large));
  CHECK_FALSE(abandons_while_unwinding());

  abandon_graphs_from(steady_clock::now());
  CHECK(should_abandon_graph(large));
  CHECK_FALSE(should_abandon_graph(100));

  abandon_graphs_from(steady_clock::time_point::max());
  CHECK_FALSE(should_abandon_graph(large));
  CHECK(abandons_while_unwinding());
}

}  // namespace
}  // namespace enclose
