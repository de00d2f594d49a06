#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "parser/source.hpp"

namespace enclose::parser {

/// Something wrong at an offset of the source. Thrown, it abandons one statement; see `attempt`.
struct Mistake {
  std::size_t offset = 0;
  std::string message;  ///< empty for the consequence of a mistake that is already reported
  std::string repair;
};

/// Collects the errors and warnings of one source, each place once.
class Findings {
 public:
  Findings(const Source& source, bool strict) : source_(&source), strict_(strict) {}

  [[nodiscard]] const Source& source() const { return *source_; }
  [[nodiscard]] bool is_strict() const { return strict_; }
  [[nodiscard]] bool has_errors() const { return !error_offsets_.empty(); }

  /// Throws InputError once there are too many.
  void error(const Mistake& mistake);
  void warn(const Mistake& mistake);
  /// Text that breaks the language's rules but has one clear meaning: an error if strict, else a warning.
  void tolerate(const Mistake& mistake);
  /// An error after which reading cannot go on.
  [[noreturn]] void give_up(const Mistake& mistake);
  /// Gives up if `count` exceeds a size limit. `what` completes "the model has more than 500 ...".
  void check_limit(std::size_t count, std::size_t limit, std::size_t offset, const char* what) {
    if (count > limit) [[unlikely]] {
      give_up({offset, "the model has more than " + std::to_string(limit) + ' ' + what + ", which is the limit"});
    }
  }

  /// Throws InputError if there is an error, and else returns the warnings for Model::warnings.
  [[nodiscard]] std::vector<std::string> conclude();

 private:
  void record(Severity severity, const Mistake& mistake);
  void sort_by_place();

  const Source* source_;
  bool strict_;
  std::vector<Diagnostic> diagnostics_;
  std::set<std::size_t> error_offsets_;
  std::set<std::pair<std::size_t, std::string>> warned_;
};

/// Runs `step` and gives the Mistake that it may throw to findings.error. Returns whether it ran to its end.
template <class AnyFindings, class Step>
bool attempt(AnyFindings& findings, Step step) {
  try {
    step();
    return true;
  } catch (const Mistake& mistake) {
    findings.error(mistake);
    return false;
  }
}

/// Counts one level of a recursion for as long as it lives, and gives up beyond the limit.
class NestingGuard {
 public:
  NestingGuard(std::size_t& depth, std::size_t limit, Findings& findings, std::size_t offset) : depth_(&depth) {
    findings.check_limit(depth + 1, limit, offset, "levels of nesting");
    ++depth;
  }
  NestingGuard(const NestingGuard&) = delete;
  NestingGuard& operator=(const NestingGuard&) = delete;
  ~NestingGuard() { --*depth_; }

 private:
  std::size_t* depth_;
};

}  // namespace enclose::parser
