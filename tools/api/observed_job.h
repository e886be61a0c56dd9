#pragma once

#include <functional>

#include "base/job.h"
#include "ingot/load.h"

namespace ingot {

// Runs `work` on the calling thread, while another keeps `observer` informed. Throws what the
// observer threw, or else what `work` did.
void RunObserved(const Resources& resources, const LoadObserver& observer,
                 const std::function<void(Job&)>& work);

}  // namespace ingot
