#include "parser/minibex/expander.hpp"

#include "model/build_monitor.hpp"
#include "parser/commas.hpp"
#include "parser/minibex/builtins.hpp"
#include "parser/scanning.hpp"
#include "parser/size_limits.hpp"

namespace enclose::parser::minibex {

/// A sum of tensors of one shape.
class Expander::Total {
 public:
  explicit Total(const std::shared_ptr<Graph>& graph) : graph_(&graph) {}

  void add(const ProductChain& term, bool subtracted, std::size_t offset) {
    require_shape({}, offset);
    chains_[0].add(term, subtracted ? -1 : 1);
  }

  void add(const Tensor& term, bool subtracted, std::size_t offset) {
    require_shape(term.shape, offset);
    for (std::size_t k = 0; k < chains_.size(); ++k) chains_[k].add(term.entries[k], subtracted ? -1 : 1);
  }

  [[nodiscard]] Tensor result() const {
    Tensor total(shape_);
    for (std::size_t k = 0; k < chains_.size(); ++k) total.entries[k] = chains_[k].result();
    return total;
  }

 private:
  void require_shape(const Shape& shape, std::size_t offset) {
    if (chains_.empty()) {
      shape_ = shape;
      chains_.assign(shape_.size(), SumChain(*graph_));
    }
    if (shape != shape_) throw Mistake{offset, "cannot add " + shape.description() + " to " + shape_.description()};
  }

