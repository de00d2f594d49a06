#include "tests/support/shared_files.hpp"

#include <iostream>

namespace enclose::test {

std::filesystem::path source_path(std::string_view relative) {
  return std::filesystem::path(ENCLOSE_SOURCE_DIR) / relative;
}

std::optional<std::filesystem::path> shared_path(std::string_view relative) {
  auto path = source_path("../shared") / relative;
  if (std::filesystem::exists(path)) return path;
  std::cout << "SKIPPED: " << path.string() << " is absent\n";
  return std::nullopt;
}

}  // namespace enclose::test
