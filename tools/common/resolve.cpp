#include "tools/common/resolve.h"

#include <algorithm>

#include "base/machine.h"
#include "sortmerge/sort_keys.h"
#include "tools/common/term_join.h"

namespace ingot {
namespace {

using Visit = std::function<void(uint64_t, uint64_t, const TermStore&)>;

constexpr size_t kTasksPerWorker = 8;
// A task should be worth more than the block that it has to decode before it can start.
constexpr uint64_t kMinTaskItems = 4096;
// A join costs each statement about as much as decoding this many terms.
constexpr uint64_t kJoinCostInTerms = 8;
// Picking one term from the dictionary costs at most as much as decoding this many.
constexpr uint64_t kPickCostInTerms = 256;

// In a join, a writer takes the place of the cursor.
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
    const bool choose = options_.resolution == Resolution::kCheapest;
    const bool few = selection_.statements * kColumns * kPickCostInTerms < terms_;
    if ((choose ? !few : options_.resolution == Resolution::kWhole) && RunWhole(visit)) return;

    // Most statements bring one new term to their batch, and some bring two.
    const uint64_t term_bytes =
        TermStore::kBytesPerChosenTerm + dictionary_.plain_bytes / std::max<uint64_t>(terms_, 1);
    batch_rows_ = std::clamp<uint64_t>(store_bytes_ / (2 * term_bytes), 1, options_.max_batch_rows);
    const uint64_t batches = (selection_.rows() + batch_rows_ - 1) / batch_rows_;
    const bool join =
        choose ? batches > 2 && !few && batches > kJoinCostInTerms * selection_.statements / terms_
               : options_.resolution == Resolution::kJoin;
    if (join) Join(batches);
    TermStore store(store_bytes_);
    for (uint64_t batch = 0; batch < batches; ++batch) RunBatch(batch, store, visit);
  }

 private:
  bool RunWhole(const Visit& visit) {
    const uint64_t exact = dictionary_.plain_bytes + terms_ * TermStore::kBytesPerTerm;
    if (exact > store_bytes_) return false;
    TermStore store(std::min(store_bytes_, exact + exact / 8 + workers_ * TermStore::kSlabBytes));
    job_.progress().BeginPhase("find terms");
    if (!store.ExpectAll(terms_)) return false;
    Pick(store);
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
      join_->Ask(batches, [&](uint64_t batch) {
        return store.room().first(Collect(BatchStart(batch), BatchStart(batch + 1), store.room()));
      });
    }
    const uint64_t share = store_bytes_ / workers_;
    join_->Answer(workers_, share - std::min(share / 2, dictionary_.largest_block));
    ReturnFreedMemory();
  }

  // Takes a batch in smaller steps where its terms are longer than most.
  void RunBatch(uint64_t batch, TermStore& store, const Visit& visit) {
    const uint64_t end = BatchStart(batch + 1);
    for (uint64_t from = BatchStart(batch); from < end;) {
      const uint64_t to = from + std::min(step_rows_, end - from);
      const bool expected = store.ExpectChosen(Collect(from, to, store.room()));
      if (expected) join_ ? join_->Fill(batch, store, workers_) : Pick(store);
      if (!expected || store.overflowed()) {
        if (to - from == 1) {
          job_.ThrowInsufficientMemory(MostResolveBytes(image_),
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

  // Leaves the distinct ids of some rows, and of the row before them, sorted at the start of
  // `room`.
  size_t Collect(uint64_t from, uint64_t to, std::span<Id> room) const {
    if (from > selection_.begin) --from;
    CHECK((to - from) * kColumns <= room.size());
    std::vector<std::span<Id>> found(TasksFor(to - from));
    job_.threads().ForEach(found.size(), workers_, [&](size_t task, size_t) {
      job_.progress().ThrowIfStopRequested();
      const uint64_t start = ShareStart(from, to, task, found.size());
      Id* const first = room.data() + (start - from) * kColumns;
      Id* next = first;
      IdStatement last{};
      RowCursor cursor(*selection_.table);
      selection_.ForEach(cursor, start, ShareStart(from, to, task + 1, found.size()),
                         [&](const IdStatement& ids, Status) {
                           for (size_t place = 0; place < kColumns; ++place) {
                             *next = ids[place];
                             next += ids[place] != last[place] && ids[place] != 0 ? 1 : 0;
                           }
                           last = ids;
                         });
      found[task] = {first, SortUnique({first, next})};
    });
    size_t count = 0;
    for (const std::span<Id> ids : found) {
      std::memmove(room.data() + count, ids.data(), ids.size_bytes());
      count += ids.size();
    }
    count = SortUnique(room.first(count));
    if (count > 0 && room[count - 1] > terms_) ThrowUnknownId(room[count - 1]);
    return count;
  }

  // Puts the terms that `store` expects, until it overflows.
  void Pick(TermStore& store) const {
    const size_t tasks = TasksFor(store.size());
    std::vector<TermStore::Filler> fillers(workers_, TermStore::Filler(store));
    job_.threads().ForEach(tasks, workers_, [&](size_t task, size_t worker) {
      if (store.overflowed()) return;
      StringCursor cursor(image_.dictionary());
      TermStore::Filler filler = fillers[worker];  // A copy, so that no cache line is shared.
      const size_t end = ShareStart(0, store.size(), task + 1, tasks);
      for (size_t index = ShareStart(0, store.size(), task, tasks); index < end; ++index) {
        job_.progress().ThrowIfStopRequested();
        cursor.SeekOrdinal(store.id(index) - 1);
        if (!filler.Put(index, cursor.text())) break;
      }
      fillers[worker] = filler;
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

uint64_t LeastResolveBytes(const Image& image) {
  return CursorBytes(image) + kMiB + 2 * image.dictionary().table().largest_block;
}

uint64_t MostResolveBytes(const Image& image) {
  // A store holds at least two statements, but no term twice.
  const Table& dictionary = image.dictionary().table();
  const uint64_t terms = std::min(2 * kColumns * dictionary.largest_block, dictionary.plain_bytes);
  return std::max(CursorBytes(image) + kMiB + terms, LeastResolveBytes(image));
}

void ResolveTerms(Job& job, const Image& image, const Selection& selection,
                  const ResolveOptions& options, const Visit& visit) {
  CHECK(options.memory_bytes >= LeastResolveBytes(image));
  if (selection.rows() > 0) Resolver(job, image, selection, options).Run(visit);
}

}  // namespace ingot
