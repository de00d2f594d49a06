#pragma once

#include <string>
#include <string_view>

#include "model/model.hpp"

namespace enclose::parser::nl {

/// The bytes of the .col and .row files, which have one name on each line. Either may be empty.
struct NameFiles {
  std::string columns;
  std::string rows;
};

/// Whether the bytes start with the first line of an .nl header.
[[nodiscard]] bool starts_like_nl(std::string_view bytes);

/// Reads AMPL's .nl format, text or binary, as docs/nl.md describes it. The model's variables and constraints start
/// with those of the file, in its order. Throws InputError at the first error.
[[nodiscard]] Model read(std::string_view bytes, std::string_view name, const NameFiles& names);

}  // namespace enclose::parser::nl
