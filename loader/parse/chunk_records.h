#pragma once

// The later phases hold records of each chunk, of its files and of its runs. They count towards
// --memory, which therefore limits the number of chunks.

#include <cstdint>

#include "base/job.h"

namespace ingot {

// How many chunks the job has memory for.
uint64_t MaxChunks(const Job& job);

// Throws an Error that names the --memory for all chunks, if `chunks` hold this `share` of the
// input. The share is not positive if it is unknown.
[[noreturn]] void RefuseChunks(const Job& job, uint64_t chunks, double share);

// Grows the job's reservation to cover the records of `chunks`. Throws Error if they do not fit.
void SetAsideForChunks(Job& job, uint64_t chunks);

}  // namespace ingot