  const std::shared_ptr<Graph>* graph_;
  Shape shape_;
  boost::container::small_vector<SumChain, 1> chains_;
};

void Expander::spend(std::size_t steps, std::size_t offset) {
  steps > BuildMonitor::steps_per_check ? BuildMonitor::long_step() : BuildMonitor::step();
  steps_ += steps;
  findings_.check_limit(steps_, most::expansion_steps, offset, "operations once it is written out");
  findings_.check_limit(model_.graph->size(), most::graph_nodes, offset, "distinct subexpressions");
}

bool Expander::attempt(const std::function<void()>& step) {
  const auto check_commas = [&] {
    if (doubtful_comma_ && !has_vectors_)
      refuse(possible_decimal_comma(findings_.source().text(), {&*doubtful_comma_, 1}));
  };
  doubtful_comma_.reset();
  has_vectors_ = false;
  return parser::attempt(findings_, [&] {
    try {
      step();
    } catch (const Mistake&) {
      check_commas();
      throw;
    }
    check_commas();
  });
}

// A table in place of a switch over calls keeps the frames of the recursion small.
Expander::Rule Expander::rule_for(Form form) {
  switch (form) {
    case Form::number:
      return &Expander::number;
    case Form::symbol:
      return &Expander::symbol;
    case Form::negation:
    case Form::sum:
      return &Expander::sum;
    case Form::product:
      return &Expander::product;
    case Form::power:
      return &Expander::power;
    case Form::transpose:
      return &Expander::transpose;
    case Form::index:
      return &Expander::index;
    case Form::builtin:
      return &Expander::builtin;
    case Form::call:
      return &Expander::call;
    case Form::indexed_sum:
      return &Expander::indexed_sum;
    case Form::interval:
    case Form::ball:
      return &Expander::unknown;
    case Form::row:
    case Form::column:
      return &Expander::literal;
    default:
      return &Expander::misplaced;
  }
}

Tensor Expander::value(TermId id) {
  const Term& term = program_.terms[id];
  const NestingGuard guard(depth_, most::operation_depth, findings_, term.offset);
  Tensor result = (this->*rule_for(term.form))(term);
  const bool keeps_shape = term.form == Form::sum || term.form == Form::negation || term.form == Form::product ||
                           term.form == Form::indexed_sum;
  if (term.form == Form::row && term.value != 0) {
    doubtful_comma_ = term.value;
  } else if (!keeps_shape && !result.shape.is_scalar()) {
    has_vectors_ = true;
  }
  // Entries cost more than operations, since they take memory for as long as a name holds them.
  spend(result.shape.is_scalar() ? 1 : steps_per_entry * result.shape.size(), term.offset);
  return result;
}

int Expander::integer(TermId id) {
  const std::optional<Number> number = scalar(id).constant();
  const std::optional<int> whole = number ? number->to_int() : std::nullopt;
  if (!whole) throw Mistake{offset_of(id), "expected a constant integer of at most 2^30 in size"};
  return *whole;
}

Shape Expander::declared_shape(const Declaration& declaration) {
  Shape shape;
  for (std::size_t k = 0; k < declaration.sizes.size(); ++k) {
    const int size = integer(declaration.sizes[k]);
    if (size < 1) throw Mistake{offset_of(declaration.sizes[k]), "a size must be at least 1"};
    (k == 0 ? shape.rows : shape.columns) = static_cast<std::size_t>(size);
    check_size(shape, offset_of(declaration.sizes[k]));
  }
  has_vectors_ = has_vectors_ || !shape.is_scalar();
  return shape;
}

std::vector<Limits> Expander::ranges(TermId id, const Shape& shape) {
  const Term& term = program_.terms[id];
  spend(shape.size(), term.offset);
  std::vector<Limits> result;
  if (term.form == Form::interval) {
    result.push_back(interval(term));
  } else {
    const Tensor constant = value(id);
    if (!constant.shape.is_scalar() && !constant.shape.fits(shape)) {
      throw Mistake{term.offset, "expected " + shape.description() + ", found " + constant.shape.description()};
    }
    for (const Expression& entry : constant.entries) result.push_back(unknowns_.range_of(entry, term.offset));
  }
  result.resize(shape.size(), Limits(result[0]));
  return result;
}

const Tensor& Expander::bound_value(SymbolId symbol) const {
  const std::optional<Tensor>& bound = values_[symbol];
  if (!bound) throw Mistake{};
  return *bound;
}

std::vector<Tensor> Expander::operand_values(const Term& term) {
  std::vector<Tensor> result;
  result.reserve(term.operand_count);
  for (const TermId id : program_.operands_of(term)) result.push_back(value(id));
  return result;
}

Tensor Expander::number(const Term& term) { return Tensor(program_.numbers[term.value]); }

Tensor Expander::misplaced(const Term& term) {
  if (term.form != Form::infinity) throw Mistake{};
  throw Mistake{term.offset, "'oo' can only be an end of an interval", "write for instance 'x in [0,oo]'"};
}

Tensor Expander::symbol(const Term& term) { return bound_value(term.value); }

void Expander::add_to(Total& total, TermId id, bool subtracted, std::size_t offset) {
  const Term& term = program_.terms[id];
  if (term.form != Form::product) return total.add(value(id), subtracted, offset);
  const NestingGuard guard(depth_, most::operation_depth, findings_, term.offset);
  ProductChain scalars(model_.graph);
  const std::optional<Tensor> tensor = factors(term, scalars);
  spend(tensor ? steps_per_entry * tensor->shape.size() : 1, term.offset);
  tensor ? total.add(*tensor, subtracted, offset) : total.add(scalars, subtracted, offset);
}

Tensor Expander::sum(const Term& term) {
  Total total(model_.graph);
  for (const TermId id : program_.operands_of(term)) {
    add_to(total, id, term.form == Form::negation || program_.terms[id].inverted, offset_of(id));
  }
  return total.result();
}

Tensor Expander::product(const Term& term) {
  ProductChain scalars(model_.graph);
  std::optional<Tensor> tensor = factors(term, scalars);
  return tensor ? std::move(*tensor) : Tensor(scalars.result());
}

std::optional<Tensor> Expander::factors(const Term& term, ProductChain& scalars) {
  std::optional<Tensor> tensors;
  for (const TermId id : program_.operands_of(term)) {
    const Tensor factor = value(id);
    if (program_.terms[id].inverted) {
      scalars.divide(factor.scalar(offset_of(id)));
    } else if (factor.shape.is_scalar()) {
      scalars.multiply(factor.entries[0]);
    } else {
      tensors = tensors ? multiplied(*tensors, factor, offset_of(id)) : factor;
      spend(tensors->shape.size() * factor.shape.rows, offset_of(id));
    }
  }
  if (!tensors) return std::nullopt;
  return multiplied(Tensor(scalars.result()), *tensors, term.offset);
}

Tensor Expander::power(const Term& term) {
  const Expression base = scalar(operand(term, 0));
  return Tensor(pow(base, scalar(operand(term, 1))));
}

Tensor Expander::transpose(const Term& term) { return transposed(value(operand(term, 0))); }

Slice Expander::slice(TermId id, int base, std::size_t length) {
  const Term& term = program_.terms[id];
  const bool is_range = term.form == Form::range;
  if (is_range && term.operand_count == 0) return {0, length};
  const int first = integer(is_range ? operand(term, 0) : id);
  const int last = is_range ? integer(operand(term, 1)) : first;
  const int greatest = static_cast<int>(length) - 1 + base;
  if (first > last) throw Mistake{term.offset, "this range of indices is empty"};
  if (first < base || last > greatest) {
    throw Mistake{term.offset,
                  "the index " + std::to_string(first < base ? first : last) + " is not between " +
                      std::to_string(base) + " and " + std::to_string(greatest),
                  length == 1 ? "write '*' if a product is meant" : "x(i) counts from 1, and x[i] from 0"};
  }
  return {static_cast<std::size_t>(first - base), static_cast<std::size_t>(last - first + 1)};
}

Tensor Expander::index(const Term& term) {
  const Term& indexed = program_.terms[operand(term, 0)];
  if (indexed.form == Form::number) throw Mistake{term.offset, "a number has no index", "write '*' for a product"};
  // A named vector is not copied for the sake of one entry.
  std::optional<Tensor> computed;
  const Tensor& whole =
      indexed.form == Form::symbol ? bound_value(indexed.value) : computed.emplace(value(operand(term, 0)));
  const auto base = static_cast<int>(term.value);
  const auto [rows, columns] = whole.shape;
  if (term.operand_count == 2 && rows == 1) return block(whole, {}, slice(operand(term, 1), base, columns));
  const Slice chosen = slice(operand(term, 1), base, rows);
  return block(whole, chosen, term.operand_count == 2 ? Slice{0, columns} : slice(operand(term, 2), base, columns));
}

Tensor Expander::builtin(const Term& term) {
  const std::vector<Tensor> arguments = operand_values(term);
  const std::function<void(std::size_t)> charge = [&](std::size_t steps) { spend(steps, term.offset); };
  return builtins()[term.value].apply({arguments.data(), arguments.size(), term.offset, model_, unknowns_, charge});
}

Tensor Expander::call(const Term& term) {
  const Function& function = program_.functions[term.value];
  if (!function.result) throw Mistake{};
  const std::vector<Tensor> arguments = operand_values(term);
  std::vector<Tensor> bound = arguments;
  for (std::size_t k = 0; k < bound.size(); ++k) {
    const Declaration& declared = function.arguments[k];
    const Shape shape = declared_shape(declared);
    if (!bound[k].shape.fits(shape)) {
      throw Mistake{offset_of(operand(term, k)), "the argument " + in_quotes(program_.symbols[declared.symbol].name) +
                                                     " is " + shape.description() + ", not " +
                                                     bound[k].shape.description()};
    }
    bound[k].shape = shape;
    // diff needs arguments that vary on their own, whatever the caller passes.
    if (function.differentiates) std::ranges::generate(bound[k].entries, [&] { return unknowns_.add({}); });
    bind(declared.symbol, bound[k]);
  }
  for (const Declaration& local : function.locals) {
    if (local.value) bind(local.symbol, value(*local.value));
  }
  Tensor result = value(*function.result);
  return function.differentiates ? with_arguments_replaced(std::move(result), bound, arguments, term.offset) : result;
}

Tensor Expander::with_arguments_replaced(Tensor result, const std::vector<Tensor>& stand_ins,
                                         const std::vector<Tensor>& arguments, std::size_t offset) {
  Graph& graph = *model_.graph;
  std::unordered_map<NodeId, NodeId> passed;
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    for (std::size_t i = 0; i < arguments[k].entries.size(); ++i) {
      passed.emplace(stand_ins[k].entries[i].node_in(graph), arguments[k].entries[i].node_in(graph));
    }
  }
  std::vector<NodeId> roots;
  for (const Expression& entry : result.entries) roots.push_back(entry.node_in(graph));
  const auto image = substitute(graph, graph.cone(roots), graph, [&](const Node& leaf) {
    const NodeId id = graph.rebuild(leaf, {});
    const auto found = passed.find(id);
    return found == passed.end() ? id : found->second;
  });
  spend(image.size(), offset);
  for (std::size_t k = 0; k < roots.size(); ++k) result.entries[k] = model_.expression(image.at(roots[k]));
  return result;
}

