#include "bnb/cluster/packing.hpp"

#include <functional>
#include <unordered_map>

#include "bnb/checkpoint/bytes.hpp"
#include "model/presolve/simplify.hpp"
#include "model/series.hpp"
#include "model/subproblem.hpp"

namespace enclose {
namespace {

const Subproblem* subproblem_of(const Node& node) { return dynamic_cast<const Subproblem*>(node.function.get()); }

const Series* series_of(const Node& node) { return dynamic_cast<const Series*>(node.function.get()); }

bool can_travel(const Node& node) {
  return (node.op != Op::call || subproblem_of(node) != nullptr || series_of(node) != nullptr) &&
         (node.unary == nullptr || element::named(element::all_unary, node.unary->name) == node.unary) &&
         (node.binary == nullptr || element::named(element::all_binary, node.binary->name) == node.binary);
}

void put_flag(ByteWriter& out, bool flag) { out.put<std::uint8_t>(flag ? 1 : 0); }
bool get_flag(ByteReader& in) { return in.get<std::uint8_t>() != 0; }

template <class Value, class Put>
void put_optional(ByteWriter& out, const std::optional<Value>& value, Put put) {
  put_flag(out, value.has_value());
  if (value) std::invoke(put, out, *value);
}

template <class Get>
auto get_optional(ByteReader& in, Get get) {
  return get_flag(in) ? std::optional(std::invoke(get, in)) : std::nullopt;
}

void put_number(ByteWriter& out, const Number& number) {
  out.put_interval(number.range());
  if (number.range().is_point()) return;
  put_flag(out, number.is_rational());
  out.put_text(number.formula());
}

Number get_number(ByteReader& in) {
  const Interval range = in.get_interval();
  ByteReader::require(!range.is_empty());
  if (range.is_point()) return range.lower();
  const bool is_rational = get_flag(in);
  std::string formula = in.get_text();
  if (!is_rational) {
    // A number without a formula is named by a count, which must not meet this process's own.
    for (std::size_t at = 0; (at = formula.find('#', at)) != std::string::npos; at += 2) formula.insert(at + 1, 1, '_');
    return Number::from_formula(range, std::move(formula));
  }
  const std::size_t slash = formula.find('/');
  const std::optional<Number> above = Number::from_decimal(formula.substr(0, slash));
  const std::optional<Number> below = slash == std::string::npos ? 1 : Number::from_decimal(formula.substr(slash + 1));
  ByteReader::require(above && below);
  return above.value_or(0) / below.value_or(1);
}

void put_limits(ByteWriter& out, const Limits& limits) {
  put_optional(out, limits.lower(), put_number);
  put_optional(out, limits.upper(), put_number);
  put_flag(out, limits.is_strict());
}

Limits get_limits(ByteReader& in) { return {get_optional(in, get_number), get_optional(in, get_number), get_flag(in)}; }

/// False if the node cannot travel.
bool put_node(ByteWriter& out, const Node& node, const std::unordered_map<NodeId, std::uint32_t>& places) {
  if (!can_travel(node)) return false;
  out.put(static_cast<std::uint8_t>(node.op));
  out.put(node.index);
  if (node.op == Op::unary) out.put_text(node.unary->name);
  if (node.op == Op::binary) out.put_text(node.binary->name);
  if (node.op == Op::call) put_flag(out, series_of(node) != nullptr);
  if (const Series* series = series_of(node)) {
    out.put(static_cast<std::uint8_t>(series->kind()));
    out.put<std::uint64_t>(series->coefficients().size());
    for (const Number& coefficient : series->coefficients()) put_number(out, coefficient);
  }
  if (const Subproblem* subproblem = subproblem_of(node)) {
    const std::optional<std::string> inner = pack_model(subproblem->inner());
    if (!inner) return false;
    out.put_text(*inner);
    out.put<std::uint64_t>(subproblem->parameter_count());
  }
  put_number(out, node.number);
  out.put<std::uint64_t>(node.children.size());
  for (const NodeId child : node.children) out.put(places.at(child));
  for (const Number& weight : node.weights) put_number(out, weight);
  return true;
}

NodeId get_node(ByteReader& in, Graph& graph, const std::vector<NodeId>& nodes) {
  Node node{.op = in.get_enumerator(Op::call), .index = in.get<std::uint32_t>()};
  if (node.op == Op::unary)
    ByteReader::require((node.unary = element::named(element::all_unary, in.get_text())) != nullptr);
  if (node.op == Op::binary)
    ByteReader::require((node.binary = element::named(element::all_binary, in.get_text())) != nullptr);
  if (node.op == Op::call && get_flag(in)) {
    const Series::Kind kind = in.get_enumerator(Series::Kind::waves);
    std::vector<Number> coefficients(in.get_count(1));
    for (Number& coefficient : coefficients) coefficient = get_number(in);
    ByteReader::require(Series::suits(kind, coefficients));
    node.function = std::make_shared<Series>(kind, std::move(coefficients));
  } else if (node.op == Op::call) {
    Model inner = unpack_model(in.get_text());
    node.function = std::make_shared<Subproblem>(std::move(inner), in.get<std::uint64_t>());
  }
  node.number = get_number(in);
  node.children.resize(in.get_count(1));
  for (NodeId& child : node.children) child = nodes.at(in.get<std::uint32_t>());
  while (node.op == Op::sum && node.weights.size() < node.children.size()) node.weights.push_back(get_number(in));
  return graph.rebuild(node, node.children);
}

/// All but the graph.
void put_parts(ByteWriter& out, const Model& model) {
  out.put(static_cast<std::uint8_t>(model.goal));
  out.put(static_cast<std::uint8_t>(model.local_method));
  out.put<std::uint64_t>(model.variables.size());
  for (const Variable& variable : model.variables) {
    out.put_text(variable.name);
    put_limits(out, variable.limits);
    put_flag(out, variable.integer);
    put_optional(out, variable.guess, &ByteWriter::put_real);
    put_flag(out, variable.hidden);
    put_flag(out, variable.auxiliary);
  }
  out.put<std::uint64_t>(model.constraints.size());
  for (const Constraint& constraint : model.constraints) put_limits(out, constraint.limits);
  out.put<std::uint64_t>(model.derived.size());
  put_flag(out, model.fit.has_value());
  if (!model.fit) return;
  out.put<std::uint64_t>(model.fit->rows.size());
  for (const std::vector<Number>& row : model.fit->rows) {
    out.put<std::uint64_t>(row.size());
    for (const Number& entry : row) put_number(out, entry);
  }
}

Model get_parts(ByteReader& in) {
  Model model;
  model.goal = in.get_enumerator(Goal::evaluate);
  model.local_method = static_cast<LocalMethod>(in.get<std::uint8_t>());
  model.variables.resize(in.get_count(1));
  for (Variable& variable : model.variables) {
    variable = {in.get_text(), get_limits(in), get_flag(in), get_optional(in, &ByteReader::get_real),
                get_flag(in),  get_flag(in)};
  }
  model.constraints.resize(in.get_count(1));
  for (Constraint& constraint : model.constraints) constraint.limits = get_limits(in);
  model.derived.resize(in.get_count(1));
  if (!get_flag(in)) return model;
  Fit& fit = model.fit.emplace();
  fit.rows.resize(in.get_count(1));
  for (std::vector<Number>& row : fit.rows) {
    row.resize(in.get_count(1));
    for (Number& entry : row) entry = get_number(in);
  }
  return model;
}

}  // namespace

std::optional<std::string> pack_model(const Model& model) {
  Model copy = model;
  std::vector<NodeId> roots;
  for (const NodeId* root : roots_of(copy)) roots.push_back(*root);
  ByteWriter out;
  put_parts(out, model);
  // The nodes keep their order, on which the choices of presolve depend.
  const std::vector<NodeId> cone = model.graph->cone(roots);
  std::unordered_map<NodeId, std::uint32_t> places;
  out.put<std::uint64_t>(cone.size());
  for (const NodeId id : cone) {
    if (!put_node(out, (*model.graph)[id], places)) return std::nullopt;
    places.emplace(id, static_cast<std::uint32_t>(places.size()));
  }
  for (const NodeId root : roots) out.put(places.at(root));
  return std::move(out.bytes);
}

Model unpack_model(std::string_view bytes) {
  ByteReader in(bytes);
  Model model = get_parts(in);
  std::vector<NodeId> nodes;
  for (std::size_t count = in.get_count(1); count > 0; --count) nodes.push_back(get_node(in, *model.graph, nodes));
  for (NodeId* root : roots_of(model)) *root = nodes.at(in.get<std::uint32_t>());
  return model;
}

std::string pack_task(const Options& options, const Checkpoint& share) {
  ByteWriter out;
  out.put_real(options.relative_gap);
  out.put_real(options.absolute_gap);
  put_optional(out, options.width, &ByteWriter::put_real);
  put_flag(out, options.first_solution);
  put_optional(out, options.time_limit, &ByteWriter::put_real);
  put_optional(out, options.box_limit, &ByteWriter::put<std::uint64_t>);
  put_optional(out, options.memory_limit, &ByteWriter::put_real);
  out.put(static_cast<std::uint8_t>(options.local_method));
  out.put<std::uint64_t>(options.bounds.size());
  for (const ExtraBound& bound : options.bounds) {
    out.put_text(bound.name);
    put_limits(out, bound.limits);
  }
  out.put_text(encode(share));
  return std::move(out.bytes);
}

Options unpack_task(std::string_view bytes) {
  ByteReader in(bytes);
  Options options{.relative_gap = in.get_real(),
                  .absolute_gap = in.get_real(),
                  .width = get_optional(in, &ByteReader::get_real),
                  .first_solution = get_flag(in),
                  .time_limit = get_optional(in, &ByteReader::get_real),
                  .box_limit = get_optional(in, &ByteReader::get<std::uint64_t>),
                  .memory_limit = get_optional(in, &ByteReader::get_real),
                  .local_method = static_cast<LocalMethod>(in.get<std::uint8_t>())};
  options.bounds.resize(in.get_count(1));
  for (ExtraBound& bound : options.bounds) bound = {in.get_text(), get_limits(in)};
  options.resume = std::make_shared<const Checkpoint>(decode_checkpoint(in.get_text()));
  return options;
}

}  // namespace enclose
