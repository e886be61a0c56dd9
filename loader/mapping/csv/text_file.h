#pragma once

// Opens a text file, such as a CSV file or a mapping, as a stream of UTF-8.

#include <memory>
#include <string>

#include "base/file_system.h"
#include "format/stream/peekable_source.h"

namespace ingot::mapping {

// A byte order mark selects the encoding and is removed. Without one, `encoding` applies, which may
// be empty for the default. Bytes that are invalid in the encoding yield invalid UTF-8.
std::unique_ptr<PeekableSource> OpenTextFile(FileSystem& files, const std::string& path,
                                             const std::string& encoding);

}  // namespace ingot::mapping
