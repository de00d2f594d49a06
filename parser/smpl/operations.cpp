#include "parser/smpl/operations.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "parser/scanning.hpp"

namespace enclose::parser::smpl {
namespace {

Expression positive_part(const Expression& x) { return max(x, 0); }
Expression negative_part(const Expression& x) { return max(-x, 0); }

Expression x_log_x(const Expression& x) {
  const std::shared_ptr<Graph> graph = x.graph() ? x.graph() : std::make_shared<Graph>();
  return {graph, graph->unary(element::xlog, x.node_in(*graph))};
}

struct Builtin {
  std::string_view name;
  Expression (*unary)(const Expression&) = nullptr;
  Expression (*binary)(const Expression&, const Expression&) = nullptr;
};

constexpr std::array<Builtin, 13> builtins = {{{"exp", exp},
                                               {"log", log},
                                               {"xlog", x_log_x},
                                               {"sin", sin},
                                               {"cos", cos},
                                               {"atan", atan},
                                               {"abs", abs},
                                               {"sign", sign},
                                               {"pos", positive_part},
                                               {"neg", negative_part},
                                               {"sqrt", sqrt},
                                               {"min", nullptr, min},
                                               {"max", nullptr, max}}};

void check_no_variable_matrix(const Shape& shape, std::size_t offset) {
  if (shape.is_vector()) return;
  throw Mistake{offset, "this is " + shape.description() + " of variable type, which SMPL does not have",
                "an inner product is a row times a column, as in y' * y"};
}

Shape shape_of_product(Context& context, const Value& left, const Value& right, std::size_t offset) {
  const Shape& a = left.shape();
  const Shape& b = right.shape();
  if (a.columns == b.rows) return {a.rows, b.columns};
  if (!a.is_scalar() && !b.is_scalar()) {
    throw Mistake{offset, "cannot multiply " + a.description() + " by " + b.description(),
                  "check the sizes, or transpose with '"};
  }
  const Shape& shape = a.is_scalar() ? b : a;
  if ((a.is_scalar() ? left : right).variable && shape.is_vector()) {
    context.findings.tolerate({offset, "the scalar that multiplies a vector must be a constant",
                               "put a variable after a column, or before a row"});
  }
  return shape;
}

/// An unknown between two ends that hold unknowns themselves.
Expression value_between(Context& context, const Expression& lower, const Expression& upper, bool ordered) {
  const Expression width = upper - lower;
  const Expression value = lower + context.unknowns.add({0, 1}) * width;
  // The root has no value where the ends are in the wrong order.
  return ordered ? value : value + 0 * sqrt(width);
}

/// Throws if an operation on the numbers `a` and `b` has given no number.
void check_defined(const Expression& result, const Expression& a, const Expression& b, std::size_t offset) {
  if (a.graph() || b.graph() || !result.graph()) return;
  throw Mistake{offset, "this constant is not defined, or too near an undefined one to tell"};
}

}  // namespace

Shape common_shape(Context& context, const Value& left, const Value& right, std::string_view verb, std::size_t offset) {
  const Shape& a = left.shape();
  const Shape& b = right.shape();
  if (a == b) return a;
  const std::string both = a.description() + " and " + b.description();
  if (!a.is_scalar() && !b.is_scalar()) {
    throw Mistake{offset, "cannot " + std::string(verb) + ' ' + both,
                  a.fits(b) ? "transpose one with '" : "give both the same size"};
  }
  const Shape& shape = a.is_scalar() ? b : a;
  if (left.variable || right.variable) check_no_variable_matrix(shape, offset);
  context.findings.tolerate({offset, "the dimensions differ: " + both, "repeat the scalar, as in p[1 1 1]"});
  return shape;
}

Sum::Sum(Context& context, const Value& first)
    : context_(&context),
      total_{Tensor(first.shape()), first.offset},
      chains_(first.shape().size(), SumChain(context.model.graph)) {
  add(first, false, first.offset);
}

void Sum::add(const Value& term, bool subtracted, std::size_t offset) {
  const Shape shape = common_shape(*context_, total_, term, subtracted ? "subtract" : "add", offset);
  if (shape != total_.shape()) {
    SumChain repeated(context_->model.graph);
    repeated.add(chains_[0].result());
    chains_.assign(shape.size(), repeated);
    total_.tensor = Tensor(shape);
  }
  context_->spend(shape.size(), offset);
  total_.variable = total_.variable || term.variable;
  for (std::size_t k = 0; k < chains_.size(); ++k) chains_[k].add(term.tensor.spread(k), subtracted ? -1 : 1);
}

void Sum::add(Product term, bool subtracted, std::size_t offset) {
  if (!term.scalars_ || !total_.shape().is_scalar()) return add(term.result(), subtracted, offset);
  total_.variable = total_.variable || term.product_.variable;
  chains_[0].add(*term.scalars_, subtracted ? -1 : 1);
}

Value Sum::result() {
  for (std::size_t k = 0; k < chains_.size(); ++k) total_.tensor.entries[k] = chains_[k].result();
  return std::move(total_);
}

Product::Product(Context& context, Value first)
    : context_(&context), product_{std::move(first.tensor), first.offset, first.variable} {}

ProductChain& Product::scalars() {
  if (scalars_) return *scalars_;
  ProductChain& chain = scalars_.emplace(context_->model.graph);
  chain.multiply(product_.scalar());
  return chain;
}

void Product::multiply(const Value& factor, std::size_t offset) {
  const Shape shape = shape_of_product(*context_, product_, factor, offset);
  product_.variable = product_.variable || factor.variable;
  if (product_.shape().is_scalar() && factor.shape().is_scalar()) return scalars().multiply(factor.scalar());
  if (product_.variable) check_no_variable_matrix(shape, offset);
  check_size(shape, offset);
  product_ = result();
  const bool is_scaling = product_.shape().is_scalar() || factor.shape().is_scalar();
  context_->spend(shape.size() * (is_scaling ? 1 : factor.shape().rows), offset);
  product_.tensor = multiplied(product_.tensor, factor.tensor, offset);
}

void Product::divide(const Value& divisor, std::size_t offset) {
  if (!divisor.shape().is_scalar()) {
    throw Mistake{offset, "cannot divide by " + divisor.shape().description(), "divide by a scalar"};
  }
  const Expression& by = divisor.scalar();
  if (const std::optional<Number> number = by.constant(); number && number->is(0)) {
    throw Mistake{offset, "this divides by zero"};
  }
  product_.variable = product_.variable || divisor.variable;
  if (product_.shape().is_scalar()) return scalars().divide(by);
  if (divisor.variable) {
    check_no_variable_matrix(product_.shape(), offset);
    context_->findings.tolerate({offset, "only a scalar can be divided by a variable", "write v * (1/x)"});
  }
  context_->spend(product_.shape().size(), offset);
  for (Expression& entry : product_.tensor.entries) entry /= by;
}

Value Product::result() {
  if (scalars_) product_.tensor = Tensor(scalars_->result());
  scalars_.reset();
  return std::move(product_);
}

Value negated(Context& context, Value value) {
  context.spend(value.shape().size(), value.offset);
  const auto negate = [](Expression& entry) {
    const std::optional<Number> number = entry.constant();
    entry = number ? Expression(-*number) : -entry;
  };
  std::ranges::for_each(value.tensor.entries, negate);
  std::ranges::for_each(value.ends, negate);
  std::ranges::reverse(value.ends);
  value.reference = false;
  return value;
}

Value raised(const Value& base, const Value& exponent, std::size_t offset) {
  if (!base.shape().is_scalar()) {
    throw Mistake{offset, "cannot raise " + base.shape().description() + " to a power",
                  "raise single entries; a sum of squares is y' * y"};
  }
  Expression power = pow(base.scalar(), exponent.scalar());
  check_defined(power, base.scalar(), exponent.scalar(), offset);
  return {Tensor(std::move(power)), base.offset, base.variable || exponent.variable};
}

std::vector<std::string_view> function_names() {
  std::vector<std::string_view> names;
  names.reserve(builtins.size());
  for (const Builtin& builtin : builtins) names.push_back(builtin.name);
  return names;
}

std::size_t arity_of(std::string_view name) {
  const auto* builtin = std::ranges::find(builtins, name, &Builtin::name);
  if (builtin == builtins.end()) return 0;
  return builtin->unary != nullptr ? 1 : 2;
}

Value applied(Context& context, std::string_view name, const std::vector<Value>& arguments, std::size_t offset) {
  const Builtin& builtin = *std::ranges::find(builtins, name, &Builtin::name);
  const Value& first = arguments.front();
  const Value& last = arguments.back();
  Value result{Tensor(common_shape(context, first, last, "compare", offset)), offset, first.variable || last.variable};
  context.spend(result.shape().size(), offset);
  for (std::size_t k = 0; k < result.shape().size(); ++k) {
    const Expression& a = first.tensor.spread(k);
    const Expression& b = last.tensor.spread(k);
    result.tensor.entries[k] = builtin.unary != nullptr ? builtin.unary(a) : builtin.binary(a, b);
    check_defined(result.tensor.entries[k], a, b, offset);
  }
  return result;
}

Value interval_between(Context& context, const Value& lower, const Value& upper, std::size_t offset) {
  for (const Value* end : {&lower, &upper}) {
    if (!end->variable) continue;
    throw Mistake{end->offset, "the ends of an interval must be constants", "write two inequalities"};
  }
  Value interval{Tensor(), offset, false, false, {lower.scalar(), upper.scalar()}};
  const std::optional<Number> first = lower.scalar().constant();
  const std::optional<Number> last = upper.scalar().constant();
  const Interval width =
      first && last ? (*last - *first).range() : context.range_of(upper.scalar() - lower.scalar(), offset).outer();
  if (width.upper() < 0) {
    context.findings.warn({offset, "this interval is empty, so no point lies in it", "put the lower end first"});
  }
  interval.tensor = Tensor(first && last ? context.unknowns.add({first, last})
                                         : value_between(context, lower.scalar(), upper.scalar(), width.lower() >= 0));
  return interval;
}

Tensor matrix_of(std::vector<Expression> entries, const std::vector<std::size_t>& row_lengths, std::size_t offset) {
  const Shape shape{row_lengths.size(), std::ranges::max(row_lengths)};
  const bool full = entries.size() == shape.size();
  const bool upper = row_lengths[0] == shape.columns;
  for (std::size_t row = 0; row < shape.rows && !full; ++row) {
    if (shape.rows == shape.columns && row_lengths[row] == (upper ? shape.rows - row : row + 1)) continue;
    const auto odd = std::ranges::find_if(row_lengths, [&](std::size_t length) { return length != row_lengths[0]; });
    throw Mistake{offset,
                  "row 1 of this matrix has " + counted(row_lengths[0], "value") + " and row " +
                      std::to_string(odd - row_lengths.begin() + 1) + " has " + std::to_string(*odd) +
                      ", but it is not triangular",
                  "give all rows one length, or the lengths 1 to n or n to 1"};
  }
  check_size(shape, offset);
  Tensor matrix(shape);
  auto entry = entries.begin();
  for (std::size_t row = 0; row < shape.rows; ++row) {
    const std::size_t skipped = upper ? shape.columns - row_lengths[row] : 0;
    for (std::size_t k = 0; k < row_lengths[row]; ++k) matrix.at(row, skipped + k) = std::move(*entry++);
  }
  return matrix;
}

}  // namespace enclose::parser::smpl
