// Local ids have the same order as global ids. So a chunk is sorted on its local ids, which need
// few bits, and those are mapped to global ids only when the run is written.

#include "loader/build/sort_chunks.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "base/table/row_table.h"
#include "runtime/ops/file_handle_cache.h"
#include "sortmerge/packed_rows.h"

namespace ingot {
namespace {

using Statements = std::span<const LocalStatement>;
using RunsByOrder = std::vector<std::vector<Table>>;

// Covers I/O buffers, and the rounding of two arrays to huge pages.
constexpr uint64_t kOverheadBytes = 3 * kMiB;

// Assigns consecutive numbers from 0 to the few local ids that occur as predicates, or as graphs.
// These need so few bits that most statements can be sorted as one 64-bit key.
class DenseNumbering {
 public:
  explicit DenseNumbering(size_t local_ids) : words_(local_ids / 32 + 1) {}

  void Mark(Statements statements, TermPosition position) {
    for (const LocalStatement& statement : statements) {
      const uint32_t local_id = statement[position];
      // An unconditional store would make each iteration depend on the previous one.
      if ((words_[local_id / 32].used >> local_id % 32 & 1) == 0)
        words_[local_id / 32].used |= 1U << local_id % 32;
    }
  }

  void Finish() {
    for (uint32_t index = 0; index < words_.size(); ++index) {
      words_[index].before = static_cast<uint32_t>(local_ids_.size());
      for (uint32_t used = words_[index].used; used != 0; used &= used - 1) {
        local_ids_.push_back(32 * index + static_cast<uint32_t>(std::countr_zero(used)));
      }
    }
  }

  // The local id of each dense number.
  std::span<const uint32_t> local_ids() const { return local_ids_; }

  INGOT_KERNEL void ToDenseNumbers(Statements statements, TermPosition position,
                                   uint64_t* column) const {
    const Word* const words = words_.data();
    for (const LocalStatement& statement : statements) {
      const uint32_t local_id = statement[position];
      const Word word = words[local_id / 32];
      *column++ =
          word.before + static_cast<uint32_t>(std::popcount(word.used & ~(~0U << local_id % 32)));
    }
  }

 private:
  struct Word {
    uint32_t used = 0;    // One bit for each of 32 local ids.
    uint32_t before = 0;  // The number of bits set in all earlier words.
  };

  std::vector<Word> words_;
  std::vector<uint32_t> local_ids_;
};

class ChunkSorter {
 public:
  ChunkSorter(Job& job, const Chunk& chunk, const TermIds& ids, FileSystem& id_files,
              uint64_t number)
      : job_(job),
        chunk_(chunk),
        reader_(job.files(), chunk),
        ids_(chunk.terms.items() + 1),
        predicates_(ids_.size()),
        graphs_(ids_.size()) {
    size_t size = 1;
    ids.Read(id_files, number, [&](std::span<const Id> batch) {
      CHECK(size + batch.size() <= ids_.size());
      std::ranges::copy(batch, ids_.data() + std::exchange(size, size + batch.size()));
    });
    CHECK(size == ids_.size());
    for (Statements block = reader_.Next(); !block.empty(); block = reader_.Next()) {
      predicates_.Mark(block, kPredicate);
      graphs_.Mark(block, kGraph);
    }
    predicates_.Finish();
    graphs_.Finish();
  }

  // Returns several runs only if the chunk was built with more memory than is available now.
  std::vector<Table> Sort(const IndexOrder& order, uint64_t memory_bytes, const NewFile& new_file) {
    RowBounds bounds{.min = {}};
    for (size_t c = 0; c < kColumns; ++c) {
      const DenseNumbering* const dense = NumberingOf(order.positions[c]);
      bounds.max[c] = (dense != nullptr ? dense->local_ids().size() : ids_.size()) - 1;
    }
    const uint64_t fixed_bytes = kOverheadBytes + BytesForTerms(chunk_);
    const uint64_t max_rows = std::max(memory_bytes - std::min(memory_bytes, fixed_bytes), kMiB) /
                              PackedRows::BytesPerRow(bounds);
    const uint64_t capacity = std::min(chunk_.statements.items(), max_rows);
    std::vector<Table> runs;
    reader_.Rewind();
    packed_.Reset(bounds, capacity);
    for (Statements block = reader_.Next(); !block.empty(); block = reader_.Next()) {
      if (packed_.size() + block.size() > capacity) {
        runs.push_back(WriteRun(order, new_file));
        packed_.Reset(bounds, capacity);
      }
      Pack(block, order);
    }
    runs.push_back(WriteRun(order, new_file));
    return runs;
  }

  static uint64_t BytesForTerms(const Chunk& chunk) {
    return chunk.terms.items() * (sizeof(Id) + sizeof(uint32_t) + 1);
  }

