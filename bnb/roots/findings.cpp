#include "bnb/roots/findings.hpp"

namespace enclose::roots {

// Uneven weights keep symmetric roots apart.
Interval projection(const Box& box) {
  Interval sum = 0.0;
  for (std::size_t k = 0; k < box.size(); ++k) sum += box[k] * (1 / (static_cast<double>(k) + 1.618034));
  return sum;
}

bool Findings::add_root(Root root, RootProver& prover) {
  const std::lock_guard lock(mutex_);
  bool is_new = true;
  Interval key = projection(root.box);
  auto other = roots_.lower_bound(sub_down(key.lower(), widest_projection_));
  while (other != roots_.end() && other->first <= key.upper()) {
    const Root& known = other->second;
    if (!overlap(known.box, root.box)) {
      ++other;
      continue;
    }
    Box both = hull(root.box, known.box);
    root.at_most_one = system_->has_at_most_one(both, prover);
    if (!root.at_most_one || !(root.exists || known.exists)) {
      root.box = std::move(both);
    } else if (known.exists) {
      root.box = root.exists ? intersect(root.box, known.box) : known.box;
    }
    root.exists = root.exists || known.exists;
    proved_count_ -= known.exists ? 1 : 0;
    is_new = false;
    roots_.erase(other);
    key = projection(root.box);
    other = roots_.lower_bound(sub_down(key.lower(), widest_projection_));
  }
  if (is_new) budget_->count_memory(bytes_of(root.box));
  proved_count_ += root.exists ? 1 : 0;
  widest_projection_ = std::max(widest_projection_, key.width());
  roots_.emplace(key.lower(), std::move(root));
  return is_new;
}

void Findings::add_inner(Box box) {
  budget_->count_memory(bytes_of(box));
  const std::lock_guard lock(mutex_);
  inner_.push_back(std::move(box));
  ++proved_count_;
  if (!has_met_inner_) has_met_inner_ = true;
}

void Findings::drop_inner(const Box& region) {
  proved_count_ -= std::erase_if(inner_, [&](const Box& box) { return contains(region, box); });
}

void Findings::add_undecided(Box box) {
  budget_->count_memory(bytes_of(box));
  const std::lock_guard lock(mutex_);
  undecided_.push_back(std::move(box));
}

void Findings::add_exclusion(Box region) {
  const std::lock_guard lock(mutex_);
  if (!has_room_for_exclusions()) return;
  exclusions_[exclusion_count_] = std::move(region);
  ++exclusion_count_;
}

std::vector<Findings::Root> Findings::roots() const {
  std::vector<Root> list;
  list.reserve(roots_.size());
  for (const auto& [key, root] : roots_) list.push_back(root);
  return list;
}

}  // namespace enclose::roots
