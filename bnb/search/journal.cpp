#include "bnb/search/journal.hpp"

#include <algorithm>
#include <unordered_set>

#include "bnb/checkpoint/bytes.hpp"
#include "bnb/contract/propagator.hpp"
#include "model/subproblem.hpp"

namespace enclose {
namespace {

bool has_namesake_functions(const Model& model) {
  std::unordered_set<const Function*> functions;
  std::unordered_set<std::string> identities;
  for (std::vector graphs{model.graph.get()}; !graphs.empty();) {
    const Graph& graph = *graphs.back();
    graphs.pop_back();
    for (NodeId id = 0; id < graph.size(); ++id) {
      const Function* function = graph[id].function.get();
      if (function == nullptr || !functions.insert(function).second) continue;
      if (const auto* subproblem = dynamic_cast<const Subproblem*>(function)) {
        graphs.push_back(subproblem->inner().graph.get());
      } else if (!identities.insert(function->identity()).second) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

void check_shape(const Record& record, std::size_t variable_count) {
  ByteReader::require(!record.best || record.best->coordinates.size() == variable_count);
  ByteReader::require(!record.near || record.near->coordinates.size() == variable_count);
  for (const Cover& cover : record.covers) {
    for (const std::uint32_t variable : cover.variables) ByteReader::require(variable < variable_count);
    for (const SavedBox& saved : cover.boxes) ByteReader::require(saved.box.size() == cover.variables.size());
  }
}

Journal::Journal(const Model& stated, std::uint64_t digest, Budget& budget)
    : stated_(stated),
      budget_(budget),
      state_{.model = digest},
      next_save_(budget.options().on_checkpoint ? budget.options().checkpoint_interval : infinity),
      has_namesakes_(has_namesake_functions(stated)) {
  if (const Checkpoint* resumed = budget.options().resume.get()) {
    if (resumed->model != state_.model)
      throw CheckpointError("the checkpoint belongs to another model, or to other --bound options");
    check_shape(resumed->whole, stated.variables.size());
    state_ = *resumed;
  }
  budget.keep_journal(this);
}

const Cover* Journal::share() const {
  const Checkpoint* resumed = budget_.options().resume.get();
  return resumed != nullptr && resumed->share != 0 ? &resumed->whole.covers.at(0) : nullptr;
}

Status Journal::status_of_share() {
  const std::lock_guard lock(mutex_);
  const bool is_stuck = std::ranges::any_of(state_.whole.covers.at(0).boxes, &SavedBox::is_open);
  return budget_.reason().value_or(is_stuck ? Status::precision_limit : Status::box_limit);
}

void Journal::save_locked() {
  const Options& options = budget_.options();
  if (!options.on_checkpoint) return;
  const double start = budget_.seconds();
  state_.seconds = start + (options.resume ? options.resume->seconds : 0);
  state_.boxes = budget_.boxes() + (options.resume ? options.resume->boxes : 0);
  {
    const RoundNearest nearest;
    options.on_checkpoint(state_);
  }
  // However short the interval or slow the disk, most of the time is left to the search.
  constexpr double search_per_save = 5;
  const double end = budget_.seconds();
  next_save_ = end + std::max(options.checkpoint_interval, search_per_save * (end - start));
  ++saves_;
}

void Journal::save() {
  const std::lock_guard lock(mutex_);
  save_locked();
}

void Journal::save_if_due() {
  const std::lock_guard lock(mutex_);
  if (is_due() && !budget_.reason()) save_locked();
}

Cover Journal::in_variables(Cover cover, const std::vector<std::uint32_t>& variables) const {
  if (cover.variables == variables) return cover;
  // Another presolve has kept other variables. The constraints pass on what is known of those.
  const Problem problem(stated_);
  Propagator propagator(problem);
  std::vector<SavedBox> boxes;
  for (SavedBox& saved : cover.boxes) {
    Box whole = problem.domain;
    for (std::size_t k = 0; k < saved.box.size(); ++k)
      whole[cover.variables[k]] = intersect(whole[cover.variables[k]], saved.box[k]);
    if (std::ranges::any_of(whole, &Interval::is_empty) || !propagator.contract(whole)) continue;
    SavedBox& moved = boxes.emplace_back(SavedBox{.depth = saved.depth, .lower = saved.lower});
    for (const std::uint32_t variable : variables) moved.box.push_back(whole[variable]);
  }
  cover.variables = variables;
  cover.boxes = std::move(boxes);
  return cover;
}

}  // namespace enclose
