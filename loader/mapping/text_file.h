#pragma once

#include <memory>
#include <string>

#include "base/file_system.h"
#include "format/stream/peekable_source.h"

namespace ingot::mapping {

// The file in UTF-8, without a byte order mark. `encoding` is for a file without one, and may be
// empty. Bytes that the encoding does not allow are not valid in the result either.
std::unique_ptr<PeekableSource> OpenTextFile(FileSystem& files, const std::string& path,
                                             const std::string& encoding);

}  // namespace ingot::mapping
