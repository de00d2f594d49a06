#pragma once

#include <cstddef>

/// What the readers refuse to go beyond, so that no input overflows the stack or exhausts the memory.
/// docs/languages.md states these numbers.
namespace enclose::parser::most {

inline constexpr std::size_t file_bytes = std::size_t{64} << 20;
inline constexpr std::size_t tokens = 8'000'000;
/// Brackets, signs, conditionals and loops within one another.
inline constexpr std::size_t nesting = 500;
/// Operations within one another, counted through function calls.
inline constexpr std::size_t operation_depth = 5 * nesting;
/// Of a vector or a matrix; also the number of variables, of constraints and of the rows of a table.
inline constexpr std::size_t entries = 1'000'000;
/// Operations carried out while loops, sums, functions and tables are expanded.
inline constexpr std::size_t expansion_steps = 20'000'000;
inline constexpr std::size_t graph_nodes = 2'500'000;
/// Errors listed, and likewise warnings.
inline constexpr std::size_t diagnostics = 200;

}  // namespace enclose::parser::most
