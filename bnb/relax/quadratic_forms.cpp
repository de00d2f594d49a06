// A quadratic form as a sum of weighted squares along its eigenvectors. The eigenvectors are only approximate: the
// remainder is enclosed and stays in the form, so the rewriting is an identity and needs no proof of convexity.

#include <Eigen/Eigenvalues>
#include <map>

#include "bnb/relax/lifting.hpp"

namespace enclose::relax {
namespace {

constexpr std::size_t largest_block = 120;

/// The terms of a form that are products within one connected set of columns.
struct Block {
  std::vector<Index> bases;
  Form terms;
};

const Form& second_factor(const Column& column) { return column.kind == Kind::square ? column.a : column.b; }

bool is_quadratic(const Column& column) {
  return (column.kind == Kind::product || column.kind == Kind::square) && column.a.terms.size() == 1 &&
         second_factor(column).terms.size() == 1;
}

std::map<Index, Block> blocks_of(const Form& form, const std::vector<Column>& columns) {
  std::map<Index, Index> links;
  const auto root = [&](Index index) {
    links.try_emplace(index, index);
    while (links[index] != index) index = links[index] = links[links[index]];
    return index;
  };
  for (const auto& term : form.terms) {
    const Column& column = columns[term.index];
    if (!is_quadratic(column)) continue;
    const Index first = root(column.a.terms[0].index);
    links[root(second_factor(column).terms[0].index)] = first;
  }
  std::map<Index, Block> blocks;
  for (const auto& link : links) blocks[root(link.first)].bases.push_back(link.first);
  for (const auto& term : form.terms) {
    const Column& column = columns[term.index];
    if (is_quadratic(column)) blocks[root(column.a.terms[0].index)].terms.terms.push_back(term);
  }
  return blocks;
}

/// x' matrix x + linear over a block's bases, with a symmetric matrix.
class Quadratic {
 public:
  Quadratic(const Block& block, const std::vector<Column>& columns)
      : bases_(block.bases), size_(static_cast<Eigen::Index>(bases_.size())), matrix_(bases_.size() * bases_.size()) {
    const auto place = [&](Index column) { return std::ranges::lower_bound(bases_, column) - bases_.begin(); };
    for (const auto& [index, weight] : block.terms.terms) {
      const Form& a = columns[index].a;
      const Form& b = second_factor(columns[index]);
      const auto [x, v] = a.terms[0];
      const auto [y, w] = b.terms[0];
      at(place(x), place(y)) += 0.5 * weight * v * w;
      at(place(y), place(x)) += 0.5 * weight * v * w;
      linear_.add(weight, product_without_monomial(a, b));
    }
  }

  /// Whether sign * matrix is positive semidefinite or close to it.
  [[nodiscard]] bool looks_convex(double sign) {
    Eigen::MatrixXd middle(size_, size_);
    for (Eigen::Index i = 0; i < size_; ++i) {
      if (!(sign * centre(at(i, i)) > 0)) return false;
      for (Eigen::Index j = 0; j < size_; ++j) middle(i, j) = sign * centre(at(i, j));
    }
    // With a unit diagonal, the eigenvectors do not depend on the units of the variables.
    units_ = middle.diagonal().cwiseSqrt();
    for (Eigen::Index i = 0; i < size_; ++i) {
      for (Eigen::Index j = 0; j < size_; ++j) middle(i, j) /= units_[i] * units_[j];
    }
    if (!middle.allFinite()) return false;
    const RoundNearest nearest;
    eigen_.compute(middle);
    return eigen_.info() == Eigen::Success && eigen_.eigenvalues()[0] > -0.05;
  }

