#include "bnb/search/ledger.hpp"

#include <algorithm>
#include <numeric>

#include "bnb/checkpoint/digest.hpp"
#include "bnb/search/point_finder.hpp"
#include "model/interruption.hpp"
#include "model/values.hpp"

namespace enclose {
namespace {

/// The stated variable that each variable of the reduced model is.
std::vector<std::uint32_t> stated_variables(const Model& reduced, const Model& simplified) {
  constexpr std::uint32_t unknown = ~0U;
  std::vector<std::uint32_t> stated(reduced.variables.size(), unknown);
  for (std::uint32_t index = 0; index < reduced.derived.size(); ++index) {
    const Node& value = (*reduced.graph)[reduced.derived[index].value];
    if (value.op == Op::variable && reduced.variables[value.index].name == simplified.variables[index].name)
      stated[value.index] = index;
  }
  if (std::ranges::count(stated, unknown) > 0) throw std::logic_error("presolve has made a variable of its own");
  return stated;
}

double shifted_bound(double lower, Interval shift) {
  return std::isfinite(lower) ? add_down(lower, shift.lower()) : lower;
}

void shift_bounds(Cover& cover, Interval shift) {
  if (shift == Interval(0)) return;
  cover.closed_lower = shifted_bound(cover.closed_lower, shift);
  for (SavedBox& saved : cover.boxes) saved.lower = shifted_bound(saved.lower, shift);
}

/// How well a search can go on from a cover: 0 not at all, 2 best.
int suitability(const Cover& cover, Cover::Method method, std::uint64_t context) {
  if (cover.method != method) return 0;
  if (cover.context == context) return 2;
  // Dropping conditions is always sound. Adding some is so only for the lanes, which spare unbounded boxes.
  return (method == Cover::Method::lanes ? cover.context : context) == 0 ? 1 : 0;
}

}  // namespace

Ledger::Ledger(Budget& budget, const Problem& problem, const Model& reduced, const Model& simplified)
    : budget_(budget), journal_(budget.journal()), problem_(problem), reduced_(&reduced) {
  if (journal_ == nullptr) return;
  variables_ = stated_variables(reduced, simplified);
  record_ = &journal_->state_.whole;
  enrol();
}

Ledger::Ledger(Budget& budget, const Problem& problem, const Model& piece)
    : budget_(budget), journal_(budget.journal()), problem_(problem) {
  // Such a piece could share its record with another one, and then take over that one's bound.
  if (journal_ != nullptr && journal_->has_namesakes_ && problem.tape.has_calls()) journal_ = nullptr;
  if (journal_ == nullptr) return;
  variables_.resize(piece.variables.size());
  std::iota(variables_.begin(), variables_.end(), 0);
  constant_ = constant_of_objective(piece).range();
  const std::uint64_t digest = digest_of_piece(piece);
  journal_->edit([&](Checkpoint& checkpoint) {
    record_ = &checkpoint.pieces[digest];
    check_shape(*record_, variables_.size());
  });
  enrol();
}

Ledger::Ledger(Budget& budget, const Problem& ordered, Ledger* plain, std::uint64_t context)
    : budget_(budget),
      journal_(plain != nullptr ? budget.journal() : nullptr),
      problem_(ordered),
      plain_(plain),
      context_(context) {
  if (journal_ == nullptr) return;
  record_ = plain->record_;
  constant_ = plain->constant_;
  enrol();
}

void Ledger::enrol() {
  saves_seen_ = journal_->saves();
  const std::lock_guard lock(journal_->mutex_);
  journal_->ledgers_[&problem_] = this;
}

Ledger::~Ledger() {
  if (journal_ == nullptr) return;
  const std::lock_guard lock(journal_->mutex_);
  journal_->ledgers_.erase(&problem_);
}

Ledger* Ledger::of(const Budget& budget, const Problem& problem) {
  Journal* journal = budget.journal();
  if (journal == nullptr) return nullptr;
  const std::lock_guard lock(journal->mutex_);
  const auto found = journal->ledgers_.find(&problem);
  return found == journal->ledgers_.end() ? nullptr : found->second;
}

SavedPoint Ledger::saved_point(const Box& box, double objective) const {
  const Interruptible shield(nullptr);
  const Model* reduced = plain_->reduced_;
  SavedPoint point{.objective = objective - constant_.midpoint()};
  for (const Interval side : reduced != nullptr ? NodeValues::of_helpers(*reduced).over(box) : box)
    point.coordinates.push_back(side.is_empty() ? 0 : side.midpoint());
  return point;
}

std::vector<double> Ledger::own_point(const SavedPoint& point) const {
  std::vector<double> own;
  for (const std::uint32_t variable : variables_) own.push_back(point.coordinates[variable]);
  return own;
}

const Minimum& Ledger::recall(const SearchSettings& settings) {
  if (plain_ != this) return plain_->recall(settings);
  if (recalled_) return *recalled_;
  Minimum& known = recalled_.emplace(Minimum{.status = Status::box_limit});
  if (!journal_->resumes()) return known;
  const Record saved = journal_->edit([&](Checkpoint&) {
    return Record{record_->lower, record_->best, record_->near, {}};
  });

  Incumbent incumbent(settings.gap, true);
  const auto polish = [&](const SavedPoint& point) {
    PointFinder(problem_, settings.method, incumbent, budget_, 0).polish(own_point(point), problem_.domain);
  };
  if (saved.best) {
    if (const auto proved = FeasibilityProver(problem_).prove(own_point(*saved.best))) incumbent.offer(*proved);
    if (!incumbent.proved()) polish(*saved.best);
  }
  if (saved.near) polish(*saved.near);
  known.proved = incumbent.proved();
  known.near = incumbent.near();
  known.lower = std::min(shifted_bound(saved.lower, constant_), known.upper());
  // What could not be proved again must not keep better points out of the record.
  journal_->edit([&](Checkpoint&) {
    if (record_->best && !(known.proved && known.proved->objective.is_bounded())) record_->best->objective = infinity;
    if (record_->best && known.proved) record_->best->objective = known.upper() - constant_.midpoint();
  });
  return known;
}

void Ledger::write_down(const Minimum& minimum) {
  const auto objective_of = [](const std::optional<SavedPoint>& point) { return point ? point->objective : infinity; };
  const double best = journal_->edit([&](Checkpoint&) { return objective_of(record_->best); });
  Record found;
  if (minimum.proved && minimum.upper() - constant_.midpoint() < best)
    found.best = saved_point(minimum.proved->box, minimum.upper());
  if (minimum.near)
    found.near = saved_point({minimum.near->point.begin(), minimum.near->point.end()}, minimum.near->objective);
  journal_->edit([&](Checkpoint&) {
    record_->take_points(found);
    // The bound of a share says nothing of the other boxes.
    if (journal_->share() == nullptr)
      record_->lower = std::max(record_->lower, shifted_bound(minimum.lower, -constant_));
  });
}

void Ledger::note(const Minimum& minimum) {
  if (journal_ == nullptr) return;
  write_down(minimum);
  journal_->save_if_due();
}

void Ledger::conclude(const Minimum& minimum) {
  if (journal_ == nullptr) return;
  if (minimum.status == Status::optimal || minimum.status == Status::infeasible) {
    write_down(minimum);
    forget_boxes();
  }
  note(minimum);
}

void Ledger::forget_boxes() {
  if (journal_->share() != nullptr) return;
  journal_->edit([&](Checkpoint&) {
    std::erase_if(record_->covers, [](const Cover& cover) { return !cover.holds_minimizers(); });
  });
}

Cover::Method Ledger::method_of(const SearchSettings& settings) const {
  if (!settings.keeps_minimizers) return Cover::Method::general;
  return is_listing_ ? Cover::Method::listing : Cover::Method::locating;
}

bool Ledger::has_ordered_boxes(Cover::Method method) const {
  const auto is_ordered = [&](const Cover& cover) { return cover.method == method && cover.context != 0; };
  return journal_->resumes() &&
         journal_->edit([&](Checkpoint&) { return std::ranges::any_of(record_->covers, is_ordered); });
}

std::optional<Cover> Ledger::boxes_for(Cover::Method method, std::uint64_t context, const Gap& gap,
                                       const Incumbent& incumbent) const {
  if (!journal_->resumes()) return std::nullopt;
  // A point that is proved again may lose a few units in the last place.
  const Gap slack{std::max(gap.relative, 1e-13), gap.absolute};
  const std::optional<NearPoint> near = incumbent.near();
  const auto can_close_gap = [&](const Cover& cover) {
    const double closed = shifted_bound(cover.closed_lower, constant_);
    return cover.holds_minimizers() || closed == infinity || slack.is_closed(closed, incumbent.upper()) ||
           (near && slack.is_closed(closed, near->objective));
  };
  std::optional<Cover> chosen = journal_->edit([&](Checkpoint&) -> std::optional<Cover> {
    if (journal_->share() != nullptr) return record_->covers.at(0);
    for (const int wanted : {2, 1}) {
      for (const Cover& cover : record_->covers) {
        if (suitability(cover, method, context) == wanted && can_close_gap(cover)) return cover;
      }
    }
    return std::nullopt;
  });
  if (!chosen || (plain_->reduced_ == nullptr && chosen->variables != variables())) return std::nullopt;
  shift_bounds(*chosen, constant_);
  return journal_->in_variables(std::move(*chosen), variables());
}

void Ledger::keep(Cover cover, const Incumbent& incumbent) {
  write_down(
      {.lower = std::min(cover.lower(), incumbent.upper()), .proved = incumbent.proved(), .near = incumbent.near()});
  shift_bounds(cover, -constant_);
  cover.variables = variables();
  if (const Cover* share = journal_->share()) {
    cover.method = share->method;
    cover.context = share->context;
  }
  journal_->edit([&](Checkpoint&) {
    const auto old = std::ranges::find_if(record_->covers, [&](const Cover& other) {
      return other.method == cover.method && (other.context == cover.context || cover.method != Cover::Method::general);
    });
    if (old == record_->covers.end()) return record_->covers.push_back(std::move(cover));
    // A turn of the general search starts afresh, and is behind the last one for a while.
    const bool is_behind = !journal_->resumes() && plain_->reduced_ != nullptr &&
                           cover.method == Cover::Method::general &&
                           cover.lower() < std::min(old->lower(), cover.closed_lower);
    if (!is_behind) *old = std::move(cover);
  });
  journal_->save_if_due();
  saves_seen_ = journal_->saves();
}

}  // namespace enclose
