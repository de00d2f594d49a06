#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "model/model.hpp"

namespace enclose {

enum class Target : std::uint8_t { nop2, minibex, nl, c };

/// The target with this name or file extension (without its dot), in any case.
[[nodiscard]] std::optional<Target> target_named(std::string_view name);

/// A file that belongs beside the converted one, under the same stem.
struct Companion {
  std::string extension;  ///< with its dot
  std::string text;
};

struct Conversion {
  std::string text;
  std::vector<Companion> companions;
  /// Each thing that the model says and the text does not, or not exactly.
  std::vector<std::string> warnings;
};

/// The model uses something that the target has no words for.
class ConversionError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// The model in another language, as docs/convert.md describes it. Works under any rounding mode, and leaves the
/// model's graph as it is. Throws ConversionError.
[[nodiscard]] Conversion convert(const Model& model, Target target);

/// Likewise with the model's numbers rounded to doubles, for a solver that cannot use their exact formulas.
[[nodiscard]] Conversion convert_with_doubles(const Model& model, Target target);

}  // namespace enclose
