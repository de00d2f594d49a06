#include "report/html/marks.hpp"
#include "report/html/pictures.hpp"
#include "report/html/sampler.hpp"
#include "report/html/windows.hpp"
#include "report/text.hpp"

namespace enclose::html {
namespace {

/// One curve of the picture: an output less a constant.
struct Subject {
  std::size_t output;
  double shift;
  std::string name;
};

/// The objective; failing that the equations; failing those the inequalities, less a limit.
std::vector<Subject> subjects_of(const Scene& scene) {
  if (scene.has_objective()) return {{scene.objective(), 0, "objective"}};
  const bool has_equations = !scene.equations().empty();
  std::vector<Subject> subjects;
  for (std::size_t row = 0; row < scene.model.constraints.size() && subjects.size() < colour_count; ++row) {
    const Constraint& constraint = scene.model.constraints[row];
    const std::optional<Number>& limit =
        constraint.limits.lower() ? constraint.limits.lower() : constraint.limits.upper();
    if (!limit || constraint.limits.is_equality() != has_equations) continue;
    subjects.push_back({row, limit->nearest(), constraint.name});
  }
  return subjects;
}

class CurvePicture {
 public:
  CurvePicture(const Scene& scene, const Result& result)
      : scene_(scene), result_(result), sampler_(scene.tape(), {0.0}, 0), subjects_(subjects_of(scene)) {
    for (const Solution* solution : listed_first(result, 250)) places_.push_back(side(*solution).midpoint());
  }

  [[nodiscard]] bool can_be_drawn() const { return !subjects_.empty() && samples_for_curve(sampler_) > 0; }

  std::string figure(Interval range, std::string_view heading, bool is_cut) {
    std::vector<Curve> curves;
    Interval heights = scene_.has_objective() ? Interval::empty() : Interval(0);
    for (const Subject& subject : subjects_) {
      Curve& curve = curves.emplace_back(trace_curve(sampler_, subject.output, range, places_));
      for (Point& point : curve.line) point.y -= subject.shift;
      for (double& value : curve.heights) value -= subject.shift;
      heights = hull(heights, telling_range(curve.heights));
    }
    for (const double x : places_) heights = including(heights, range.contains(x) ? height(x) : NAN);
    Chart chart(axis_of(scene_.model.variables[0], range),
                Axis::linear(padded(heights, 0.08), scene_.has_objective() ? "objective" : "residual"), Shape::tall);
    chart.rectangles(stretches(range, Scene::Ground::violated), violated_pen);
    chart.rectangles(stretches(range, Scene::Ground::undefined), undefined_pen);
    if (!scene_.has_objective()) chart.level(0, {"thin ink"});
    for (std::size_t k = 0; k < curves.size(); ++k)
      chart.line(curves[k].line, {"line " + colour(k), subjects_[k].name});
    if (scene_.model.variables[0].integer) mark_integers(chart);
    mark_boxes(chart);
    const std::size_t equations = scene_.has_objective() ? 0 : std::min(subjects_.size(), scene_.equations().size());
    std::string caption = scene_.omissions(equations, is_cut);
    if (std::ranges::any_of(curves, &Curve::is_broken)) caption += "Curves break where they may not be continuous. ";
    return chart.figure(heading, caption.append(not_a_proof));
  }

 private:
  [[nodiscard]] Interval side(const Solution& solution) const { return solution.variables[scene_.places[0]]; }

  double height(double x) { return scene_.has_objective() ? sampler_.value(scene_.objective(), {x, 0}) : 0; }

  std::vector<Rectangle> stretches(Interval range, Scene::Ground ground) {
    const int samples = samples_for_curve(sampler_);
    std::vector<Rectangle> found;
    bool continues = false;
    for (int k = 0; k < samples; ++k) {
      const Interval step(along(range, 1.0 * k / samples), along(range, (k + 1.0) / samples));
      const bool belongs = scene_.ground(sampler_.values({step.midpoint(), 0})) == ground;
      if (belongs && !continues) found.push_back({step, Interval::entire()});
      if (belongs) found.back().x = hull(found.back().x, step);
      continues = belongs;
    }
    return found;
  }

  void mark_integers(Chart& chart) {
    std::vector<Point> points;
    for (const double x : few_integers(chart.x().range(), 80)) {
      points.push_back({x, sampler_.value(subjects_[0].output, {x, 0}) - subjects_[0].shift});
    }
    chart.dots(points, {"dot c0", "at the integers"});
  }

  void mark_boxes(Chart& chart) {
    const double pixel = (chart.x().range().upper() - chart.x().range().lower()) / 80;
    const double thickness = (chart.y().range().upper() - chart.y().range().lower()) / 70;
    // All boxes of an optimization are at the height of the best, which spares an evaluation for each.
    const double y = places_.empty() ? 0 : height(places_[0]);
    if (!std::isfinite(y)) return;
    mark_solutions(chart, result_, [&](const Solution& solution) {
      const Interval x = side(solution);
      const bool is_bar = result_.paving || x.upper() - x.lower() > pixel;
      return Rectangle{x, is_bar ? Interval(y - thickness, y + thickness) : Interval(y)};
    });
  }

  const Scene& scene_;
  const Result& result_;
  Sampler sampler_;
  std::vector<Subject> subjects_;
  std::vector<double> places_;
};

}  // namespace

std::string curve_pictures(const Scene& scene, const Result& result) {
  CurvePicture picture(scene, result);
  if (!picture.can_be_drawn()) return "";
  const Window window = windows_of(scene.model.variables, scene.places, result)[0];
  std::string figures = picture.figure(
      window.overview, scene.has_objective() ? "The objective" : "The curve and its solutions", window.is_cut);
  if (window.magnification() > (result.solutions.size() > 1 ? 3.5 : 15))
    figures += picture.figure(window.close_up, "Close-up", false);
  return figures;
}

}  // namespace enclose::html
