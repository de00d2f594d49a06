#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "parser/diagnostic.hpp"

namespace enclose::parser::nl {

/// The fields of an .nl file, text or binary. Every read throws InputError, with its place, if the field is not there.
class Input {
 public:
  /// Starts as text, which the header always is.
  Input(std::string_view bytes, std::string_view name) : bytes_(bytes), name_(name) {}

  /// From here on the fields are binary, in this machine's byte order unless `swapped`.
  void switch_to_binary(bool swapped);

  [[nodiscard]] bool at_end();
  [[nodiscard]] std::size_t remaining() const { return bytes_.size() - position_; }
  /// The character that starts a record.
  char letter();
  int integer();
  /// Two bytes in a binary file.
  double short_integer();
  /// Four bytes in a binary file.
  double long_integer();
  /// May be infinite, but is never NaN.
  double real();
  double finite_real();
  std::string_view word();
  /// An integer from 0 to below `end`.
  std::size_t index(std::size_t end, const char* what);
  /// The number of things that follow, each of which takes at least a byte.
  std::size_t count();
  /// Whether the line of text has another field.
  [[nodiscard]] bool has_field();
  /// Passes the comment and the line feed after a record of text.
  void end_record();
  /// Passes the rest of a line of text, whatever it holds.
  void skip_line();

  /// A diagnostic at the field that was read last.
  [[nodiscard]] Diagnostic here(Severity severity, std::string message, std::string repair = {}) const;
  [[noreturn]] void fail(std::string message, std::string repair = {}) const;
  /// For a file that ends before it is complete.
  [[noreturn]] void fail_truncated(const std::string& message);

 private:
  std::string_view take(std::size_t size);
  template <class T>
  T binary_field();
  template <class T>
  T text_field(const char* wanted);

  std::string_view bytes_;
  std::string_view name_;
  std::size_t position_ = 0;
  std::size_t field_start_ = 0;
  bool binary_ = false;
  bool swapped_ = false;
};

/// A byte of the file, fit for a message.
[[nodiscard]] std::string describe_letter(char letter);

}  // namespace enclose::parser::nl