Tensor Expander::indexed_sum(const Term& term) {
  const int first = integer(operand(term, 0));
  const int last = integer(operand(term, 1));
  if (first > last) {
    throw Mistake{term.offset,
                  "the range " + std::to_string(first) + ':' + std::to_string(last) + " of this sum is empty"};
  }
  spend(static_cast<std::size_t>(long{last} - first), term.offset);
  Total total(model_.graph);
  for (int counter = first; counter <= last; ++counter) {
    bind(term.value, Tensor(counter));
    add_to(total, operand(term, 2), false, term.offset);
  }
  return total.result();
}

std::optional<Number> Expander::interval_end(TermId id, bool upper) {
  const Term* bare = &program_.terms[id];
  bool positive = true;
  for (; bare->form == Form::negation; bare = &program_.terms[operand(*bare, 0)]) positive = !positive;
  if (bare->form == Form::infinity) {
    if (positive != upper) throw Mistake{offset_of(id), "an interval can only start at -oo and end at +oo"};
    return std::nullopt;
  }
  const Limits range = unknowns_.range_of(scalar(id), offset_of(id));
  return upper ? range.upper() : range.lower();
}

Limits Expander::interval(const Term& term) {
  std::optional<Number> lower = interval_end(operand(term, 0), false);
  std::optional<Number> upper = interval_end(operand(term, term.form == Form::ball ? 0 : 1), true);
  if (term.form == Form::ball) {
    const std::optional<Number> radius = interval_end(operand(term, 1), true);
    lower = lower && radius ? std::optional(*lower - *radius) : std::nullopt;
    upper = upper && radius ? std::optional(*upper + *radius) : std::nullopt;
  }
  Limits limits(lower, upper);
  if (limits.outer().is_empty()) {
    findings_.warn({term.offset, "this interval is empty, so no point lies in it", "put the lower end first"});
  }
  return limits;
}

Tensor Expander::unknown(const Term& term) { return Tensor(unknowns_.add(interval(term))); }

Tensor Expander::literal(const Term& term) {
  return term.form == Form::row ? side_by_side(operand_values(term), term.offset)
                                : stacked(operand_values(term), term.offset);
}

}  // namespace enclose::parser::minibex
