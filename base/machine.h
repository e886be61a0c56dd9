#pragma once

// The resources available to this process, given its rlimits, its control group and the machine.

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
// Returns freed heap memory to the operating system. Does nothing without ConfigureProcess.
void ReturnFreedMemory();

}  // namespace ingot
