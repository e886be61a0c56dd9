#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "format/stream/lookahead.h"

namespace ingot {

struct Encoding {
  std::string name;       // As iconv knows it. Empty for UTF-8.
  size_t mark_bytes = 0;  // Of the byte order mark.
};

// Goes by a byte order mark, else the zeros of UTF-16 and UTF-32, else an XML declaration that
// names something other than UTF-8, else `otherwise`, which may be empty.
Encoding RecogniseEncoding(std::string_view head, const std::string& otherwise);

bool CanTranscode(const std::string& name);

// Gives UTF-8, with 0xFF for bytes that the encoding does not allow. Requires: CanTranscode.
std::unique_ptr<ByteSource> Transcode(std::unique_ptr<Lookahead> input, const std::string& name);

}  // namespace ingot
