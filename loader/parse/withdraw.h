#pragma once

#include <functional>
#include <optional>

#include "loader/parse/chunk.h"
#include "loader/parse/notes.h"

namespace ingot {

// A copy of `chunk` without the notes that `unwanted` picks, the statements of their extents and
// the terms that only those use. Empty if it picks none. Throws DamageError.
std::optional<Chunk> Withdraw(FileSystem& files, const Chunk& chunk,
                              const std::function<bool(const Note&)>& unwanted,
                              const NewFile& new_file);

}  // namespace ingot
