#pragma once

#include "model/model.hpp"
#include "parser/source.hpp"

namespace enclose::parser::polymath {

/// Reads a Polymath NLE or NLP program, as docs/polymath.md describes them. Throws InputError.
[[nodiscard]] Model read(const Source& source, bool strict);

}  // namespace enclose::parser::polymath
