#pragma once

#include "model/model.hpp"
#include "parser/source.hpp"

namespace enclose::parser::minibex {

/// Reads the input language of IBEX, as docs/minibex.md describes it. Throws InputError.
[[nodiscard]] Model read(const Source& source, bool strict);

}  // namespace enclose::parser::minibex
