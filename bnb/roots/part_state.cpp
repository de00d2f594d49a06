// How a part is saved and resumed.

#include "bnb/checkpoint/digest.hpp"
#include "bnb/roots/part.hpp"
#include "bnb/search/journal.hpp"

namespace enclose::roots {
namespace {

using Kind = SavedBox::Kind;

/// In the order of Proof.
constexpr std::array kind_of_proof{Kind::set_aside, Kind::exists, Kind::unique, Kind::inner};

Proof proof_of(Kind kind) {
  const auto* const found = std::ranges::find(kind_of_proof, kind);
  return found == kind_of_proof.end() ? Proof::none : static_cast<Proof>(found - kind_of_proof.begin());
}

}  // namespace

void Part::keep_in(std::size_t slot, std::vector<std::uint32_t> variables, const Cover* earlier) {
  Journal& journal = *budget_->journal();
  Cover own{.context = digest_of(system_.model), .width = options_->width, .variables = std::move(variables)};
  slot_ = slot;
  journal.edit([&](Checkpoint& checkpoint) { checkpoint.whole.covers[slot] = own; });
  if (earlier != nullptr) {
    Cover moved = journal.in_variables(*earlier, own.variables);
    if (earlier->variables != own.variables || earlier->context != own.context) {
      // The proofs were about other equations, so the boxes only say where to look.
      moved.method = Cover::Method::roots;
      for (SavedBox& saved : moved.boxes) saved.kind = Kind::open;
    }
    resume(moved);
  }
  outcome_ ? save_outcome() : save(search_.saved_boxes());
}

void Part::resume(const Cover& earlier) {
  const bool is_listed = earlier.method >= Cover::Method::listed_roots;
  const bool has_same_width = earlier.width == options_->width;
  if (is_listed && has_same_width) {
    outcome_ = {.paving = earlier.method == Cover::Method::listed_paving};
    for (const SavedBox& saved : earlier.boxes)
      outcome_->solutions.push_back({.proof = proof_of(saved.kind), .variables = saved.box, .doubt = saved.doubt});
    return;
  }
  // A default paving is made in one short go.
  if (paves_by_default() && !options_->first_solution) return;
  std::vector<SavedBox> open;
  for (SavedBox saved : earlier.boxes) {
    saved.box = intersect(std::move(saved.box), system_.problem.domain);
    if (std::ranges::any_of(saved.box, &Interval::is_empty)) continue;
    const bool may_be_refined = saved.kind == Kind::set_aside || (is_listed && saved.kind == Kind::exists);
    if (saved.is_open() || (may_be_refined && !has_same_width)) {
      open.push_back(std::move(saved));
    } else {
      take_over(std::move(saved));
    }
  }
  search_.resume(std::move(open));
}

void Part::take_over(SavedBox saved) {
  if (saved.kind == Kind::set_aside) return findings_.add_undecided(std::move(saved.box));
  if (saved.kind == Kind::inner) return findings_.add_inner(std::move(saved.box));
  RootProver& prover = solver().finder().prover();
  // A limit may have cut short the proof that two boxes hold the same root.
  const bool at_most_one = saved.kind != Kind::exists || system_.has_at_most_one(saved.box, prover);
  const bool exists = saved.is_proved();
  findings_.add_root({std::move(saved.box), exists, at_most_one}, prover);
}

void Part::search_share() {
  search_.run(budget_->threads(), ~std::uint64_t{0}, options_->first_solution, [](Progress&) {});
  save(search_.saved_boxes());
}

void Part::save(std::vector<SavedBox> boxes) {
  if (!slot_) return;
  for (Findings::Root& root : findings_.roots()) {
    const Kind kind = root.exists ? (root.at_most_one ? Kind::unique : Kind::exists)
                                  : (root.at_most_one ? Kind::at_most_one : Kind::set_aside);
    boxes.push_back({std::move(root.box), kind});
  }
  for (const Box& box : findings_.inner()) boxes.push_back({box, Kind::inner});
  for (const Box& box : findings_.undecided()) boxes.push_back({box, Kind::set_aside});
  write(paves_by_default() && !options_->first_solution ? Cover::Method::paving : Cover::Method::roots,
        std::move(boxes));
}

void Part::save_outcome() {
  std::vector<SavedBox> boxes;
  for (const Solution& solution : outcome_->solutions)
    boxes.push_back({solution.variables, kind_of_proof[static_cast<std::size_t>(solution.proof)], solution.doubt});
  write(outcome_->paving ? Cover::Method::listed_paving : Cover::Method::listed_roots, std::move(boxes));
}

void Part::finish(Outcome outcome) {
  outcome_ = std::move(outcome);
  // A list that a limit may have cut short is made again.
  if (slot_ && !budget_->reason()) save_outcome();
}

void Part::write(Cover::Method method, std::vector<SavedBox> boxes) {
  budget_->journal()->edit([&](Checkpoint& checkpoint) {
    Cover& cover = checkpoint.whole.covers[*slot_];
    cover.method = method;
    cover.boxes = std::move(boxes);
  });
}

}  // namespace enclose::roots
