#include "parser/findings.hpp"

#include <algorithm>

#include "parser/size_limits.hpp"

namespace enclose::parser {

void Findings::record(Severity severity, const Mistake& mistake) {
  Diagnostic diagnostic = source_->locate(mistake.offset);
  diagnostic.severity = severity;
  diagnostic.message = mistake.message;
  diagnostic.repair = mistake.repair;
  diagnostics_.push_back(std::move(diagnostic));
}

void Findings::error(const Mistake& mistake) {
  if (mistake.message.empty() || error_offsets_.contains(mistake.offset)) return;
  if (error_offsets_.size() == most::diagnostics) give_up({mistake.offset, "too many errors; reading stops here"});
  error_offsets_.insert(mistake.offset);
  record(Severity::error, mistake);
}

void Findings::warn(const Mistake& mistake) {
  if (warned_.size() > most::diagnostics || !warned_.emplace(mistake.offset, mistake.message).second) return;
  const bool last = warned_.size() > most::diagnostics;
  record(Severity::warning, last ? Mistake{mistake.offset, "further warnings are left out"} : mistake);
}

void Findings::tolerate(const Mistake& mistake) { strict_ ? error(mistake) : warn(mistake); }

void Findings::give_up(const Mistake& mistake) {
  record(Severity::error, mistake);
  sort_by_place();
  throw InputError(diagnostics_);
}

void Findings::sort_by_place() {
  std::ranges::stable_sort(diagnostics_, {}, [](const Diagnostic& one) { return std::pair(one.line, one.column); });
}

std::vector<std::string> Findings::conclude() {
  sort_by_place();
  if (has_errors()) throw InputError(diagnostics_);
  std::vector<std::string> warnings;
  warnings.reserve(diagnostics_.size());
  for (const Diagnostic& warning : diagnostics_) {
    warnings.push_back(place_of(warning) + ": " + warning.message + (warning.repair.empty() ? "" : "; ") +
                       warning.repair);
  }
  return warnings;
}

}  // namespace enclose::parser
