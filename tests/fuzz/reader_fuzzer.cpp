// The libFuzzer target of the reader that --format=NAME chooses, or of all by content without it. See scripts/fuzz.

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "parser/nop2/lexer.hpp"
#include "parser/read_model.hpp"
#include "parser/source.hpp"

namespace enclose {
namespace {

Format chosen_format = Format::automatic;

void require(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "not true: %s\n", what);
  std::abort();
}

/// Holds the only files that a NOP-2 model can include or call.
class ScratchFolder {
 public:
  ScratchFolder() : path_((std::filesystem::temp_directory_path() / "enclose-fuzz-XXXXXX").string()) {
    require(mkdtemp(path_.data()) != nullptr, "a scratch folder is made");
    std::ofstream(file("data.nop")) << "const n = 3 w = (1 2.5 4);\n";
    std::ofstream(file("cycle.nop")) << "incl \"cycle.nop\"\n";
    std::ofstream(file("inner.nop")) << "free real a y; real t; max y; bnd t in [0,1]; pr0 a t = y;\n";
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] std::string file(const char* name) const { return path_ + '/' + name; }

 private:
  std::string path_;
};

/// No file outside its own folder can be named without a slash.
bool may_leave_its_folder(std::string_view bytes) {
  const parser::Source source(bytes, "");
  return std::ranges::any_of(parser::nop2::tokenize(source.text(), 0, source.text().size()), [](const auto& token) {
    return token.kind == parser::nop2::Token::Kind::string && token.text.find('/') != std::string_view::npos;
  });
}

void check_model(const Model& model) {
  std::vector<NodeId> roots;
  for (const Constraint& constraint : model.constraints) roots.push_back(constraint.body);
  for (const Derived& derived : model.derived) roots.push_back(derived.value);
  if (model.has_objective()) roots.push_back(model.objective);
  for (const NodeId root : roots) require(root < model.graph->size(), "each expression is in the graph");
  for (const NodeId id : model.graph->cone(roots)) {
    const Node& node = (*model.graph)[id];
    require(node.op != Op::column, "no expression has a placeholder");
    require(node.op != Op::variable || node.index < model.variables.size(), "each variable is declared");
  }
}

/// Whether the text is read.
bool read_once(std::string_view bytes, bool strict) {
  static const ScratchFolder folder;
  // A few lines may rightly ask for millions of operations. A reader that ignores the limit runs into libFuzzer's.
  const ReadOptions options{.format = chosen_format, .strict = strict, .time_limit = 0.02};
  try {
    check_model(read_model_text(bytes, options, folder.file("model")));
    return true;
  } catch (const InputError& error) {
    const auto is_explained = [](const Diagnostic& one) {
      return one.severity == Severity::error && !one.message.empty();
    };
    require(std::ranges::any_of(error.diagnostics(), is_explained), "a refusal has a cause");
    return false;
  } catch (const ReadingStopped&) {
    return false;
  }
}

}  // namespace
}  // namespace enclose

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {  // NOLINT(readability-identifier-naming)
  constexpr std::string_view flag = "--format=";
  for (int k = 1; k < *count; ++k) {
    const std::string_view argument = (*arguments)[k];
    if (!argument.starts_with(flag)) continue;
    const std::optional<enclose::Format> format = enclose::format_named(argument.substr(flag.size()));
    enclose::require(format.has_value(), "the format is known");
    enclose::chosen_format = format.value_or(enclose::Format::automatic);
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data,
                                      std::size_t size) {  // NOLINT(readability-identifier-naming)
  using namespace enclose;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const bool may_be_nop2 = chosen_format == Format::nop2 || chosen_format == Format::automatic;
  if (may_be_nop2 && may_leave_its_folder(bytes)) return 0;
  if (read_once(bytes, false)) read_once(bytes, true);
  return 0;
}
