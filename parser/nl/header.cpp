#include "parser/nl/header.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "parser/size_limits.hpp"

namespace enclose::parser::nl {
namespace {

/// The counts of one line, of which `required` must be there. The line is left open, so that errors point at it.
template <std::size_t size>
std::array<std::size_t, size> counts(Input& input, std::size_t required) {
  input.skip_line();
  std::array<std::size_t, size> values{};
  for (std::size_t k = 0; k < size && (k < required || input.has_field()); ++k) values[k] = input.count();
  return values;
}

void read_sizes(Input& input, Header& header) {
  const auto [variables, constraints, objectives, ranges, equations, logical] = counts<6>(input, 3);
  if (std::max({variables, constraints + logical, objectives}) > most::entries) {
    input.fail("the model has more than " + std::to_string(most::entries) +
               " variables or constraints, which is the limit");
  }
  header.variables = variables;
  header.constraints = constraints;
  header.objectives = objectives;
  header.logical_constraints = logical;
}

void read_nonlinear_variables(Input& input, Header& header) {
  const auto [in_constraints, in_objectives, in_both] = counts<3>(input, 3);
  header.nonlinear_in_both = in_both;
  header.nonlinear_in_constraints = in_constraints;
  header.nonlinear_in_objectives = in_objectives;
  if (in_both > std::min(in_constraints, in_objectives) || std::max(in_constraints, in_objectives) > header.variables) {
    input.fail("the counts of nonlinear variables contradict each other or the number of variables");
  }
}

void read_integer_variables(Input& input, Header& header) {
  const auto [binary, integer, in_both, in_constraints, in_objectives] = counts<5>(input, 2);
  header.linear_binary = binary;
  header.linear_integer = integer;
  header.integer_in_both = in_both;
  header.integer_in_constraints = in_constraints;
  header.integer_in_objectives = in_objectives;
  if (in_both > header.nonlinear_in_both ||
      header.nonlinear_in_both + in_constraints > header.nonlinear_in_constraints ||
      header.nonlinear_in_both + in_objectives > header.nonlinear_in_objectives ||
      std::max(header.nonlinear_in_constraints, header.nonlinear_in_objectives) + binary + integer > header.variables) {
    input.fail("the counts of integer variables contradict those of the variables");
  }
}

/// Whether a binary file's byte order differs from this machine's.
bool read_byte_order(Input& input, bool binary) {
  const auto [network_variables, functions, arithmetic] = counts<3>(input, 2);
  constexpr std::size_t unstated = 0;
  constexpr std::size_t big_endian = 2;
  if (binary && arithmetic > big_endian) {
    input.fail("the numbers of this binary file are not IEEE doubles", "write the file as text");
  }
  return arithmetic != unstated && (arithmetic == big_endian) != (std::endian::native == std::endian::big);
}

}  // namespace

bool Header::is_integer(std::size_t variable, std::size_t in_trees) const {
  // Of the variables that are nonlinear only in constraints or only in objectives, the kind with the larger count comes
  // second. AMPL's count for that kind includes the first kind. JuMP's does not, which shows in the trees.
  std::size_t constraints_end = nonlinear_in_constraints;
  std::size_t objectives_end = nonlinear_in_objectives;
  const bool counts_apart =
      defined_variables + logical_constraints == 0 && in_trees + nonlinear_in_both == constraints_end + objectives_end;
  if (counts_apart) (objectives_end > constraints_end ? objectives_end : constraints_end) = in_trees;
  const auto among_last = [&](std::size_t count, std::size_t end) { return variable < end && variable + count >= end; };
  return among_last(integer_in_both, nonlinear_in_both) || among_last(integer_in_constraints, constraints_end) ||
         among_last(integer_in_objectives, objectives_end) || among_last(linear_binary + linear_integer, variables);
}

bool Header::is_binary(std::size_t variable) const {
  return variable + linear_integer < variables && variable + linear_integer + linear_binary >= variables;
}

Header read_header(Input& input) {
  const char form = input.at_end() ? '\0' : input.letter();
  if (form != 'g' && form != 'b') input.fail("this is no .nl file: it does not start with 'g' or 'b'");
  Header header;
  read_sizes(input, header);
  counts<2>(input, 2);  // nonlinear constraints and objectives
  counts<2>(input, 2);  // network constraints, which are read like any other
  read_nonlinear_variables(input, header);
  const bool swapped = read_byte_order(input, form == 'b');
  read_integer_variables(input, header);
  const auto [jacobian, gradients] = counts<2>(input, 2);
  header.jacobian_entries = jacobian;
  header.gradient_entries = gradients;
  input.skip_line();  // and then the lengths of names
  for (const std::size_t count : counts<5>(input, 5)) header.defined_variables += count;
  if (header.defined_variables > most::entries) {
    input.fail("the model has more than " + std::to_string(most::entries) + " defined variables, which is the limit");
  }
  input.skip_line();
  if (form == 'b') input.switch_to_binary(swapped);
  return header;
}

}  // namespace enclose::parser::nl
