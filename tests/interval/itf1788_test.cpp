#include <fstream>
#include <map>
#include <sstream>

#include "interval/functions.hpp"
#include "operations.hpp"
#include "tests/support/shared_files.hpp"

namespace enclose::test {
namespace {

/// One line such as "add [1, 2] [3, 4] = [4, 6];". A bare number is read as a point.
struct Vector {
  std::string text;
  std::string name;
  std::vector<Interval> arguments;
  std::vector<Interval> results;
  /// Of the result; empty if it has none.
  std::string decoration;
  /// Whether no argument's decoration lowers the result's.
  bool regular_arguments = true;
};

/// The files mean the nearest double by a decimal.
Interval read_interval(const std::string& text) {
  if (text.find("empty") != std::string::npos) return Interval::empty();
  if (text.find("entire") != std::string::npos) return Interval::entire();
  const std::size_t comma = text.find(',');
  const double lower = std::strtod(text.c_str(), nullptr);
  if (std::isnan(lower)) return Interval::empty();
  return {lower, comma == std::string::npos ? lower : std::strtod(text.c_str() + comma + 1, nullptr)};
}

Vector read_vector(const std::string& line) {
  Vector vector{line};
  std::istringstream stream(line.substr(0, line.find(';')));
  stream >> vector.name;
  std::vector<Interval>* side = &vector.arguments;
  for (std::string word; stream >> std::ws, !stream.eof();) {
    if (stream.peek() == '[') {
      std::getline(stream.ignore(), word, ']');
    } else {
      stream >> word;
    }
    if (word == "=") {
      side = &vector.results;
    } else if (!word.starts_with('_')) {
      side->push_back(read_interval(word));
    } else if (side == &vector.results) {
      vector.decoration = word.substr(1);
    } else if (word != "_com" && word != "_dac") {
      vector.regular_arguments = false;
    }
  }
  return vector;
}

/// Leaves out the vectors about ill-formed intervals, which the kernel cannot represent.
std::vector<Vector> read_vectors(const std::filesystem::path& folder) {
  std::vector<Vector> vectors;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() != ".itl") continue;
    std::ifstream file(entry.path());
    for (std::string line; std::getline(file, line);) {
      line = line.substr(0, line.find("//"));
      const auto has = [&](const char* part) { return line.find(part) != std::string::npos; };
      if (has("=") && has(";") && !has("[nai]") && !has("\"") && !has("{")) vectors.push_back(read_vector(line));
    }
  }
  return vectors;
}

const Operation* find_operation(const std::string& name) {
  const auto found = std::ranges::find(operations(), name, &Operation::name);
  return found == operations().end() ? nullptr : &*found;
}

void check_result(const Vector& vector, Interval result, Interval expected, bool tightest) {
  if (tightest ? result == expected : result.contains(expected)) return;
  FAIL_CHECK(vector.text << " gives " << result);
}

void check_forward(const Vector& vector, const Operation& operation, Interval x, Interval y) {
  const Interval expected = vector.results[0];
  const bool tightest = operation.ulps == 0 || expected.is_empty();
  check_result(vector, operation.scalar(x, y), expected, tightest);
  if (operation.in_lanes) {
    on_every_target([&] {
      check_result(vector, operation.in_lanes(IntervalLanes(x), IntervalLanes(y)).get(9), expected, tightest);
    });
  }
  if (!vector.regular_arguments) return;
  const Regularity claimed = operation.regularity(x, y);
  if ((vector.decoration == "trv" && claimed > Regularity::unknown) ||
      (vector.decoration == "def" && claimed > Regularity::defined)) {
    FAIL_CHECK(vector.text << " is overclaimed");
  }
}

/// Whether the vector is of a forward operation that the kernel has.
bool run_forward(const Vector& vector) {
  const std::vector<Interval>& in = vector.arguments;
  if (const Operation* operation = find_operation(vector.name)) {
    check_forward(vector, *operation, in.front(), in.back());
  } else if (vector.name == "pown") {
    check_forward(vector, power_operation(static_cast<int>(in[1].lower())), in[0], 0);
  } else if (vector.name == "recip") {
    check_forward(vector, *find_operation("div"), 1, in[0]);
  } else if (vector.name == "neg") {
    check_forward(vector, *find_operation("sub"), 0, in[0]);
    check_result(vector, -in[0], vector.results[0], true);
  } else {
    return false;
  }
  return true;
}

