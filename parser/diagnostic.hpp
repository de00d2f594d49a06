#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace enclose {

enum class Severity : std::uint8_t { error, warning };

/// One finding about a model's text. Its message, repair and source line are valid UTF-8.
struct Diagnostic {
  Severity severity = Severity::error;
  std::string file;
  std::size_t line = 0;    ///< from 1; 0 if the finding concerns the file as a whole
  std::size_t column = 0;  ///< in characters, from 1
  std::string message;
  std::string repair;       ///< empty where none is known
  std::string source_line;  ///< of a long line, only the part around the place
  std::size_t caret = 0;    ///< the place within `source_line`, in characters from 0
};

/// "FILE:LINE:COLUMN", or "FILE" if there is no line.
[[nodiscard]] std::string place_of(const Diagnostic& diagnostic);

/// "FILE:LINE:COLUMN: error: cause", the line with a caret, and the repair. Every line ends with a line feed.
[[nodiscard]] std::string render(const Diagnostic& diagnostic);

/// Input that cannot be read. what() is the rendering of all diagnostics.
class InputError : public std::runtime_error {
 public:
  explicit InputError(std::vector<Diagnostic> diagnostics);

  /// The errors, of which there is at least one, and the warnings, in the order of their places.
  [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

 private:
  std::vector<Diagnostic> diagnostics_;
};

}  // namespace enclose
