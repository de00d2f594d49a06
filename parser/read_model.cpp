#include "parser/read_model.hpp"

#include "interval/rounding.hpp"
#include "parser/minibex/reader.hpp"
#include "parser/scanning.hpp"
#include "parser/source.hpp"

namespace enclose {

std::optional<Format> format_named(std::string_view name) {
  const std::string word = parser::lower_case(name);
  if (word == "auto" || word == "automatic") return Format::automatic;
  if (word == "polymath" || word == "pol") return Format::polymath;
  if (word == "minibex" || word == "bch" || word == "mbx") return Format::minibex;
  if (word == "nl") return Format::nl;
  return std::nullopt;
}

Model read_model_file(const std::filesystem::path& path, const ReadOptions& options) {
  return read_model_text(parser::read_bytes(path), options, path.string());
}

Model read_model_text(std::string_view text, const ReadOptions& options, std::string name) {
  const RoundNearest nearest;
  parser::check_file_size(name, text.size());
  const parser::Source source(text, name);
  return parser::minibex::read(source, options.strict);
}

}  // namespace enclose
