#pragma once

#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "model/model.hpp"
#include "parser/polymath/program.hpp"

namespace enclose::parser::polymath {

enum class Role : std::uint8_t { variable, column, helper };

struct Definition {
  Role role = Role::variable;
  Piece name;
  /// After a mistake any value serves, since no model is returned.
  Expression value = 1;
  const Statement* statement = nullptr;  ///< of a helper
  bool per_row = false;                  ///< depends on a column of the table
  bool used = false;
};

/// The names that a program defines, in any order, and the model that their values belong to.
class Names {
 public:
  /// `how_to_define` ends the repair of an unknown name, in which "NAME" stands for it.
  Names(Model& model, Findings& findings, std::string how_to_define)
      : model_(model), findings_(findings), how_to_define_(std::move(how_to_define)) {}

  [[nodiscard]] Model& model() const { return model_; }
  [[nodiscard]] Findings& findings() const { return findings_; }

  /// Reports a name that is taken or reserved, and returns false if it is taken.
  bool define(Definition definition);
  /// Defines and reads the program's helpers, and adds those that do not depend on the table to the model.
  void add_helpers(const Program& program);

  /// Null if the name is not defined.
  [[nodiscard]] Definition* find(std::string_view name);
  /// Whether `token`, which has a successor, names a function that is being called.
  [[nodiscard]] bool is_call(const Token& token) const;
  /// Once for each name.
  void report_unknown(const Token& token);

 private:
  void report_clash(const Definition& earlier, const Definition& later);
  void read_helper(Definition& helper);

  Model& model_;
  Findings& findings_;
  std::string how_to_define_;
  std::unordered_map<std::string_view, Definition> definitions_;
  std::vector<std::string_view> order_;
  std::unordered_set<std::string_view> reported_;
};

}  // namespace enclose::parser::polymath
