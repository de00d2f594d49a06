#include "report/text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "interval/decimal.hpp"
#include "report/digits.hpp"
#include "report/names.hpp"
#include "report/verdict.hpp"

namespace enclose {
namespace {

// A root is known to nearly every digit. A point within the gap of the optimum has far fewer that mean something.
constexpr int root_digits = 15;
constexpr int point_digits = 10;

// What a summary shows at most.
constexpr std::size_t most_solutions = 20;
constexpr std::size_t most_rows = 100;
constexpr std::size_t most_characters = 8000;

std::string_view explanation(const Solution& solution) {
  switch (solution.doubt) {
    case Doubt::singular:
      if (!std::ranges::all_of(solution.variables, &Interval::is_bounded))
        return "it has no end, and numbers may overflow out there; --bound removes it";
      return "the equations may be singular here, as at a multiple root";
    case Doubt::possible_pole:
      return "this may be a pole, where a function grows without bound, and no solution";
    case Doubt::possible_jump:
      return "a function may jump across its target here without meeting it";
    case Doubt::domain_edge:
      return "it touches the edge of the region where the model is defined";
    case Doubt::boundary:
      return "it touches a bound or the limit of an inequality";
    case Doubt::not_searched:
      return "it was not searched";
    case Doubt::none:
      break;
  }
  return "no test could exclude it or prove a solution in it";
}

std::string root_claim(const Solution& solution) {
  switch (solution.proof) {
    case Proof::unique:
      return "proved, and the only one in this box";
    case Proof::exists:
      return "proved; this box may hold more than one";
    case Proof::inner:
      return "proved for every point of this box";
    case Proof::none:
      break;
  }
  return fmt::format("undecided; {}", explanation(solution));
}

std::string_view feasibility_claim(const Solution& solution) {
  if (solution.proof == Proof::unique) return "the only global optimum is proved to lie here";
  return solution.proof == Proof::none ? "not proved to be feasible" : "a feasible point is proved to lie here";
}

std::size_t longest(const std::vector<std::string>& names) {
  constexpr std::size_t widest_column = 24;
  std::size_t width = 0;
  for (const std::string& name : names) width = std::max(width, name.size());
  return std::min(width, widest_column);
}

std::string statistic(double value) { return std::isfinite(value) ? fmt::format("{:.8g}", value) : "undefined"; }

class TextReport {
 public:
  TextReport(const Result& result, const Options& options, Detail detail)
      : result_(result), options_(options), full_(detail == Detail::full) {}

  std::string write() {
    text_ = verdict(result_);
    if (result_.goal == Goal::evaluate) {
      values();
    } else if (result_.goal == Goal::roots) {
      roots();
    } else {
      optimizers();
    }
    if (result_.fit) fit(*result_.fit);
    if (!result_.warnings.empty()) text_ += '\n';
    for (const std::string& warning : result_.warnings) line("Warning: " + warning);
    footer();
    return std::move(text_);
  }

 private:
  void line(std::string_view text) { text_.append(text) += '\n'; }
  void heading(std::string_view text) { text_.append("\n").append(text) += '\n'; }

  template <class Show>
  void table(const std::vector<std::string>& names, const Box& values, std::string_view indent, Show show) {
    const std::size_t count = std::min(names.size(), values.size());
    const std::size_t shown = full_ ? count : std::min(count, most_rows);
    const std::size_t width = longest(names);
    for (std::size_t i = 0; i < shown; ++i) line(fmt::format("{}{:{}} {}", indent, names[i], width, show(values[i])));
    if (shown < count) line(fmt::format("{}... and {} more (--verbose lists them)", indent, count - shown));
  }

  void enclosures(const std::vector<std::string>& names, const Box& values, std::string_view indent) {
    const int digits = full_                                                             ? 17
                       : (result_.goal == Goal::roots || result_.goal == Goal::evaluate) ? root_digits
                                                                                         : point_digits;
    table(names, values, indent, [&](Interval x) { return enclosure(x, digits); });
  }

