#include <sys/ioctl.h>
#include <unistd.h>

#include <iostream>

#include "cli/run.hpp"

namespace {

std::size_t terminal_columns() {
  constexpr std::size_t customary_columns = 80;
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0) return 0;
  return size.ws_col > 0 ? size.ws_col : customary_columns;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + (argc > 0 ? 1 : 0), argv + argc);
  return static_cast<int>(enclose::cli::run(arguments, {std::cin, std::cout, std::cerr, terminal_columns(), true}));
}
