#include "bnb/search/workers.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <atomic>
#include <future>
#include <optional>
#include <vector>

#include "interval/rounding.hpp"

namespace enclose {
namespace {

#if defined(__SANITIZE_THREAD__)
constexpr bool sanitizes_threads = true;
#elif defined(__has_feature)
constexpr bool sanitizes_threads = __has_feature(thread_sanitizer);
#else
constexpr bool sanitizes_threads = false;
#endif

}  // namespace

unsigned available_cores() { return static_cast<unsigned>(tbb::info::default_concurrency()); }

void run_workers(unsigned count, const std::function<void(unsigned)>& work) {
  // TBB sets its own rounding mode in each task, on the calling thread too.
  const auto guarded = [&](unsigned worker) {
    const RoundUpward upward;
    work(worker);
  };
  if (count <= 1) return guarded(0);
  const RoundNearest nearest;
  if constexpr (sanitizes_threads) {
    // The sanitizer cannot see TBB's own synchronization, and would take each start of a task for a race.
    std::vector<std::future<void>> others(count - 1);
    for (unsigned worker = 1; worker < count; ++worker)
      others[worker - 1] = std::async(std::launch::async, guarded, worker);
    guarded(0);
    for (std::future<void>& other : others) other.get();
    return;
  }
  std::optional<tbb::global_control> oversubscription;
  if (count > available_cores()) oversubscription.emplace(tbb::global_control::max_allowed_parallelism, count);
  tbb::task_arena(static_cast<int>(count)).execute([&] {
    tbb::task_group group;
    for (unsigned worker = 1; worker < count; ++worker) group.run([&, worker] { guarded(worker); });
    group.run_and_wait([&] { guarded(0); });
  });
}

void share_jobs(unsigned threads, std::size_t count, const std::function<void(std::size_t)>& job) {
  std::atomic<std::size_t> next = 0;
  run_workers(threads, [&](unsigned /*worker*/) {
    for (std::size_t index = next++; index < count; index = next++) job(index);
  });
}

}  // namespace enclose