  void box(const Solution& solution) {
    if (solution.proof == Proof::inner) {
      table(result_.variable_names, solution.variables, "  ", [](Interval side) {
        // A side with no double inside is a variable that is fixed at a number between the two.
        const bool is_fixed = std::nextafter(side.lower(), infinity) == side.upper();
        return is_fixed ? enclosure(side, std::numeric_limits<double>::max_digits10) : inner_range(side);
      });
    } else {
      enclosures(result_.variable_names, solution.variables, "  ");
    }
    if (!solution.derived.empty()) {
      line("  Helper variables:");
      enclosures(result_.derived_names, solution.derived, "    ");
    }
    if (!solution.residuals.empty()) residuals(solution);
  }

  void residuals(const Solution& solution) {
    double largest = 0;
    for (const Interval residual : solution.residuals) largest = std::max(largest, residual.magnitude());
    const bool tiny =
        std::ranges::all_of(solution.residuals, [](Interval x) { return x.contains(0.0) && is_narrow(x); });
    if (tiny && !full_ && !solution.from_guess) return line("  Residuals: at most " + decimal_up(largest, 1));
    line("  Residuals:");
    enclosures(result_.residual_names, solution.residuals, "    ");
  }

  /// Lists the solutions under `title(solution, number)`.
  template <class Title>
  void list(std::size_t most, Title title) {
    const std::vector<const Solution*> order = listed_first(result_, result_.solutions.size());
    std::size_t shown = 0;
    for (; shown < order.size() && (full_ || (shown < most && text_.size() < most_characters)); ++shown) {
      heading(title(*order[shown], shown + 1));
      box(*order[shown]);
    }
    if (shown == order.size()) return;
    heading(fmt::format("... and {} (--verbose or --json lists all).",
                        counted(order.size() - shown, "more box", "more boxes")));
    extent();
  }

  void extent() {
    Box all(result_.variable_names.size(), Interval::empty());
    for (const Solution& solution : result_.solutions) {
      for (std::size_t i = 0; i < std::min(all.size(), solution.variables.size()); ++i) {
        all[i] = hull(all[i], solution.variables[i]);
      }
    }
    line(result_.paving ? fmt::format("Together the boxes, split down to a width of {:.3g}, lie within:", result_.width)
                        : "Together the boxes lie within:");
    enclosures(result_.variable_names, all, "  ");
  }

  void values() {
    for (const Solution& solution : result_.solutions) {
      heading("Values, with proved error bounds:");
      enclosures(result_.derived_names, solution.derived, "  ");
    }
  }

  void roots() {
    list(result_.paving ? 1 : most_solutions, [&](const Solution& solution, std::size_t number) {
      const bool one_root = solution.proof != Proof::none && solution.proof != Proof::inner && !result_.paving;
      return fmt::format("{} {}{}: {}", one_root ? "Solution" : "Box", number,
                         solution.from_guess ? ", reached from the guess" : "", root_claim(solution));
    });
    if (result_.status == Status::complete || result_.status == Status::infeasible) return;
    if (result_.exhausted) {
      heading("This region was searched completely, so every solution in it lies in a box that was found:");
      table(result_.variable_names, *result_.exhausted, "  ", inner_range);
    }
    if (result_.status == Status::found && (options_.first_solution || result_.local)) return;
    heading("To find all solutions, narrow the search with --bound NAME=LO:HI, or allow more with --time-limit.");
  }

  void local_optimum(const Solution& solution) {
    const std::string_view name = result_.goal == Goal::maximize ? "maximizer" : "minimizer";
    heading(solution.proof == Proof::none ? fmt::format("Last point: not proved to be a local {}", name)
                                          : fmt::format("Local {}: proved to lie here", name));
    box(solution);
  }

