#include "report/convert/naming.hpp"

#include <algorithm>
#include <charconv>
#include <map>

namespace enclose::conversion {
namespace {

struct IndexedName {
  std::string base;
  std::vector<long> indices;
};

/// Takes "x(2)" or "A[1,2]" apart.
std::optional<IndexedName> split_indices(const std::string& name) {
  const std::size_t open = name.find_first_of("([");
  if (open == std::string::npos || name.back() != (name[open] == '(' ? ')' : ']')) return std::nullopt;
  IndexedName result{name.substr(0, open)};
  const char* const close = &name.back();
  for (const char* next = &name[open]; next != close;) {
    int index = 0;
    const auto [end, error] = std::from_chars(next + 1, close, index);
    if (error != std::errc() || (end != close && *end != ',')) return std::nullopt;
    // No reader takes a larger subscript.
    if (!Number(index).to_int()) return std::nullopt;
    result.indices.push_back(index);
    next = end;
  }
  return result.base == identifier(result.base) ? std::optional(result) : std::nullopt;
}

/// The variables with one base, by their indices.
using ArrayEntries = std::multimap<std::vector<long>, std::size_t>;

std::optional<Declaration> filled_array(const std::string& base, const ArrayEntries& entries) {
  Declaration array{base};
  const std::vector<long>& first = entries.begin()->first;
  const std::vector<long>& last = entries.rbegin()->first;
  if (first.size() != last.size()) return std::nullopt;
  for (std::size_t k = 0; k < first.size(); ++k) array.ranges.push_back({first[k], last[k]});
  std::vector<long> expected = first;
  bool has_wrapped = false;
  for (const auto& [indices, variable] : entries) {
    if (indices != expected || has_wrapped) return std::nullopt;
    array.members.push_back(variable);
    has_wrapped = true;
    for (std::size_t k = expected.size(); has_wrapped && k-- > 0;) {
      has_wrapped = ++expected[k] > last[k];
      if (has_wrapped) expected[k] = first[k];
    }
  }
  return has_wrapped ? std::optional(array) : std::nullopt;
}

}  // namespace

NamePool::NamePool(std::string_view reserved) {
  while (!reserved.empty()) {
    const std::string_view word = reserved.substr(0, reserved.find(' '));
    taken_.emplace(word);
    reserved.remove_prefix(std::min(word.size() + 1, reserved.size()));
  }
}

std::string NamePool::distinct(const std::string& wanted) { return claim(wanted) ? wanted : numbered(wanted + '_'); }

std::string NamePool::numbered(const std::string& prefix) {
  while (true) {
    std::string name = prefix + std::to_string(++counts_[prefix]);
    if (claim(name)) return name;
  }
}

std::string identifier(std::string_view name) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  std::string result;
  bool is_apart = false;
  for (const char c : name) {
    if (!is_digit(c) && c != '_' && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z')) {
      is_apart = !result.empty();
    } else {
      result.append(std::exchange(is_apart, false) ? "_" : "") += c;
    }
  }
  return result.empty() || is_digit(result[0]) ? 'v' + result : result;
}

VariableNames name_variables(const std::vector<Variable>& variables, const ArrayRules& rules, NamePool& pool,
                             Warnings& warnings) {
  VariableNames names{.references = std::vector<std::string>(variables.size())};
  const auto add_scalar = [&](std::size_t variable, const std::string& name) {
    names.declarations.push_back({name, {}, {variable}});
    names.references[variable] = name;
  };
  // The names that can stay are claimed before any is made up.
  std::map<std::string, ArrayEntries> families;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const std::string& name = variables[k].name;
    if (std::optional<IndexedName> entry = split_indices(name)) {
      families[entry->base].emplace(std::move(entry->indices), k);
    } else if (!variables[k].hidden && name == identifier(name) && pool.claim(name)) {
      add_scalar(k, name);
    }
  }
  for (const auto& [base, entries] : families) {
    std::optional<Declaration> array = filled_array(base, entries);
    if (!array || !rules.can_declare(*array, variables) || !pool.claim(base)) continue;
    const std::string_view brackets = rules.brackets(*array);
    for (const auto& [indices, variable] : entries) {
      std::string& reference = names.references[variable] = base + brackets[0];
      for (const long index : indices) reference += std::to_string(index) + ',';
      reference.back() = brackets[1];
    }
    names.declarations.push_back(std::move(*array));
  }
  for (std::size_t k = 0; k < variables.size(); ++k) {
    if (names.references[k].empty()) add_scalar(k, pool.distinct(identifier(variables[k].name)));
  }
  std::ranges::sort(names.declarations, {}, [](const Declaration& declaration) { return declaration.members[0]; });
  warn_of_new_names(variables, names.references, warnings);
  return names;
}

void warn_of_new_names(const std::vector<Variable>& variables, const std::vector<std::string>& names,
                       Warnings& warnings) {
  std::vector<std::string> changes;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    if (!variables[k].hidden && variables[k].name != names[k]) changes.push_back(variables[k].name + " as " + names[k]);
  }
  warnings.add("variables are renamed", changes);
}

}  // namespace enclose::conversion
