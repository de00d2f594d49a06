#pragma once

#include <string>

#include "bnb/result.hpp"
#include "tests/soundness/generator/case.hpp"

namespace enclose::soundness {

inline constexpr const char* no_witness = "a proved box holds no solution";

struct Verdict {
  /// What the engine got wrong; empty if nothing.
  std::string fault;
  /// False if MPFR cannot tell that the formulas are defined at the planted point. The case is then not solved.
  bool is_valid = false;
  Status status = Status::complete;
  std::size_t proved_boxes = 0;
  std::size_t witnessed_boxes = 0;
  std::string answer;  ///< the result in a few lines, if there is a fault
};

/// Solves a case and holds the result against MPFR.
[[nodiscard]] Verdict judge(const Case& stated);

/// A smaller case with the same fault.
[[nodiscard]] Case shrink(Case failing, const std::string& fault);

}  // namespace enclose::soundness
