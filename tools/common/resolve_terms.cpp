#include "tools/common/resolve_terms.h"

#include <algorithm>

#include "base/machine.h"
#include "runtime/ops/task_ranges.h"
#include "sortmerge/sort_keys.h"
#include "tools/common/term_join.h"

namespace ingot {
namespace {

using Visit = std::function<void(uint64_t, uint64_t, const TermStore&)>;

constexpr size_t kTasksPerWorker = 8;
// A task must be large enough to pay for decoding its first block.
constexpr uint64_t kMinTaskItems = 4096;
// The cost of a join per statement, in units of decoding one term.
constexpr uint64_t kJoinCostInTerms = 8;
// The maximum cost of one dictionary lookup, in units of decoding one term.
constexpr uint64_t kLookupCostInTerms = 256;

// Returns the memory for one worker's cursor, which also covers the writer of a join.
uint64_t CursorBytes(const Image& image) {
  return kMiB + StringCursor::PeakBytes(image.dictionary().table());
}

size_t SortUnique(std::span<Id> ids) {
  KeySorter().Sort(ids);
  return static_cast<size_t>(std::unique(ids.begin(), ids.end()) - ids.begin());
}

class Resolver {
 public:
  Resolver(Job& job, const Image& image, const Selection& selection, const ResolveOptions& options)
      : job_(job),
        image_(image),
        dictionary_(image.dictionary().table()),
        terms_(dictionary_.items()),
        selection_(selection),
        options_(options),
        workers_(std::clamp<uint64_t>(options.memory_bytes / 4 / CursorBytes(image), 1,
                                      job.threads().count())),
        store_bytes_(options.memory_bytes - workers_ * CursorBytes(image)) {}

  void Run(const Visit& visit) {
    const bool automatic = options_.strategy == ResolveStrategy::kAutomatic;
    const bool sparse = selection_.statements * kColumns * kLookupCostInTerms < terms_;
    if ((automatic ? !sparse : options_.strategy == ResolveStrategy::kFullDictionary) &&
        RunWithFullDictionary(visit))
      return;

    // Most statements add one new term to their batch, and some add two.
    const uint64_t term_bytes =
        TermStore::kBytesPerSelectedTerm + dictionary_.plain_bytes / std::max<uint64_t>(terms_, 1);
    batch_rows_ = std::clamp<uint64_t>(store_bytes_ / (2 * term_bytes), 1, options_.max_batch_rows);
    const uint64_t batches = (selection_.rows() + batch_rows_ - 1) / batch_rows_;
    const bool join = automatic ? batches > 2 && !sparse &&
                                      batches > kJoinCostInTerms * selection_.statements / terms_
                                : options_.strategy == ResolveStrategy::kJoin;
    if (join) Join(batches);
    TermStore store(store_bytes_);
    for (uint64_t batch = 0; batch < batches; ++batch) RunBatch(batch, store, visit);
  }

 private:
  // Returns false, without calling `visit`, if the dictionary does not fit in memory.
  bool RunWithFullDictionary(const Visit& visit) {
    const uint64_t exact = dictionary_.plain_bytes + terms_ * TermStore::kBytesPerTerm;
    if (exact > store_bytes_) return false;
    TermStore store(std::min(store_bytes_, exact + exact / 8 + workers_ * TermStore::kSlabBytes));
    job_.progress().BeginPhase("find terms");
    if (!store.ResetForAllIds(terms_)) return false;
    LookUpTerms(store);
    if (store.overflowed()) return false;
    visit(selection_.begin, selection_.end, store);
    return true;
  }

  uint64_t BatchStart(uint64_t batch) const {
    return std::min(selection_.begin + batch * batch_rows_, selection_.end);
  }

  void Join(uint64_t batches) {
    join_.emplace(job_, image_, options_.tuning);
    {
      TermStore store(store_bytes_);
      join_->WriteRequests(batches, [&](uint64_t batch) {
        return store.id_buffer().first(
            CollectIds(BatchStart(batch), BatchStart(batch + 1), store.id_buffer()));
      });
    }
    const uint64_t worker_bytes = store_bytes_ / workers_;
    join_->JoinWithDictionary(workers_,
                              worker_bytes - std::min(worker_bytes / 2, dictionary_.largest_block));
    ReturnFreedMemory();
  }

