#include <algorithm>
#include <catch2/catch.hpp>

#include "model/model.hpp"
#include "tests/soundness/generator/formula.hpp"

namespace enclose::soundness {

TEST_CASE("the oracle has an operation for every element") {
  Model model;
  const Expression x = model.add_variable("x");
  const Expression y = model.add_variable("y");
  std::vector<NodeId> roots;
  for (const Operation& operation : operations()) roots.push_back(operation.build(x, y).node_in(*model.graph));
  const std::vector<NodeId> nodes = model.graph->cone(roots);
  for (const UnaryRules* rules : element::all_unary) {
    // These have no function in model/expression.hpp: presolve finds them.
    if (rules == &element::quadratic || rules == &element::x_log_x || rules == &element::xlog) continue;
    CAPTURE(rules->name);
    CHECK(std::ranges::any_of(nodes, [&](NodeId id) { return (*model.graph)[id].unary == rules; }));
  }
  for (const BinaryRules* rules : element::all_binary) {
    CAPTURE(rules->name);
    CHECK(std::ranges::any_of(nodes, [&](NodeId id) { return (*model.graph)[id].binary == rules; }));
  }
}

}  // namespace enclose::soundness
