#pragma once

// Removes skipped or changed documents from a chunk that is already spilled.

#include <functional>
#include <optional>

#include "loader/parse/chunk.h"
#include "loader/parse/chunk_metadata.h"

namespace ingot::parse {

// Returns a copy of `chunk` without the metadata records that `should_remove` selects, the
// statements in their ranges, and the terms that only those statements use. Returns nullopt if no
// record is selected. Throws DamageError.
std::optional<Chunk> FilterChunk(FileSystem& files, const Chunk& chunk,
                                 const std::function<bool(const MetadataRecord&)>& should_remove,
                                 const NewFile& new_file);

}  // namespace ingot::parse