  void optimizers() {
    if (result_.solutions.empty()) return;
    if (result_.local) return local_optimum(result_.solutions[0]);
    if (options_.all_minimizers && result_.status == Status::optimal) {
      heading(fmt::format("Proved: no global {} lies outside the following {}.",
                          result_.goal == Goal::maximize ? "maximizer" : "minimizer",
                          counted(result_.solutions.size(), "box", "boxes")));
    }
    const bool alone = result_.solutions.size() == 1;
    list(most_solutions, [&](const Solution& solution, std::size_t number) {
      const std::string name = !alone ? fmt::format("Box {}", number) : result_.fit ? "Best parameters" : "Best point";
      return fmt::format("{}: {}", name, feasibility_claim(solution));
    });
    if (result_.status == Status::optimal && !options_.all_minimizers && !result_.objective.is_point() &&
        result_.solutions[0].proof != Proof::unique) {
      line("The exact optimum may lie elsewhere; --all-minimizers encloses every place where it is reached.");
    }
  }

  void fit(const FitStatistics& statistics) {
    heading("Statistics of the fit (ordinary floating-point values, not proved):");
    line(fmt::format("  rows          {}", statistics.rows));
    line("  R^2           " + statistic(statistics.r_squared));
    line("  adjusted R^2  " + statistic(statistics.adjusted_r_squared));
    line("  variance      " + statistic(statistics.variance));
    line("  Rmsd          " + statistic(statistics.rmsd));
    const std::vector<std::string>& names = result_.variable_names;
    const std::size_t count =
        std::min({names.size(), statistics.standard_errors.size(), statistics.confidence_95.size()});
    const std::size_t width = std::max<std::size_t>(longest(names), 12);
    if (count > 0)
      heading(fmt::format("  {:{}}  {:16}{}", "parameter", width, "standard error", "95% confidence (+/-)"));
    for (std::size_t i = 0; i < count; ++i) {
      line(fmt::format("  {:{}}  {:16}{}", names[i], width, statistic(statistics.standard_errors[i]),
                       statistic(statistics.confidence_95[i])));
    }
  }

  void footer() {
    text_ += '\n';
    if (!result_.title.empty()) line("Model: " + result_.title);
    const Statistics& statistics = result_.statistics;
    line(fmt::format("Status: {} ({} searched in {:.3f} s on {})", name_of(result_.status),
                     counted(statistics.boxes, "box", "boxes"), statistics.seconds,
                     counted(statistics.threads, "thread", "threads")));
  }

  const Result& result_;
  const Options& options_;
  bool full_;
  std::string text_;
};

}  // namespace

std::vector<const Solution*> listed_first(const Result& result, std::size_t most) {
  std::vector<const Solution*> order;
  order.reserve(result.solutions.size());
  for (const Solution& solution : result.solutions) order.push_back(&solution);
  std::ranges::stable_sort(order, {}, [](const Solution* solution) {
    return std::pair(!solution->from_guess, solution->proof == Proof::none);
  });
  order.resize(std::min(order.size(), most));
  return order;
}

std::string to_text(const Result& result, const Options& options, Detail detail) {
  return detail == Detail::verdict ? verdict(result) : TextReport(result, options, detail).write();
}

std::string to_text(const Progress& progress) {
  std::string start = fmt::format("{:.0f} s, {}", progress.seconds, counted(progress.boxes, "box", "boxes"));
  if (!progress.objective) {
    // Rounded down, so that 100% is never shown while work remains.
    return fmt::format("{}, {} found, {:.1f}% of the domain covered", start,
                       counted(progress.solutions, "solution", "solutions"), std::floor(progress.covered * 1000) / 10);
  }
  const Interval range = *progress.objective;
  if (range.is_empty()) return start;
  return fmt::format("{}, optimum in {}, gap {:.2g}", start, outer_range(range), range.upper() - range.lower());
}

}  // namespace enclose
