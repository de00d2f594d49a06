#pragma once

#include <cstddef>
#include <ostream>

#include "bnb/options.hpp"
#include "report/text.hpp"

namespace enclose::cli {

/// The line on a terminal that a long search keeps rewriting. It leaves nothing behind.
class ProgressLine {
 public:
  ProgressLine(std::ostream& terminal, std::size_t columns) : terminal_(terminal), columns_(columns) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { erase(); }

  /// Shows nothing during the first second.
  void show(const Progress& progress) {
    if (progress.seconds < 1) return;
    // A line that wrapped could not be overwritten.
    terminal_ << '\r' + to_text(progress).substr(0, columns_ - 1) + "\033[K" << std::flush;
    visible_ = true;
  }

  void erase() {
    if (std::exchange(visible_, false)) terminal_ << "\r\033[K" << std::flush;
  }

 private:
  std::ostream& terminal_;
  std::size_t columns_;
  bool visible_ = false;
};

}  // namespace enclose::cli