 private:
  const DenseNumbering* NumberingOf(TermPosition position) const {
    return position == kPredicate ? &predicates_ : position == kGraph ? &graphs_ : nullptr;
  }

  void Pack(Statements block, const IndexOrder& order) {
    for (; !block.empty(); block = block.subspan(rows_.size())) {
      rows_.Resize(std::min(block.size(), rows_.capacity()));
      const Statements batch = block.first(rows_.size());
      for (size_t c = 0; c < kColumns; ++c) {
        const TermPosition position = order.positions[c];
        uint64_t* column = rows_.column(c);
        if (const DenseNumbering* const dense = NumberingOf(position); dense == nullptr) {
          for (const LocalStatement& statement : batch) *column++ = statement[position];
        } else if (dense->local_ids().size() > 1) {  // Otherwise the column takes no bits.
          dense->ToDenseNumbers(batch, position, column);
        }
      }
      packed_.Add(rows_.span());
    }
  }

  void MapToGlobalIds(const IndexOrder& order) {
    const Id* const ids = ids_.data();
    const size_t size = rows_.size();
    for (size_t c = 0; c < kColumns; ++c) {
      uint64_t* const column = rows_.column(c);
      const int shift = c + 1 == kColumns ? kStatusBits : 0;
      const uint64_t status = c + 1 == kColumns ? static_cast<uint64_t>(chunk_.status) : 0;
      const DenseNumbering* const dense = NumberingOf(order.positions[c]);
      if (dense == nullptr) {
        for (size_t i = 0; i < size; ++i) column[i] = ids[column[i]] << shift | status;
        continue;
      }
      const uint32_t* const local_ids = dense->local_ids().data();
      if (dense->local_ids().size() == 1 || (c == 0 && column[0] == column[size - 1])) {
        std::fill_n(column, size, ids[local_ids[column[0]]] << shift | status);
      } else {
        for (size_t i = 0; i < size; ++i) column[i] = ids[local_ids[column[i]]] << shift | status;
      }
    }
  }

  Table WriteRun(const IndexOrder& order, const NewFile& new_file) {
    job_.progress().ThrowIfStopRequested();
    packed_.Sort();
    packed_.RemoveDuplicates();
    RowWriter writer(new_file);
    for (size_t from = 0; from < packed_.size(); from += rows_.size()) {
      packed_.Read(from, rows_);
      MapToGlobalIds(order);
      writer.Add(rows_.span());
    }
    return std::move(writer).Finish();
  }

  Job& job_;
  const Chunk& chunk_;
  ChunkReader reader_;
  PageArray<Id> ids_;  // Indexed by local id.
  DenseNumbering predicates_;
  DenseNumbering graphs_;
  PackedRows packed_;
  Rows rows_{kRowsPerBlock};
};

}  // namespace

std::vector<IndexRuns> SortChunks(Workspace& workspace, std::span<const Chunk> chunks,
                                  const TermIds& ids, std::span<const IndexOrder* const> orders) {
  Job& job = workspace.job();
  // The largest chunks go first, so that the threads finish at about the same time.
  std::vector<size_t> schedule(chunks.size());
  std::iota(schedule.begin(), schedule.end(), 0);
  std::ranges::stable_sort(schedule, std::greater(),
                           [&](size_t i) { return chunks[i].statements.items(); });
  uint64_t task_bytes = 0;
  for (const Chunk& chunk : chunks) {
    task_bytes = std::max(task_bytes, 2 * kOverheadBytes + ChunkSorter::BytesForTerms(chunk));
  }
  const Stage stage{.name = "sort",
                    .phase = "sort",
                    .tasks = chunks.size(),
                    .workers = job.WorkersFor(task_bytes)};

  FileHandleCache id_files(job);
  const auto sort_chunk = [&](size_t index, Task& task) {
    const Chunk& chunk = chunks[schedule[index]];
    task.ReleaseFiles(chunk.paths());
    RunsByOrder runs(orders.size());
    if (chunk.statements.parts.empty()) return runs;
    ChunkSorter sorter(job, chunk, ids, id_files, schedule[index]);
    for (size_t i = 0; i < orders.size(); ++i) {
      runs[i] = sorter.Sort(*orders[i], job.memory() / stage.workers, task.new_file());
    }
    job.progress().Advance(0, chunk.statements.items());
    return runs;
  };
  std::vector<IndexRuns> indexes;
  indexes.reserve(orders.size());
  for (const IndexOrder* order : orders) indexes.push_back({order});
  for (RunsByOrder& runs : workspace.stages().Run<RunsByOrder>(stage, sort_chunk)) {
    for (size_t i = 0; i < orders.size(); ++i) {
      std::ranges::move(runs[i], std::back_inserter(indexes[i].runs));
    }
  }
  return indexes;
}

}  // namespace ingot
