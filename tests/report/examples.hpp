#pragma once

#include "bnb/result.hpp"

namespace enclose::test {

inline Result optimum(Status status, Interval objective) {
  return {.status = status,
          .goal = Goal::minimize,
          .objective = objective,
          .estimate = 17.01402,
          .variable_names = {"x", "y"},
          .solutions = {{.proof = Proof::exists, .variables = {1.0, {4.7429996, 4.7429997}}}}};
}

/// One solution for each proof, at x = 1, 2, ...
inline Result roots(Status status, const std::vector<Proof>& proofs) {
  Result result{.status = status, .variable_names = {"x"}, .derived_names = {"half"}, .residual_names = {"f(x)"}};
  for (const Proof proof : proofs) {
    const auto x = static_cast<double>(result.solutions.size() + 1);
    result.solutions.push_back({proof, {x}, {x / 2}, {{-0x1p-52, 0x1p-53}}});
  }
  return result;
}

}  // namespace enclose::test
