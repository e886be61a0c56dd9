#pragma once

#include <exception>
#include <string>

#include "loader/parse/open_document.h"

namespace ingot {

// An input that can't be read within --memory, and what it would take.
struct MemoryRefusal {
  static MemoryRefusal Of(const TooLargeForMemoryError& fault, const std::string& name);
  static MemoryRefusal Of(const WindowTooLarge& fault, const std::string& name);

  // Scans the documents after `refused`, up to kEstimateLookAheadBytes in all, and makes the need
  // enough for them too. It leaves out pipes. Requires: no input is open.
  void IncludeInputsAfter(DocumentId refused, const ParseContext& context);

  // An Error that names the place, the cause and a --memory that is enough.
  std::exception_ptr ToError(const ParseContext& context) const;

  std::string name;                            // Of the document.
  std::optional<TooLargeForMemoryError> too_large;  // Empty if a decompressor was refused.
  uint64_t refused_input_bytes = 0;
  uint64_t input_bytes = 0;  // For the decompressors of one input.
  MemoryRequirement need;
};

}  // namespace ingot
