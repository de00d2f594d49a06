#include <fmt/core.h>

#include <numeric>

#include "report/html/marks.hpp"
#include "report/html/markup.hpp"
#include "report/html/pictures.hpp"
#include "report/html/windows.hpp"
#include "report/text.hpp"

namespace enclose::html {
namespace {

constexpr std::size_t most_tracks = 24;
constexpr std::size_t most_variables = 2000;
constexpr int track_length = 200;
constexpr std::string_view heading = "Where the solutions lie within the bounds";

struct Layer {
  Pen pen;
  std::vector<const Solution*> solutions;
};

class PositionPicture {
 public:
  PositionPicture(const Model& model, const Result& result) : result_(result) {
    for (const Variable& variable : model.variables) {
      if (!variable.hidden && variables_.size() < most_variables) variables_.push_back(variable);
    }
    std::vector<std::size_t> places(variables_.size());
    std::iota(places.begin(), places.end(), 0);
    windows_ = windows_of(variables_, places, result);
  }

  [[nodiscard]] std::string figures() const {
    return (variables_.size() <= most_tracks ? tracks() : profile()) +
           (is_cloud() && variables_.size() > 1 ? projection() : "");
  }

 private:
  [[nodiscard]] bool is_cloud() const { return result_.solutions.size() > colour_count; }

  [[nodiscard]] double share(std::size_t variable, double value) const {
    const Interval range = windows_[variable].overview;
    return std::clamp((value - range.lower()) / (range.upper() - range.lower()), 0.0, 1.0);
  }

  [[nodiscard]] std::string caption(std::size_t most_solutions) const {
    std::string text;
    if (result_.solutions.size() > most_solutions)
      text += fmt::format("The first {} boxes are shown. ", most_solutions);
    if (variables_.size() < result_.variable_names.size()) {
      text += fmt::format("The first {} variables are shown. ", variables_.size());
    }
    if (std::ranges::any_of(windows_, &Window::is_cut)) text += "Infinite or vast bounds are cut near the solutions. ";
    return text.append(not_a_proof);
  }

  /// A few solutions get a colour each; many are grouped by their proofs.
  [[nodiscard]] std::vector<Layer> layers() const {
    std::vector<Layer> layers;
    if (is_cloud()) {
      layers = {{{"dot c4", "undecided"}}, {{"dot c1", "proved"}}};
      for (const Solution& solution : result_.solutions) {
        layers[solution.proof == Proof::none ? 0 : 1].solutions.push_back(&solution);
      }
      std::erase_if(layers, [](const Layer& layer) { return layer.solutions.empty(); });
      return layers;
    }
    for (const Solution* solution : listed_first(result_, colour_count)) {
      layers.push_back({{"dot " + colour(layers.size()), name(layers.size())}, {solution}});
    }
    return layers;
  }

  [[nodiscard]] std::string name(std::size_t k) const {
    return result_.solutions.size() == 1 ? "" : fmt::format("no. {}", k + 1);
  }

  /// The stretches of a track that a layer's boxes cover.
  [[nodiscard]] std::string stretches(std::size_t variable, const Layer& layer, int height) const {
    const auto cell = [&](double value) {
      return static_cast<int>(std::lround(track_length * share(variable, value)));
    };
    std::vector<int> farthest(track_length + 1, -1);  // of the boxes that start in each cell
    for (const Solution* solution : layer.solutions) {
      const Interval side = solution->variables[variable];
      int& end = farthest[cell(side.lower())];
      end = std::max(end, cell(side.upper()));
    }
    std::string path;
    for (int start = 0; start <= track_length; ++start) {
      if (farthest[start] >= 0) path += fmt::format("M{} {}H{}.01", start, height, farthest[start]);
    }
    return fmt::format(R"(<path class="{}" d="{}"/>)", layer.pen.classes, path);
  }

  [[nodiscard]] std::string track(std::size_t variable, const std::vector<Layer>& layers) const {
    std::string marks;
    // Each layer has its own height, so that solutions which share a value stay apart.
    int height = 9 - 2 * static_cast<int>(layers.size());
    for (const Layer& layer : layers) marks += stretches(variable, layer, std::exchange(height, height + 4));
    const Interval range = windows_[variable].overview;
    const Interval bounds = variables_[variable].limits.outer();
    return fmt::format(
        "<tr><th>{}</th><td class=\"number\">{}{}</td><td class=\"track\"><svg viewBox=\"0 0 200 14\" "
        "preserveAspectRatio=\"none\" aria-hidden=\"true\"><path class=\"thin grey\" d=\"M0 7h200\"/>{}</svg></td>"
        "<td>{}{}</td></tr>\n",
        escaped(variables_[variable].name, 24), bounds.lower() < range.lower() ? "… " : "",
        short_number(range.lower(), 3), marks, short_number(range.upper(), 3),
        bounds.upper() > range.upper() ? " …" : "");
  }

  [[nodiscard]] std::string tracks() const {
    const std::vector<Layer> all = layers();
    std::string rows;
    for (std::size_t variable = 0; variable < variables_.size(); ++variable) rows += track(variable, all);
    std::string key;
    for (const Layer& layer : all) key += key_of_dot(layer.pen);
    return fmt::format("<figure>\n<h2>{}</h2>\n{}<div class=\"key\">{}</div>\n<figcaption>{}</figcaption>\n</figure>\n",
                       heading, table("<th>variable</th><th class=\"number\">from</th><th></th><th>to</th>", rows), key,
                       caption(result_.solutions.size()));
  }

  [[nodiscard]] std::string profile() const {
    Chart chart(Axis::counting(padded({1, static_cast<double>(variables_.size())}, 0.02),
                               "variable, by its place in the model"),
                Axis::linear({-4, 104}, "% of the way from the lower to the upper bound"), Shape::tall);
    const std::vector<const Solution*> solutions = listed_first(result_, colour_count);
    for (std::size_t k = 0; k < solutions.size(); ++k) {
      Line points;
      for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
        points.push_back(
            {static_cast<double>(variable + 1), 100 * share(variable, solutions[k]->variables[variable].midpoint())});
      }
      const bool is_sparse = points.size() <= 200;
      if (is_sparse) chart.line(points, {"thin " + colour(k)});
      chart.dots(points, {(is_sparse ? "dot " : "speck ") + colour(k), name(k)});
    }
    return chart.figure(heading, caption(colour_count));
  }

  [[nodiscard]] std::string projection() const {
    Chart chart(axis_of(variables_[0], windows_[0].close_up), axis_of(variables_[1], windows_[1].close_up),
                Shape::square);
    mark_solutions(chart, result_, [](const Solution& solution) {
      return Rectangle{solution.variables[0], solution.variables[1]};
    });
    return chart.figure("The solutions in the first two variables", not_a_proof);
  }

  const Result& result_;
  std::vector<Variable> variables_;
  std::vector<Window> windows_;
};

}  // namespace

std::string position_pictures(const Model& model, const Result& result) {
  if (result.solutions.empty() || result.variable_names.empty()) return "";
  return PositionPicture(model, result).figures();
}

}  // namespace enclose::html
