#include <catch2/catch.hpp>

#include "bnb/structure/symmetry.hpp"
#include "tests/bnb/structure/models.hpp"

namespace enclose {
namespace {

using namespace test;

TEST_CASE("a block of constants that may be undefined claims no point") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 2, {-3, 3});
  const Expression zero = sqrt(Expression(2)) * sqrt(Expression(3)) - sqrt(Expression(6));
  model.minimize(well(x[0], 1) + well(x[1], 2) + log(zero));
  const Minimum minimum = by_structure(model);
  CHECK_FALSE(minimum.proved);
  CHECK(minimum.status == Status::precision_limit);
}

TEST_CASE("blocks that differ only in the limits of a constraint are solved apart") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 6, {0, 9});
  for (std::size_t k = 0; k < x.size(); ++k) model.add_constraint(square(x[k]) >= Expression(k % 2 == 0 ? 1 : 4));
  model.minimize(sum(x));
  const Minimum minimum = by_structure(model);
  CHECK(minimum.status == Status::optimal);
  CHECK(minimum.lower <= 9);
  CHECK(minimum.upper() >= 9);
}

TEST_CASE("the links of a chain, which all look alike, are not ordered") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 200, {-1, 2});
  for (std::size_t k = 1; k < x.size(); ++k) model.add_constraint(x[k] * x[k - 1] <= Expression(1));
  model.minimize(sum(x));
  CHECK(structure::Symmetries::of(model, Problem(model)).empty());
}

}  // namespace
}  // namespace enclose
