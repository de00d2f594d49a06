#include "bnb/search/workers.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <optional>

#include "interval/rounding.hpp"

namespace enclose {

unsigned available_cores() { return static_cast<unsigned>(tbb::info::default_concurrency()); }

void run_workers(unsigned count, const std::function<void(unsigned)>& work) {
  // TBB sets its own rounding mode in each task, on the calling thread too.
  const auto guarded = [&](unsigned worker) {
    const RoundUpward upward;
    work(worker);
  };
  if (count <= 1) return guarded(0);
  const RoundNearest nearest;
  std::optional<tbb::global_control> oversubscription;
  if (count > available_cores()) oversubscription.emplace(tbb::global_control::max_allowed_parallelism, count);
  tbb::task_arena(static_cast<int>(count)).execute([&] {
    tbb::task_group group;
    for (unsigned worker = 1; worker < count; ++worker) group.run([&, worker] { guarded(worker); });
    group.run_and_wait([&] { guarded(0); });
  });
}

}  // namespace enclose
