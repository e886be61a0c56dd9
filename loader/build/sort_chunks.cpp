// Ranks rise with ids, so a chunk is sorted on its narrow ranks and translated as it is written.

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

// Buffers, and the rounding of two arrays to huge pages.
constexpr uint64_t kOverheadBytes = 3 * kMiB;

// Numbers the few terms that are used as predicates, or as graphs, from 0. That is what lets most
// statements sort as one 64-bit key.
class DenseRanks {
 public:
  explicit DenseRanks(size_t ranks) : words_(ranks / 32 + 1) {}

  void Mark(Statements statements, Place place) {
    for (const LocalStatement& statement : statements) {
      const uint32_t rank = statement[place];
      // Storing only what is new keeps one statement from waiting for the one before it.
      if ((words_[rank / 32].used >> rank % 32 & 1) == 0) words_[rank / 32].used |= 1U << rank % 32;
    }
  }

  void Finish() {
    for (uint32_t index = 0; index < words_.size(); ++index) {
      words_[index].before = static_cast<uint32_t>(ranks_.size());
      for (uint32_t used = words_[index].used; used != 0; used &= used - 1) {
        ranks_.push_back(32 * index + static_cast<uint32_t>(std::countr_zero(used)));
      }
    }
  }

  // The rank for each dense number.
  std::span<const uint32_t> ranks() const { return ranks_; }

  INGOT_KERNEL void Translate(Statements statements, Place place, uint64_t* column) const {
    const Word* const words = words_.data();
    for (const LocalStatement& statement : statements) {
      const uint32_t rank = statement[place];
      const Word word = words[rank / 32];
      *column++ =
          word.before + static_cast<uint32_t>(std::popcount(word.used & ~(~0U << rank % 32)));
    }
  }

 private:
  struct Word {
    uint32_t used = 0;
    uint32_t before = 0;
  };

  std::vector<Word> words_;
  std::vector<uint32_t> ranks_;
};

class ChunkSorter {
 public:
  ChunkSorter(Job& job, const Chunk& chunk, const TermIds& ids, FileSystem& files_of_ids,
              uint64_t number)
      : job_(job),
        chunk_(chunk),
        reader_(job.files(), chunk),
        ids_(chunk.terms.items() + 1),
        predicates_(ids_.size()),
        graphs_(ids_.size()) {
    size_t size = 1;
    ids.Read(files_of_ids, number, [&](std::span<const Id> some) {
      CHECK(size + some.size() <= ids_.size());
      std::ranges::copy(some, ids_.data() + std::exchange(size, size + some.size()));
    });
    CHECK(size == ids_.size());
    for (Statements block = reader_.Next(); !block.empty(); block = reader_.Next()) {
      predicates_.Mark(block, kPredicate);
      graphs_.Mark(block, kGraph);
    }
    predicates_.Finish();
    graphs_.Finish();
  }

