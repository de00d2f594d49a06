#include "report/html/marks.hpp"

#include "report/text.hpp"

namespace enclose::html {
namespace {

/// The boxes that one entry of the legend stands for.
struct Group {
  Pen pen;
  std::vector<Point> points;
  std::vector<Rectangle> rectangles;
};

std::string name_of_proved(const Result& result) {
  if (result.goal == Goal::roots) return result.paving ? "holds a solution" : "proved solution";
  if (result.local) return "local optimum";
  return result.solutions.size() == 1 ? "best point" : "holds a feasible point";
}

bool is_visible(const Axis& axis, Interval side) { return axis.share(side.upper()) - axis.share(side.lower()) > 0.012; }

}  // namespace

void mark_solutions(Chart& chart, const Result& result, const std::function<Rectangle(const Solution&)>& place) {
  Group inner{{"c2", "solutions only"}};
  Group undecided{{"c4", result.goal == Goal::roots || result.local ? "undecided" : "not proved to be feasible"}};
  Group proved{{"c1", name_of_proved(result)}};
  for (const Solution& solution : result.solutions) {
    Group& group = solution.proof == Proof::none ? undecided : solution.proof == Proof::inner ? inner : proved;
    const Rectangle box = place(solution);
    if (result.paving || is_visible(chart.x(), box.x) || is_visible(chart.y(), box.y)) {
      group.rectangles.push_back(box);
    } else {
      group.points.push_back({box.x.midpoint(), box.y.midpoint()});
    }
  }
  constexpr std::size_t most_marks = 300;
  for (const Group* group : {&inner, &undecided, &proved}) {
    const Pen& pen = group->pen;
    chart.rectangles(group->rectangles, {"box " + pen.classes, pen.name});
    if (group->points.size() <= most_marks) {
      chart.marks(group->points, pen, group == &undecided);
    } else {
      chart.dots(group->points, {"speck " + pen.classes, pen.name});
    }
  }
  constexpr std::size_t most_labels = 12;
  if (result.paving || result.solutions.size() < 2 || result.solutions.size() > most_labels) return;
  std::size_t number = 0;
  for (const Solution* solution : listed_first(result, most_labels)) {
    const Rectangle box = place(*solution);
    chart.label({box.x.midpoint(), box.y.midpoint()}, std::to_string(++number));
  }
}

std::vector<double> few_integers(Interval range, int most) {
  std::vector<double> integers;
  const double first = std::ceil(range.lower());
  if (!(range.upper() - first < most)) return integers;
  for (int k = 0; k < most && first + k <= range.upper(); ++k) integers.push_back(first + k);
  return integers;
}

}  // namespace enclose::html
