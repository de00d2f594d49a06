#include "report/convert/convert.hpp"

#include <algorithm>
#include <array>

#include "report/convert/doubles.hpp"
#include "report/convert/prepare.hpp"
#include "report/convert/writers.hpp"

namespace enclose {
namespace {

using conversion::Abilities;
using conversion::Warnings;

struct TargetEntry {
  Target target;
  std::string_view language;
  std::array<std::string_view, 3> names;
  Abilities abilities;
  Conversion (*write)(const Model&, Warnings&);
};

constexpr auto target_entries = std::to_array<TargetEntry>({
    {Target::nop2,
     "NOP-2",
     {"nop2", "nop-2", "nop"},
     {.guesses = true, .helpers = true, .local_goal = true, .strict_limits = true},
     conversion::write_nop2},
    {Target::minibex, "Minibex", {"minibex", "bch", "mbx"}, {.strict_limits = true}, conversion::write_minibex},
    {Target::nl, ".nl", {"nl"}, {.guesses = true}, conversion::write_nl},
    {Target::c, "C", {"c"}, {.guesses = true, .helpers = true, .strict_limits = true}, conversion::write_c},
});

Conversion converted(const Model& model, Target target, bool rounds) {
  const RoundNearest nearest;
  const TargetEntry& entry = *std::ranges::find(target_entries, target, &TargetEntry::target);
  Warnings warnings(entry.language);
  Model stated = model;
  if (target != Target::c) make_solvable(stated, warnings);
  warn_of_losses(stated, entry.abilities, warnings);
  // A helper's sum would stay apart, and hide the linear part of a row.
  if (target == Target::nl) stated.derived.clear();
  stated = conversion::flattened(stated);
  if (rounds) {
    warnings.add("the numbers are rounded to doubles, so a result need not hold for the original model");
    stated = conversion::flattened(conversion::with_doubles(stated));
  }
  Conversion result = entry.write(stated, warnings);
  result.warnings = warnings.take();
  return result;
}

}  // namespace

std::optional<Target> target_named(std::string_view name) {
  std::string word(name);
  for (char& c : word) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  for (const TargetEntry& entry : target_entries) {
    if (!word.empty() && std::ranges::count(entry.names, word) > 0) return entry.target;
  }
  return std::nullopt;
}

Conversion convert(const Model& model, Target target) { return converted(model, target, false); }

Conversion convert_with_doubles(const Model& model, Target target) { return converted(model, target, true); }

}  // namespace enclose