  /// Requires: looks_convex(sign).
  Form as_squares(double sign, Lifting& lifting) {
    // Leaving a little on the diagonal gives the remainder a known sign, which an unbounded variable needs.
    const double margin = eigen_.eigenvalues()[0] > 1e-9 ? 1e-12 : 0;
    Form result = linear_;
    for (Eigen::Index k = 0; k < size_; ++k) {
      const double weight = sign * (eigen_.eigenvalues()[k] - margin);
      if (std::abs(weight) < 1e-13) continue;
      const Index axis = lifting.add_column({.kind = Kind::sum, .a = take_axis(k, weight)});
      result.terms.push_back({lifting.square_of(axis), weight});
    }
    // |2 e x y| <= |e| (r x^2 + y^2 / r) for any r > 0.
    for (Eigen::Index i = 0; i < size_; ++i) {
      Interval weight = at(i, i);
      for (Eigen::Index j = 0; j < size_; ++j) {
        if (j != i) weight += Interval(-1, 1) * hull(at(i, j), at(j, i)) * units_[i] / units_[j];
      }
      result.terms.push_back({lifting.square_of(bases_[i]), weight});
    }
    return result;
  }

 private:
  Interval& at(Eigen::Index i, Eigen::Index j) { return matrix_[i * size_ + j]; }

  /// Subtracts weight * axis^2 from the matrix.
  Form take_axis(Eigen::Index k, double weight) {
    Form axis;
    for (Eigen::Index i = 0; i < size_; ++i) {
      axis.terms.push_back({bases_[i], eigen_.eigenvectors()(i, k) * units_[i]});
    }
    for (Eigen::Index i = 0; i < size_; ++i) {
      const Interval scaled = weight * axis.terms[i].value;
      for (Eigen::Index j = 0; j < size_; ++j) at(i, j) -= scaled * axis.terms[j].value;
    }
    axis.merge();
    return axis;
  }

  std::vector<Index> bases_;
  Eigen::Index size_;
  std::vector<Interval> matrix_;
  Form linear_;
  Eigen::VectorXd units_;
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> eigen_;
};

/// `uses` counts the forms in which a column appears.
Form diagonalized(Form form, Interval limits, const std::vector<Index>& uses, Lifting& lifting) {
  // Kept apart until the end, since a base of one block can be a term of another and would be erased with it.
  Form replacements;
  for (const auto& [root, block] : blocks_of(form, lifting.columns)) {
    if (block.bases.size() < 2 || block.bases.size() > largest_block) continue;
    Quadratic quadratic(block, lifting.columns);
    const double sign = limits.upper() < infinity && quadratic.looks_convex(1) ? 1 : -1;
    if (sign < 0 && !(limits.lower() > -infinity && quadratic.looks_convex(-1))) continue;
    Form squares = quadratic.as_squares(sign, lifting);
    const auto in_block = [&terms = block.terms.terms](const Entry<Interval>& term) {
      return std::ranges::binary_search(terms, term.index, {}, &Entry<Interval>::index);
    };
    std::erase_if(form.terms, in_block);
    replacements.add(1.0, squares);
    // The products stay tied to the squares if the other side needs them, or another row does and they are few.
    const auto is_shared = [&](const Entry<Interval>& term) {
      return uses[term.index] > 1 && lifting.columns[term.index].kind == Kind::product;
    };
    if (limits.is_bounded() || (block.bases.size() <= 4 && std::ranges::any_of(block.terms.terms, is_shared))) {
      squares.add(-1.0, block.terms);
      squares.merge();
      lifting.rows.push_back({std::move(squares), 0.0});
    }
  }
  form.add(1.0, replacements);
  form.merge();
  return form;
}

}  // namespace

void diagonalize_quadratic_forms(Lifting& lifting, std::size_t constraint_count) {
  std::vector<Index> uses(lifting.columns.size());
  const auto count = [&](const Form& form) {
    for (const auto& term : form.terms) ++uses[term.index];
  };
  count(lifting.objective);
  for (const LinearRow& row : lifting.rows) count(row.form);
  for (const Column& column : lifting.columns) {
    count(column.a);
    count(column.b);
  }
  lifting.objective = diagonalized(lifting.objective, Interval(-infinity, 0), uses, lifting);
  for (std::size_t row = 0; row < constraint_count; ++row) {
    Form form = diagonalized(lifting.rows[row].form, lifting.rows[row].limits, uses, lifting);
    lifting.rows[row].form = std::move(form);
  }
}

}  // namespace enclose::relax
