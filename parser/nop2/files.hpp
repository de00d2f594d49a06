#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "parser/findings.hpp"
#include "parser/nop2/lexer.hpp"

namespace enclose::parser::nop2 {

/// The files of one model with their findings, and the work that reading them has taken.
/// An offset names a place in any of them: each file has a range of its own.
class Files {
 public:
  struct File {
    Findings findings;
    std::size_t base = 0;
    std::string origin;  ///< " (included from PLACE)"; empty for the main file
    std::vector<Token> tokens;
    bool is_open = false;
  };

  /// The offsets from here on are those of the standard library. Findings there go to the current record.
  static constexpr std::size_t library_base = std::size_t{1} << 48;

  Files(const Source& main, bool strict);

  /// Keeps a file open while it is read, so that a cycle shows.
  class Visit {
   public:
    Visit(Files& files, File& file);
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;
    ~Visit();

   private:
    Files& files_;
    File& file_;
  };

  [[nodiscard]] File& main() { return files_.front(); }
  /// Whether `name`, relative to the file of `offset`, exists.
  [[nodiscard]] bool exists(const std::string& name, std::size_t offset);
  /// That file. Gives up if it cannot be read, is open already or is nested too deeply.
  [[nodiscard]] File& load(const std::string& name, std::size_t offset, std::string_view verb);

  // As in Findings.
  void error(const Mistake& mistake);
  void warn(const Mistake& mistake);
  void tolerate(const Mistake& mistake);
  [[noreturn]] void give_up(const Mistake& mistake);
  /// Counts repetitions and consequences too.
  [[nodiscard]] std::size_t error_count() const { return error_count_; }
  [[nodiscard]] std::string place_name(std::size_t offset);

  /// Limits are reported at the current record.
  void move_to(std::size_t offset);
  [[nodiscard]] std::size_t current_offset() const { return current_->base + current_offset_; }
  void check_limit(std::size_t count, std::size_t limit, const char* what) {
    current_->findings.check_limit(count, limit, current_offset_, what);
  }
  [[nodiscard]] NestingGuard nest(std::size_t& depth, std::size_t limit) {
    return {depth, limit, current_->findings, current_offset_};
  }
  /// One level of the recursion that carries out records and terms, in whichever file.
  [[nodiscard]] NestingGuard go_deeper();
  void spend(std::size_t steps);
  /// Accounts for an array that is about to be made, and returns its number of entries.
  std::size_t allow_array(const std::vector<std::size_t>& shape);

  /// Throws InputError with the errors of all files, and else returns the warnings.
  [[nodiscard]] std::vector<std::string> conclude();
  /// Throws `last`, which one file's findings threw, with the errors of the other files.
  [[noreturn]] void conclude_after(const InputError& last);

 private:
  File& add(const Source& source, std::string origin);
  [[nodiscard]] File& file_at(std::size_t offset);
  [[nodiscard]] std::filesystem::path path_of(const std::string& name, std::size_t offset);
  /// The findings that `mistake` belongs to, and the mistake as they want it.
  [[nodiscard]] std::pair<Findings*, Mistake> localize(Mistake mistake);

  bool strict_;
  std::deque<Source> sources_;
  std::deque<File> files_;
  std::map<std::filesystem::path, File*> by_path_;
  File* current_ = nullptr;
  std::size_t current_offset_ = 0;
  std::size_t open_count_ = 0;
  std::size_t depth_ = 0;
  std::size_t bytes_ = 0;
  std::size_t tokens_ = 0;
  std::size_t steps_ = 0;
  std::size_t error_count_ = 0;
};

}  // namespace enclose::parser::nop2
