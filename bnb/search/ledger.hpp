#pragma once

#include "bnb/search/journal.hpp"
#include "bnb/search/minimize.hpp"

namespace enclose {

/// Ties one compiled minimization to its record in the run's journal. While it lives, every search of that very
/// `Problem` finds it with `of`. Without a journal it does nothing. Requires a live RoundUpward.
class Ledger {
 public:
  /// For the whole: `problem` is compiled from `reduced`, which is reduce(`simplified`).
  Ledger(Budget& budget, const Problem& problem, const Model& reduced, const Model& simplified);
  /// For a piece, which `problem` is compiled from.
  Ledger(Budget& budget, const Problem& problem, const Model& piece);
  /// For the problem of `plain`, which may be null, with the symmetry-breaking conditions of this context added.
  Ledger(Budget& budget, const Problem& ordered, Ledger* plain, std::uint64_t context);
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;
  ~Ledger();

  /// Null if the problem's searches are not recorded.
  [[nodiscard]] static Ledger* of(const Budget& budget, const Problem& problem);

  [[nodiscard]] const Journal& journal() const { return *journal_; }
  /// The variables of the record that the problem's stand for.
  [[nodiscard]] const std::vector<std::uint32_t>& variables() const { return plain_->variables_; }
  /// That of the symmetry-breaking conditions among the problem's constraints.
  [[nodiscard]] std::uint64_t context() const { return context_; }

  /// The lower bound that earlier runs have left, and those of their points that are proved again.
  [[nodiscard]] const Minimum& recall(const SearchSettings& settings);
  /// Adds the bound and the points to the record.
  void note(const Minimum& minimum);
  /// Likewise, and drops the boxes that a closed gap has made needless.
  void conclude(const Minimum& minimum);

  /// From now on, minimizers are kept to list them all, not to locate a fit.
  void begin_listing() { is_listing_ = true; }
  /// The method of the general search with these settings.
  [[nodiscard]] Cover::Method method_of(const SearchSettings& settings) const;

  /// The boxes from which a search with this method and context may go on, if they let it close the gap.
  [[nodiscard]] std::optional<Cover> boxes_for(Cover::Method method, std::uint64_t context, const Gap& gap,
                                               const Incumbent& incumbent) const;
  /// Whether the run resumes boxes of this method that rest on symmetry-breaking conditions.
  [[nodiscard]] bool has_ordered_boxes(Cover::Method method) const;
  /// Whether a running search should call `keep`.
  [[nodiscard]] bool is_due() const { return journal_->is_due() || saves_seen_ != journal_->saves(); }
  /// Records a search's boxes, in the problem's variables, in place of its earlier ones, and its best points.
  void keep(Cover cover, const Incumbent& incumbent);
  /// For when another method takes over for good.
  void forget_boxes();

 private:
  void enrol();
  [[nodiscard]] SavedPoint saved_point(const Box& box, double objective) const;
  [[nodiscard]] std::vector<double> own_point(const SavedPoint& point) const;
  void write_down(const Minimum& minimum);

  Budget& budget_;
  Journal* journal_;
  const Problem& problem_;
  Ledger* plain_ = this;
  std::uint64_t context_ = 0;
  Record* record_ = nullptr;        // guarded by the journal
  const Model* reduced_ = nullptr;  // of the whole; its helpers are the stated variables
  std::vector<std::uint32_t> variables_;
  Interval constant_ = 0;  // of the objective, which the record leaves out
  std::optional<Minimum> recalled_;
  std::atomic<std::uint64_t> saves_seen_{0};
  bool is_listing_ = false;
};

}  // namespace enclose
