#pragma once

// The start and the end of every job that can be resumed.

#include <functional>

#include "base/error.h"
#include "runtime/workspace.h"

namespace ingot {

// Thrown if a job cannot succeed with its data, so that its work is not worth keeping.
class JobRejectedError : public Error {
 public:
  using Error::Error;
};

// Whether an earlier attempt had started to publish. If so, its result may already be in place.
bool WasPublishing(const Workspace& workspace);

// Tells the user if an earlier attempt is resumed, calls `job`, and removes the work directory. If
// `job` throws, its finished work is checkpointed, and the Error says how to continue. After a
// JobRejectedError the work is discarded instead.
void RunResumable(Workspace& workspace, const std::function<void()>& job);

}  // namespace ingot
