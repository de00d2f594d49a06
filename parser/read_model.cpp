#include "parser/read_model.hpp"

#include "interval/rounding.hpp"
#include "parser/encoding.hpp"
#include "parser/minibex/lexer.hpp"
#include "parser/minibex/reader.hpp"
#include "parser/nl/reader.hpp"
#include "parser/nop2/reader.hpp"
#include "parser/polymath/reader.hpp"
#include "parser/reading_watch.hpp"
#include "parser/scanning.hpp"
#include "parser/smpl/lexer.hpp"
#include "parser/smpl/reader.hpp"
#include "parser/source.hpp"

namespace enclose {
namespace {

Format format_of_content(std::string_view bytes) {
  if (parser::nl::starts_like_nl(bytes)) return Format::nl;
  const std::string text = parser::with_plain_characters(parser::decode_text(bytes));
  if (parser::nl::starts_like_nl(text)) return Format::nl;
  if (parser::minibex::starts_like_minibex(text)) return Format::minibex;
  if (parser::smpl::looks_like_smpl(text)) return Format::smpl;
  return parser::nop2::looks_like_nop2(text) ? Format::nop2 : Format::polymath;
}

Format format_of(std::string_view bytes, const std::filesystem::path& name, Format asked) {
  if (asked != Format::automatic) return asked;
  std::string extension = parser::lower_case(name.extension().string());
  extension.erase(0, 1);
  const Format named = format_named(extension).value_or(Format::automatic);
  return named == Format::automatic ? format_of_content(bytes) : named;
}

Model read_as(Format format, std::string_view bytes, std::string_view name, const ReadOptions& options,
              const parser::nl::NameFiles& names = {}) {
  const RoundNearest nearest;
  if (format == Format::nl) return parser::nl::read(bytes, name, names);
  const parser::Source source(bytes, name);
  if (source.text().find('\0') != std::string_view::npos) {
    parser::refuse_file(name, "this is not a text file", "save the model as plain text");
  }
  if (format == Format::nop2) return parser::nop2::read(source, options);
  if (format == Format::smpl) return parser::smpl::read(source, options.strict);
  return format == Format::minibex ? parser::minibex::read(source, options.strict)
                                   : parser::polymath::read(source, options.strict);
}

/// The bytes of the file beside `path` that has this extension; none if there is no such file.
std::string read_companion(std::filesystem::path path, std::initializer_list<const char*> extensions) {
  for (const char* extension : extensions) {
    std::error_code absent;
    if (std::filesystem::is_regular_file(path.replace_extension(extension), absent)) return parser::read_bytes(path);
  }
  return {};
}

template <class Read>
Model watched(const std::string& name, const ReadOptions& options, Read read) {
  try {
    parser::ReadingWatch watch(options, name);
    return read();
  } catch (const std::bad_alloc&) {
    parser::refuse_file(name, "the memory ran out while the model was read", "allow more memory, or shrink the model");
  }
}

}  // namespace

std::optional<Format> format_named(std::string_view name) {
  const std::string word = parser::lower_case(name);
  if (word == "auto" || word == "automatic") return Format::automatic;
  if (word == "polymath" || word == "pol") return Format::polymath;
  if (word == "minibex" || word == "bch" || word == "mbx") return Format::minibex;
  if (word == "nop2" || word == "nop-2" || word == "nop") return Format::nop2;
  if (word == "smpl") return Format::smpl;
  if (word == "nl") return Format::nl;
  return std::nullopt;
}

Model read_model_file(const std::filesystem::path& path, const ReadOptions& options) {
  return watched(path.string(), options, [&] {
    const std::string bytes = parser::read_bytes(path);
    const Format format = format_of(bytes, path, options.format);
    if (format != Format::nl) return read_as(format, bytes, path.string(), options);
    return read_as(format, bytes, path.string(), options,
                   {read_companion(path, {".col", ".COL"}), read_companion(path, {".row", ".ROW"})});
  });
}

Model read_model_text(std::string_view text, const ReadOptions& options, std::string name) {
  parser::check_file_size(name, text.size());
  const std::filesystem::path path(std::move(name));
  return watched(path.string(), options,
                 [&] { return read_as(format_of(text, path, options.format), text, path.string(), options); });
}

}  // namespace enclose
