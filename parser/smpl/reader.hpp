#pragma once

#include "model/model.hpp"
#include "parser/source.hpp"

namespace enclose::parser::smpl {

/// Reads SMPL, as docs/smpl.md describes it. Throws InputError.
[[nodiscard]] Model read(const Source& source, bool strict);

}  // namespace enclose::parser::smpl
