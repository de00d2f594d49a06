#pragma once

#include "model/presolve/linear_form.hpp"
#include "model/presolve/node_ranges.hpp"

// Each of these builds a node that has the value and the domain of the expression asked for wherever the variables
// are within their bounds, in a form whose range is sharper.

namespace enclose {

/// Gathers the terms P ln A with equal A, after splitting logarithms of positive quotients, and finds A ln A.
NodeId collect_logarithms(Graph& graph, NodeRanges& ranges, NodeId sum);

/// Writes a small semidefinite quadratic form as a sum of squares, if it is singular or its variables range widely.
NodeId complete_squares(Graph& graph, NodeRanges& ranges, NodeId sum);

/// Turns a u^2 + b u into one element, and writes a polynomial in a u of huge range in Horner's form.
NodeId collect_powers(Graph& graph, NodeRanges& ranges, NodeId sum);

/// Finds u ln u and (a u + b)(c u + d), and merges the powers of one positive base.
NodeId sharp_product(Graph& graph, NodeRanges& ranges, std::vector<NodeId> factors);

/// Finds (a u + b) / (c u + d), turns (a / b) / c into a / (b c), and cancels positive factors.
NodeId sharp_quotient(Graph& graph, NodeRanges& ranges, NodeId dividend, NodeId divisor);

/// Turns exp(p ln u) into u^p, and takes the absolute value of what has one sign.
NodeId sharp_unary(Graph& graph, NodeRanges& ranges, const Node& like, NodeId argument);

}  // namespace enclose
