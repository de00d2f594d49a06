#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace enclose::test {

/// A path inside the source tree.
[[nodiscard]] std::filesystem::path source_path(std::string_view relative);

/// A path inside the folder `shared` beside the source tree. Where it is absent, prints the line that makes CTest
/// show the test as skipped, and returns nothing.
[[nodiscard]] std::optional<std::filesystem::path> shared_path(std::string_view relative);

}  // namespace enclose::test
