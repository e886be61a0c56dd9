#pragma once

// Runs a job for a caller of the library, with callbacks in place of a terminal.

#include <functional>

#include "base/job.h"
#include "ingot/load.h"

namespace ingot {

// Runs `work` on the calling thread, while another thread reports its progress to `observer`. If a
// callback throws, the job is stopped and that exception is rethrown in place of Interrupted.
void RunWithObserver(const Resources& resources, const LoadObserver& observer,
                     const std::function<void(Job&)>& work);

}  // namespace ingot
