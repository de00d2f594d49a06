#pragma once

#include <cstddef>
#include <functional>

namespace enclose {

[[nodiscard]] unsigned available_cores();

/// Runs work(0) to work(count - 1) side by side, each under a RoundUpward, and waits for all. A worker may start only
/// after the others have ended, so none may wait for one that has not started. An exception is passed on to the caller.
void run_workers(unsigned count, const std::function<void(unsigned)>& work);

/// Runs job(0) to job(count - 1) on so many workers, each of which takes the next index when it is free.
void share_jobs(unsigned threads, std::size_t count, const std::function<void(std::size_t)>& job);

}  // namespace enclose
