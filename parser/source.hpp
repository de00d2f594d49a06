#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "parser/diagnostic.hpp"

namespace enclose::parser {

/// A model's text, however it was saved. A place in it is an offset into text().
class Source {
 public:
  Source(std::string_view bytes, std::string_view name);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Valid UTF-8 with line feeds, and with ASCII in place of typographic blanks and minus signs.
  [[nodiscard]] std::string_view text() const { return text_; }
  /// A part of one line of text(), with the characters that its author wrote.
  [[nodiscard]] std::string as_written(std::size_t offset, std::size_t length) const;
  /// From 1.
  [[nodiscard]] std::size_t line_of(std::size_t offset) const;
  /// A diagnostic that has its place and nothing else.
  [[nodiscard]] Diagnostic locate(std::size_t offset) const;

 private:
  [[nodiscard]] std::size_t column_of(std::size_t offset) const;
  [[nodiscard]] std::string_view written_line(std::size_t line) const;

  std::string name_;
  std::string written_;
  std::string text_;
  std::vector<std::size_t> written_line_starts_;
  std::vector<std::size_t> line_starts_;
};

/// Throws the InputError of a file that is wrong as a whole.
[[noreturn]] void refuse_file(std::string_view name, std::string message, std::string repair = {});

/// Throws InputError for a file of more than most::file_bytes.
void check_file_size(std::string_view name, std::size_t size);

/// The bytes of a file or a pipe. Throws InputError if it cannot be read or is too large.
[[nodiscard]] std::string read_bytes(const std::filesystem::path& path);

}  // namespace enclose::parser
