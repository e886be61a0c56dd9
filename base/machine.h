#pragma once

// What this process may use, by the machine's and its control group's limits.

#include <cstddef>
#include <cstdint>

namespace ingot {

size_t AvailableCores();
uint64_t AvailableMemory();
// Raises the soft limit as far as it goes, and returns it.
uint64_t MaxOpenFiles();

uint64_t PeakResidentBytes();
// Gives memory that was freed back to the operating system.
void ReturnFreedMemory();

}  // namespace ingot