void check_reverse(const Vector& vector, const Ternary& scalar, const LaneTernary& in_lanes, Interval value, Interval x,
                   Interval y) {
  Interval expected = hull(vector.results.front(), vector.results.back());
  // Two vectors are not tight: a base in [1/4, 1] reaches 2 only with an exponent of -1/2 or less.
  if (vector.name == "powRev2" && x.lower() == 0.25 && x.upper() <= 1 && value == Interval(2, infinity)) {
    expected = intersect(expected, {-infinity, -0.5});
  }
  check_result(vector, scalar(value, x, y), expected, false);
  if (!in_lanes) return;
  on_every_target([&] {
    check_result(vector, in_lanes(IntervalLanes(value), IntervalLanes(x), IntervalLanes(y)).get(9), expected, false);
  });
}

bool run_reverse(const Vector& vector) {
  const std::size_t suffix = vector.name.find("Rev");
  if (suffix == std::string::npos) return false;
  const std::string name = vector.name.substr(0, suffix);
  const std::vector<Interval>& in = vector.arguments;
  const auto domain = [&](std::size_t count) { return in.size() > count ? in[count] : Interval::entire(); };
  if (name == "pown") {
    const Operation power = power_operation(static_cast<int>(in.back().lower()));
    check_reverse(vector, power.reverse_x, power.reverse_x_in_lanes, in[0], in.size() == 3 ? in[1] : domain(2), 0);
    return true;
  }
  const Operation& operation = *find_operation(name);
  if (vector.name == "powRev2") {
    check_reverse(vector, operation.reverse_y, operation.reverse_y_in_lanes, in[1], in[0], domain(2));
  } else if (name == "mul" || name == "pow") {
    check_reverse(vector, operation.reverse_x, operation.reverse_x_in_lanes, in[1], domain(2), in[0]);
  } else {
    check_reverse(vector, operation.reverse_x, operation.reverse_x_in_lanes, in[0], domain(1), 0);
  }
  return true;
}

bool run_set_operation(const Vector& vector) {
  const auto number = [](double x) { return std::isnan(x) ? Interval::empty() : Interval(x, x); };
  static const std::map<std::string, Binary> table = {
      {"intersection", intersect},
      {"convexHull", hull},
      {"mag", [=](Interval x, Interval) { return number(x.magnitude()); }},
      {"mig", [=](Interval x, Interval) { return number(x.mignitude()); }},
      {"wid", [=](Interval x, Interval) { return number(x.width()); }},
  };
  static const std::map<std::string, std::function<bool(Interval, Interval)>> predicates = {
      {"equal", std::equal_to()},
      {"subset", [](Interval x, Interval y) { return y.contains(x); }},
      {"disjoint", [](Interval x, Interval y) { return !overlap(x, y); }},
      {"isEmpty", [](Interval x, Interval) { return x.is_empty(); }},
      {"isSingleton", [](Interval x, Interval) { return x.is_point(); }},
      {"isCommonInterval", [](Interval x, Interval) { return x.is_bounded(); }},
  };
  const std::vector<Interval>& in = vector.arguments;
  if (table.contains(vector.name)) {
    check_result(vector, table.at(vector.name)(in.front(), in.back()), vector.results[0], true);
  } else if (predicates.contains(vector.name)) {
    INFO(vector.text);
    CHECK(predicates.at(vector.name)(in.front(), in.back()) == (vector.text.find("true") != std::string::npos));
  } else {
    return false;
  }
  return true;
}

void run_all(bool (*run)(const Vector&), long expected_count) {
  const auto folder = shared_path("data/itf1788");
  if (!folder) return;
  const std::vector<Vector> vectors = read_vectors(*folder);
  const RoundUpward upward;
  CHECK(std::ranges::count_if(vectors, run) == expected_count);
}

}  // namespace

TEST_CASE("ITF1788: forward operations and their decorations") { run_all(run_forward, 4856); }
TEST_CASE("ITF1788: reverse operations") { run_all(run_reverse, 1949); }
TEST_CASE("ITF1788: sets, sizes and comparisons") { run_all(run_set_operation, 427); }

}  // namespace enclose::test
