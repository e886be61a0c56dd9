#pragma once

// The later phases hold records of each chunk, of its files and of its runs. They count towards
// --memory, which therefore limits the number of chunks.

#include <cstdint>

#include "base/job.h"

namespace ingot {

// How many chunks the job has memory for, if the records of `set_aside` were taken out of it.
uint64_t MaxChunks(const Job& job, uint64_t set_aside);

// Throws an Error that names the --memory for all chunks, if `chunks` hold this `share` of the
// input. The share is not positive if it is unknown.
[[noreturn]] void RefuseChunks(const Job& job, uint64_t chunks, double share);

// Takes the records of `chunks` out of the job's memory, less those of `set_aside`, which it raises
// to `chunks`. Throws Error if they do not fit.
void SetAsideForChunks(Job& job, uint64_t chunks, uint64_t& set_aside);

}  // namespace ingot