  // More than one run only if the chunk was made with more memory than there is now.
  std::vector<Table> Sort(const IndexOrder& order, uint64_t memory_bytes, const NewFile& new_file) {
    RowBounds bounds{.least = {}};
    for (size_t c = 0; c < kColumns; ++c) {
      const DenseRanks* const dense = Dense(order.places[c]);
      bounds.greatest[c] = (dense != nullptr ? dense->ranks().size() : ids_.size()) - 1;
    }
    const uint64_t taken = kOverheadBytes + BytesForTerms(chunk_);
    const uint64_t fitting = std::max(memory_bytes - std::min(memory_bytes, taken), kMiB) /
                             PackedRows::BytesPerRow(bounds);
    const uint64_t capacity = std::min(chunk_.statements.items(), fitting);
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
  const DenseRanks* Dense(Place place) const {
    return place == kPredicate ? &predicates_ : place == kGraph ? &graphs_ : nullptr;
  }

  void Pack(Statements block, const IndexOrder& order) {
    for (; !block.empty(); block = block.subspan(rows_.size())) {
      rows_.Resize(std::min(block.size(), rows_.capacity()));
      const Statements some = block.first(rows_.size());
      for (size_t c = 0; c < kColumns; ++c) {
        const Place place = order.places[c];
        uint64_t* column = rows_.column(c);
        if (const DenseRanks* const dense = Dense(place); dense == nullptr) {
          for (const LocalStatement& statement : some) *column++ = statement[place];
        } else if (dense->ranks().size() > 1) {  // Otherwise the column takes no bits.
          dense->Translate(some, place, column);
        }
      }
      packed_.Add(rows_.span());
    }
  }

  void TranslateToIds(const IndexOrder& order) {
    const Id* const ids = ids_.data();
    const size_t size = rows_.size();
    for (size_t c = 0; c < kColumns; ++c) {
      uint64_t* const column = rows_.column(c);
      const int shift = c + 1 == kColumns ? kStatusBits : 0;
      const uint64_t status = c + 1 == kColumns ? static_cast<uint64_t>(chunk_.status) : 0;
      const DenseRanks* const dense = Dense(order.places[c]);
      if (dense == nullptr) {
        for (size_t i = 0; i < size; ++i) column[i] = ids[column[i]] << shift | status;
        continue;
      }
      const uint32_t* const ranks = dense->ranks().data();
      if (dense->ranks().size() == 1 || (c == 0 && column[0] == column[size - 1])) {
        std::fill_n(column, size, ids[ranks[column[0]]] << shift | status);
      } else {
        for (size_t i = 0; i < size; ++i) column[i] = ids[ranks[column[i]]] << shift | status;
      }
    }
  }

  Table WriteRun(const IndexOrder& order, const NewFile& new_file) {
    job_.progress().ThrowIfStopRequested();
    packed_.Sort();
    packed_.DropRepeats();
    RowWriter writer(new_file);
    for (size_t from = 0; from < packed_.size(); from += rows_.size()) {
      packed_.Read(from, rows_);
      TranslateToIds(order);
      writer.Add(rows_.span());
    }
    return std::move(writer).Finish();
  }

  Job& job_;
  const Chunk& chunk_;
  ChunkReader reader_;
  PageArray<Id> ids_;  // By rank.
  DenseRanks predicates_;
  DenseRanks graphs_;
  PackedRows packed_;
  Rows rows_{kRowsPerBlock};
};

}  // namespace

RunsByOrder SortChunks(Workspace& workspace, std::span<const Chunk> chunks, const TermIds& ids,
                       std::span<const IndexOrder* const> orders) {
  Job& job = workspace.job();
  // The largest first, so that the threads end together.
  std::vector<size_t> sequence(chunks.size());
  std::iota(sequence.begin(), sequence.end(), 0);
  std::ranges::stable_sort(sequence, std::greater(),
                           [&](size_t i) { return chunks[i].statements.items(); });
  uint64_t task_bytes = 0;
  for (const Chunk& chunk : chunks) {
    task_bytes = std::max(task_bytes, 2 * kOverheadBytes + ChunkSorter::BytesForTerms(chunk));
  }
  const Stage stage{.name = "sort",
                    .phase = "sort",
                    .tasks = chunks.size(),
                    .workers = job.WorkersFor(task_bytes)};

  FileHandleCache files_of_ids(job);
  RunsByOrder all(orders.size());
  for (RunsByOrder& runs : workspace.stages().Run<RunsByOrder>(stage, [&](size_t index, Task&task) {
         const Chunk& chunk = chunks[sequence[index]];
         task.ReleaseFiles(chunk.paths());
         RunsByOrder made(orders.size());
         if (chunk.statements.parts.empty()) return made;
         ChunkSorter sorter(job, chunk, ids, files_of_ids, sequence[index]);
         for (size_t i = 0; i < orders.size(); ++i) {
           made[i] = sorter.Sort(*orders[i], job.memory() / stage.workers, task.new_file());
         }
         job.progress().Advance(0, chunk.statements.items());
         return made;
       })) {
    for (size_t i = 0; i < orders.size(); ++i)
      std::ranges::move(runs[i], std::back_inserter(all[i]));
  }
  return all;
}

}  // namespace ingot
