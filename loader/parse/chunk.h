#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/table/block_cursor.h"
#include "base/table/block_writer.h"
#include "format/image/index_order.h"
#include "format/syntax/common/statement_batch.h"

namespace ingot {

// A statement as the ranks, from 1, of its terms among those of its chunk. By Place; the default
// graph is 0.
using LocalStatement = std::array<uint32_t, 4>;

// What one worker spilled at one time.
struct Chunk {
  Table terms;       // A run.
  Table statements;  // In the order in which they came.
  Table notes;       // A run; see notes.h.
  Status status = Status::kExplicit;
  // It holds nothing of inputs outside this range.
  uint64_t first_input = 0;
  uint64_t last_input = 0;
  // In a slice of a file, the place that its notes call line 1, column 1.
  TextPosition counted_from;

  std::vector<std::string> paths() const { return PathsOf({terms, statements, notes}); }
  static auto Fields(auto& self) {
    return std::tie(self.terms, self.statements, self.notes, self.status, self.first_input,
                    self.last_input, self.counted_from.line, self.counted_from.column);
  }
};

// The most statements in one block of a chunk.
inline constexpr size_t kChunkBlockStatements = 4096;

// Writes the statements of a chunk, three bytes to a rank. Not thread-safe.
class ChunkWriter {
 public:
  explicit ChunkWriter(NewFile new_file) : blocks_(std::move(new_file)) {}

  // Writes each number in `statements` as `ranks` translates it. Requires: `ranks[0]` is 0.
  void Add(std::span<const LocalStatement> statements, std::span<const uint32_t> ranks);
  [[nodiscard]] Table Finish() && { return std::move(blocks_).Finish(); }

 private:
  BlockWriter blocks_;
  std::string block_;
};

// Throws DamageError. Not thread-safe.
class ChunkReader {
 public:
  ChunkReader(FileSystem& files, const Chunk& chunk);

  void Rewind() { blocks_.SeekOrdinal(0); }
  // The next block, valid until the next call. Empty at the end.
  std::span<const LocalStatement> Next();

 private:
  TableReader table_;
  BlockCursor blocks_;
  std::vector<LocalStatement> statements_;
};

}  // namespace ingot
