#pragma once

// A chunk is the output of the parse phase: a batch of statements that one thread has
// dictionary-encoded against its own sorted list of terms and spilled to disk.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/table/block_cursor.h"
#include "base/table/block_writer.h"
#include "format/image/index_order.h"
#include "format/syntax/common/statement_batch.h"

namespace ingot {

// A statement as the local ids of its terms, indexed by TermPosition. Local ids number the sorted
// terms of a chunk from 1. The default graph has the local id 0.
using LocalStatement = std::array<uint32_t, 4>;

// Describes the three files of a chunk.
struct Chunk {
  Table terms;       // A sorted run of the distinct terms.
  Table statements;  // LocalStatements, in the order in which they were added.
  Table metadata;    // A sorted run of MetadataRecords.
  Status status = Status::kExplicit;
  // The chunk contains nothing from inputs outside this inclusive range.
  uint64_t first_input = 0;
  uint64_t last_input = 0;
  // The position in the document that the metadata calls line 1, column 1. It is only set if
  // parsing started in the middle of a file without knowing the line number.
  TextPosition position_base;

  std::vector<std::string> paths() const { return PathsOf({terms, statements, metadata}); }
  static auto Fields(auto& self) {
    return std::tie(self.terms, self.statements, self.metadata, self.status, self.first_input,
                    self.last_input, self.position_base.line, self.position_base.column);
  }
};

// The maximum number of statements in one block of a chunk.
inline constexpr size_t kChunkBlockStatements = 4096;

// Writes the statements of a chunk, with three bytes for each local id. Not thread-safe.
class ChunkWriter {
 public:
  explicit ChunkWriter(NewFile new_file) : blocks_(std::move(new_file)) {}

  // Writes `local_ids[n]` for each number n in `statements`. Requires: `local_ids[0]` is 0.
  void Add(std::span<const LocalStatement> statements, std::span<const uint32_t> local_ids);
  [[nodiscard]] Table Finish() && { return std::move(blocks_).Finish(); }

 private:
  BlockWriter blocks_;
  std::string block_;
};

// Reads the statements of a chunk block by block. Throws DamageError. Not thread-safe.
class ChunkReader {
 public:
  ChunkReader(FileSystem& files, const Chunk& chunk);

  void Rewind() { blocks_.SeekOrdinal(0); }
  // Returns the next block, which is valid until the next call, or an empty span at the end.
  std::span<const LocalStatement> Next();

 private:
  TableReader table_;
  BlockCursor blocks_;
  std::vector<LocalStatement> statements_;
};

}  // namespace ingot