  // Processes a batch in smaller steps if its terms are too long to fit together.
  void RunBatch(uint64_t batch, TermStore& store, const Visit& visit) {
    const uint64_t end = BatchStart(batch + 1);
    for (uint64_t from = BatchStart(batch); from < end;) {
      const uint64_t to = from + std::min(step_rows_, end - from);
      const bool expected = store.ResetForSelectedIds(CollectIds(from, to, store.id_buffer()));
      if (expected) join_ ? join_->Fill(batch, store, workers_) : LookUpTerms(store);
      if (!expected || store.overflowed()) {
        if (to - from == 1) {
          job_.ThrowInsufficientMemory(MaxResolveBytes(image_),
                                       image_.path() + ": its largest statement");
        }
        step_rows_ = (to - from) / 2;
        continue;
      }
      visit(from, to, store);
      if (store.used_bytes() < store.bytes() / 3)
        step_rows_ = 2 * std::min(step_rows_, batch_rows_);
      from = to;
    }
  }

  size_t TasksFor(uint64_t items) const {
    return std::clamp<uint64_t>(items / kMinTaskItems, 1, workers_ * kTasksPerWorker);
  }

  // Stores the distinct ids of the rows [from, to) and of the preceding row at the start of
  // `buffer`, sorted. Returns their number.
  size_t CollectIds(uint64_t from, uint64_t to, std::span<Id> buffer) const {
    if (from > selection_.begin) --from;
    CHECK((to - from) * kColumns <= buffer.size());
    std::vector<std::span<Id>> found(TasksFor(to - from));
    job_.threads().ForEach(found.size(), workers_, [&](size_t task, size_t) {
      job_.progress().ThrowIfStopRequested();
      const uint64_t start = RangeStart(from, to, task, found.size());
      Id* const first = buffer.data() + (start - from) * kColumns;
      Id* next = first;
      IdStatement last{};
      RowCursor cursor(*selection_.table);
      selection_.ForEach(cursor, start, RangeStart(from, to, task + 1, found.size()),
                         [&](const IdStatement& ids, Status) {
                           for (size_t position = 0; position < kColumns; ++position) {
                             *next = ids[position];
                             next += ids[position] != last[position] && ids[position] != 0 ? 1 : 0;
                           }
                           last = ids;
                         });
      found[task] = {first, SortUnique({first, next})};
    });
    size_t count = 0;
    for (const std::span<Id> ids : found) {
      std::memmove(buffer.data() + count, ids.data(), ids.size_bytes());
      count += ids.size();
    }
    count = SortUnique(buffer.first(count));
    if (count > 0 && buffer[count - 1] > terms_ && buffer[count - 1] == selection_.inferred_graph) {
      --count;
    }
    if (count > 0 && buffer[count - 1] > terms_) ThrowUnknownId(buffer[count - 1]);
    return count;
  }

  // Inserts the terms that `store` expects from the dictionary, and stops if it overflows.
  void LookUpTerms(TermStore& store) const {
    const size_t tasks = TasksFor(store.size());
    std::vector<TermStore::Inserter> inserters(workers_, TermStore::Inserter(store));
    job_.threads().ForEach(tasks, workers_, [&](size_t task, size_t worker) {
      if (store.overflowed()) return;
      StringCursor cursor(image_.dictionary());
      TermStore::Inserter inserter = inserters[worker];  // Working on a copy avoids false sharing.
      const size_t end = RangeStart(0, store.size(), task + 1, tasks);
      for (size_t index = RangeStart(0, store.size(), task, tasks); index < end; ++index) {
        job_.progress().ThrowIfStopRequested();
        cursor.SeekOrdinal(store.id(index) - 1);
        if (!inserter.Insert(index, cursor.text())) break;
      }
      inserters[worker] = inserter;
    });
  }

  Job& job_;
  const Image& image_;
  const Table& dictionary_;
  const uint64_t terms_;
  const Selection& selection_;
  const ResolveOptions& options_;
  const size_t workers_;
  const uint64_t store_bytes_;
  uint64_t batch_rows_ = 0;
  uint64_t step_rows_ = UINT64_MAX;
  std::optional<TermJoin> join_;
};

}  // namespace

uint64_t MinResolveBytes(const Image& image) {
  return CursorBytes(image) + kMiB + 2 * image.dictionary().table().largest_block;
}

uint64_t MaxResolveBytes(const Image& image) {
  // A store holds at least two statements, but no term twice.
  const Table& dictionary = image.dictionary().table();
  const uint64_t terms = std::min(2 * kColumns * dictionary.largest_block, dictionary.plain_bytes);
  return std::max(CursorBytes(image) + kMiB + terms, MinResolveBytes(image));
}

void ResolveTerms(Job& job, const Image& image, const Selection& selection,
                  const ResolveOptions& options, const Visit& visit) {
  CHECK(options.memory_bytes >= MinResolveBytes(image));
  if (selection.rows() > 0) Resolver(job, image, selection, options).Run(visit);
}

}  // namespace ingot
