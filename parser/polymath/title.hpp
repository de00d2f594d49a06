#pragma once

#include "parser/polymath/program.hpp"

// Polymath saves a program's title as its first line, with no comment sign.

namespace enclose::parser::polymath {

/// The text before a marker such as "|POLVER05_1", if the line has one and is no comment.
[[nodiscard]] std::optional<Piece> marked_title(Piece line);

void set_title(Program& program, Piece title, Findings& findings);

/// Makes the first statement the title if it is prose. A mistyped statement must not vanish in this way, so any doubt
/// gives a warning.
void take_title(Program& program, Findings& findings);

}  // namespace enclose::parser::polymath
