#include "parser/diagnostic.hpp"

#include <utility>

namespace enclose {
namespace {

std::string render_all(const std::vector<Diagnostic>& diagnostics) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) text += render(diagnostic);
  return text;
}

}  // namespace

std::string place_of(const Diagnostic& diagnostic) {
  if (diagnostic.line == 0) return diagnostic.file;
  return diagnostic.file + ':' + std::to_string(diagnostic.line) + ':' + std::to_string(diagnostic.column);
}

std::string render(const Diagnostic& diagnostic) {
  std::string text = place_of(diagnostic) + (diagnostic.severity == Severity::error ? ": error: " : ": warning: ");
  text += diagnostic.message + '\n';
  if (!diagnostic.source_line.empty()) {
    text += "  " + diagnostic.source_line + "\n  " + std::string(diagnostic.caret, ' ') + "^\n";
  }
  if (!diagnostic.repair.empty()) text += "  repair: " + diagnostic.repair + '\n';
  return text;
}

InputError::InputError(std::vector<Diagnostic> diagnostics)
    : std::runtime_error(render_all(diagnostics)), diagnostics_(std::move(diagnostics)) {}

}  // namespace enclose
