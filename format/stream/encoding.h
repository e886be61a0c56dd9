#pragma once

// Detects character encodings and converts text to UTF-8.

#include <memory>
#include <string>
#include <string_view>

#include "format/stream/peekable_source.h"

namespace ingot {

struct DetectedEncoding {
  std::string name;      // An iconv name, or empty for UTF-8.
  size_t bom_bytes = 0;  // The size of the byte order mark.
};

// Uses the first of these that applies: a byte order mark, the zero bytes of UTF-16 or UTF-32, an
// XML declaration that names an encoding other than UTF-8, and `fallback`, which may be empty.
DetectedEncoding DetectEncoding(std::string_view head, const std::string& fallback);

bool CanTranscode(const std::string& name);

// Returns a source of UTF-8, in which invalid input becomes 0xFF. Requires: CanTranscode(name).
std::unique_ptr<ByteSource> Transcode(std::unique_ptr<PeekableSource> input,
                                      const std::string& name);

}  // namespace ingot
