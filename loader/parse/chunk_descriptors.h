#pragma once

// The later phases keep descriptors of each chunk, of its files and of its runs in memory. They
// count towards --memory, which therefore limits the number of chunks.

#include <cstdint>

#include "base/job.h"

namespace ingot {

// Returns the number of chunks whose descriptors fit in the job's memory, including those that are
// already reserved.
uint64_t MaxChunks(const Job& job);

// Throws an Error that names the --memory required for the whole input, given that `chunks` cover
// this `fraction` of it. A `fraction` of zero or less means that it is unknown.
[[noreturn]] void ThrowTooManyChunks(const Job& job, uint64_t chunks, double fraction);

// Reserves the job's memory for the descriptors of `chunks` chunks, except those that an earlier
// call reserved. Throws Error if they do not fit.
void ReserveMemoryForChunks(Job& job, uint64_t chunks);

}  // namespace ingot
