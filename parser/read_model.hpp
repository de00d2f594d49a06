#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "model/model.hpp"
#include "parser/diagnostic.hpp"

namespace enclose {

enum class Format : std::uint8_t { automatic, polymath, minibex, nl };

/// The format with this name or file extension (without its dot), in any case.
[[nodiscard]] std::optional<Format> format_named(std::string_view name);

struct ReadOptions {
  /// If automatic, the language comes from the name's extension, else from the content.
  Format format = Format::automatic;
  /// Applies exactly the language's own rules: what is otherwise accepted with a warning may be an error.
  bool strict = false;
};

/// Throws InputError with every error found. Warnings go to Model::warnings as "FILE:LINE:COLUMN: cause".
/// The names of an .nl model come from the .col and .row files beside it.
[[nodiscard]] Model read_model_file(const std::filesystem::path& path, const ReadOptions& options = {});

/// Likewise for the bytes of a file, which `name` stands for in diagnostics.
[[nodiscard]] Model read_model_text(std::string_view text, const ReadOptions& options = {},
                                    std::string name = "<input>");

}  // namespace enclose
