#include "bnb/roots/steps.hpp"

#include "bnb/contract/newton.hpp"
#include "bnb/contract/shaver.hpp"
#include "bnb/roots/shaving_queue.hpp"

namespace enclose::roots {
namespace {

std::vector<std::uint32_t> newton_rows(const System& system) {
  std::vector<std::uint32_t> rows = system.equations.equations;
  for (std::uint32_t row = 0; row < system.problem.constraint_count(); ++row) {
    if (!system.problem.constraints[row].is_equality()) rows.push_back(row);
  }
  return rows;
}

class ShavingStep final : public Step {
 public:
  explicit ShavingStep(const System& system)
      : shaver_(system.pruning), queue_(system.problem.tape, newton_rows(system)) {}

  bool apply(Propagator& propagator, Box& /*box*/) override { return shaver_.shave(propagator, queue_.take_batch()); }
  [[nodiscard]] std::size_t calls_per_pass() const override { return queue_.batches_per_sweep(); }
  [[nodiscard]] std::uint64_t work() const override { return shaver_.work(); }

  void begin_box() override { queue_.insert_all(); }
  void notice(const Box& before, const Box& after) override { queue_.notice(before, after); }
  [[nodiscard]] std::optional<bool> is_ready() const override { return !queue_.empty(); }

 private:
  Shaver shaver_;
  ShavingQueue queue_;
};

class NewtonStep final : public Step {
 public:
  enum class Kind : std::uint8_t { factors, simplex };

  NewtonStep(std::shared_ptr<NewtonContractor> newton, Kind kind, bool suits)
      : newton_(std::move(newton)), kind_(kind), suits_(suits) {}

  bool apply(Propagator& propagator, Box& box) override {
    const std::uint64_t start = newton_->work();
    const bool is_alive = kind_ == Kind::factors ? newton_->contract_by_factors(propagator.ranges(), box)
                                                 : newton_->contract_by_simplex(propagator.ranges(), box);
    work_ += newton_->work() - start;
    return is_alive && propagator.narrow_to(box);
  }
  [[nodiscard]] std::size_t calls_per_pass() const override { return suits_ ? 1 : 0; }
  [[nodiscard]] std::uint64_t work() const override { return work_; }

 private:
  std::shared_ptr<NewtonContractor> newton_;  // one serves both kinds
  Kind kind_;
  bool suits_;
  std::uint64_t work_ = 0;
};

}  // namespace

Steps steps_for(const System& system, Budget& budget) {
  constexpr std::size_t few_variables = 12;
  const auto newton =
      std::make_shared<NewtonContractor>(system.pruning, newton_rows(system), [&budget] { return budget.exhausted(); });
  const bool fits_simplex = newton->fits_simplex();
  const bool needs_factors = system.problem.variable_count() > few_variables || !fits_simplex;
  Steps steps;
  steps.push_back(std::make_unique<NewtonStep>(newton, NewtonStep::Kind::factors, needs_factors));
  steps.push_back(std::make_unique<ShavingStep>(system));
  steps.push_back(std::make_unique<NewtonStep>(newton, NewtonStep::Kind::simplex, fits_simplex));
  return steps;
}

}  // namespace enclose::roots
