#pragma once

// Computes the --memory to recommend when an input exceeds the memory limit.

#include <exception>
#include <optional>
#include <string>

#include "format/stream/documents.h"
#include "loader/parse/parse_context.h"

namespace ingot::parse {

// Describes a document that cannot be read within --memory, and the memory that it requires.
struct MemoryShortfall {
  static MemoryShortfall Of(const TooLargeForMemoryError& error, const std::string& name);
  static MemoryShortfall Of(const WindowTooLargeError& error, const std::string& name);

  // Scans the documents after `failed`, up to kEstimateLookAheadBytes in total, and raises the
  // requirement to cover them too. Pipes are not scanned. Requires: no input is open.
  void IncludeInputsAfter(DocumentId failed, const ParseContext& context);

  // Returns an Error that names the position, the cause and a sufficient --memory.
  std::exception_ptr ToError(const ParseContext& context) const;

  std::string name;                                 // The document's name.
  std::optional<TooLargeForMemoryError> too_large;  // Empty if a decompressor did not fit.
  uint64_t rejected_decompressor_bytes = 0;         // What this document's decompressors require.
  uint64_t input_bytes = 0;                         // The maximum of that over all scanned inputs.
  MemoryRequirement need;
};

}  // namespace ingot::parse
