#pragma once

#include <span>
#include <string_view>

#include "model/expression.hpp"

namespace enclose::parser::polymath {

struct Function {
  std::string_view name;
  Expression (*apply)(const Expression& argument);
};

[[nodiscard]] std::span<const Function> functions();
/// Null if there is none.
[[nodiscard]] const Function* function_named(std::string_view name);

}  // namespace enclose::parser::polymath
