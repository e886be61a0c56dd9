#pragma once

// What this process may use, by its own limits and those of the machine and its control group.

#include <cstddef>
#include <cstdint>

namespace ingot {

// Ingot's own programs call this before they start a thread. It raises the limit on open files and
// tunes malloc. Without this call, as in a library, Ingot changes no setting of the process.
void ConfigureProcess();

size_t AvailableCores();
uint64_t AvailableMemory();
uint64_t MaxOpenFiles();

uint64_t PeakResidentBytes();
// Gives memory that was freed back to the operating system, after ConfigureProcess.
void ReturnFreedMemory();

}  // namespace ingot
