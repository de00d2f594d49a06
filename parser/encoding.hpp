#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace enclose::parser {

/// The text that `bytes` hold, as valid UTF-8 with line feeds and no byte-order mark. The bytes may be UTF-8, UTF-16 or
/// UTF-32; one that is no part of valid UTF-8 is read as Windows-1252.
[[nodiscard]] std::string decode_text(std::string_view bytes);

/// Valid UTF-8 with typographic blanks, minus signs and apostrophes replaced by their ASCII forms, one for one.
[[nodiscard]] std::string with_plain_characters(std::string_view text);

struct Character {
  char32_t code = 0;
  std::size_t length = 0;  ///< in bytes; 0 if the text does not start with valid UTF-8
};

[[nodiscard]] Character first_character(std::string_view text);
[[nodiscard]] std::size_t count_characters(std::string_view text);
/// Where the character with this index starts; the text's size if it has fewer.
[[nodiscard]] std::size_t offset_of_character(std::string_view text, std::size_t index);

}  // namespace enclose::parser
