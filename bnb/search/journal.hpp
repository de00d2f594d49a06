#pragma once

#include <atomic>
#include <mutex>
#include <unordered_map>

#include "bnb/checkpoint/checkpoint.hpp"
#include "bnb/search/budget.hpp"
#include "model/problem.hpp"

namespace enclose {

class Ledger;

/// The checkpoint of one run. Its searches and threads read and update it, and it is true at every moment.
class Journal {
 public:
  /// Attaches itself to the budget. Throws CheckpointError if the options resume a checkpoint of another model.
  Journal(const Model& stated, std::uint64_t digest, Budget& budget);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal() { budget_.keep_journal(nullptr); }

  /// Only then do searches go on from what is saved, so that saving alone does not change a run.
  [[nodiscard]] bool resumes() const { return budget_.options().resume != nullptr; }
  /// The one cover of the share that the run was given, as it was given; null unless it is a share.
  [[nodiscard]] const Cover* share() const;
  /// The status of a run on a share, which never finishes the job.
  [[nodiscard]] Status status_of_share();

  /// Returns change(checkpoint), called while no other thread can see the checkpoint.
  template <class Change>
  auto edit(Change change) {
    const std::lock_guard lock(mutex_);
    return change(state_);
  }

  [[nodiscard]] bool is_due() const { return budget_.seconds() >= next_save_.load(std::memory_order_relaxed); }
  [[nodiscard]] std::uint64_t saves() const { return saves_.load(std::memory_order_relaxed); }
  /// Passes the checkpoint to the options' callback.
  void save();
  void save_if_due();

  /// The same cover with sides for other variables of the stated model. Requires a live RoundUpward.
  [[nodiscard]] Cover in_variables(Cover cover, const std::vector<std::uint32_t>& variables) const;

 private:
  friend class Ledger;
  void save_locked();

  const Model& stated_;
  Budget& budget_;
  std::mutex mutex_;
  Checkpoint state_;
  std::unordered_map<const Problem*, Ledger*> ledgers_;
  std::atomic<double> next_save_;
  std::atomic<std::uint64_t> saves_{0};
  /// Whether two functions of the model have one identity, so that digests cannot tell their calls apart.
  bool has_namesakes_;
};

/// Throws CheckpointError unless the record has the shape of one for a model with so many variables.
void check_shape(const Record& record, std::size_t variable_count);

}  // namespace enclose
