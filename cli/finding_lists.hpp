#pragma once

#include <vector>

#include "parser/diagnostic.hpp"
#include "report/json.hpp"

namespace enclose::cli {

/// Errors and warnings, as the JSON lists them.
struct FindingLists {
  void add(const Diagnostic& found) {
    std::vector<Finding>& list = found.severity == Severity::error ? errors : warnings;
    list.push_back({found.message, found.file, found.line, found.column, found.repair});
  }
  void add(const InputError& error) {
    for (const Diagnostic& found : error.diagnostics()) add(found);
  }

  std::vector<Finding> errors;
  std::vector<Finding> warnings;
};

}  // namespace enclose::cli
