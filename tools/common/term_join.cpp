#include "tools/common/term_join.h"

#include <algorithm>

#include "base/table/row_table.h"
#include "runtime/ops/task_ranges.h"

namespace ingot {
namespace {

// The key is big-endian, so that strings sort by batch.
std::string BatchKey(uint64_t batch) {
  std::string key;
  AppendBigEndian(key, batch);
  return key;
}

}  // namespace

void TermJoin::WriteRequests(uint64_t batches,
                             const std::function<std::span<const Id>(uint64_t)>& ids) {
  Progress& progress = workspace_.job().progress();
  progress.BeginPhase("find terms", batches, "1/2");
  Task task(workspace_.scratch());
  RowWriter writer(task.new_file());
  for (uint64_t batch = 0; batch < batches; ++batch) {
    for (const Id id : ids(batch)) writer.AddRow({batch, id});
    progress.Advance(1);
  }
  requests_ = std::move(writer).Finish();
  workspace_.checkpointer().Record("requests", "", task);
  batches_ = batches;
}

void TermJoin::JoinWithDictionary(size_t workers, uint64_t worker_bytes) {
  const Table& dictionary = image_.dictionary().table();
  const uint64_t terms = dictionary.items();
  const uint64_t bytes = dictionary.plain_bytes + terms * sizeof(uint64_t);
  const size_t tasks = ((bytes + bytes / 4) / worker_bytes / workers + 1) * workers;
  const Stage stage{"join", "find terms", "2/2", tasks, workers};
  ranges_ = Flatten(
      workspace_.stages().Run<std::vector<JoinedRange>>(stage, [&](size_t index, Task& task) {
        return JoinIds(RangeStart(1, terms + 1, index, tasks),
                       RangeStart(1, terms + 1, index + 1, tasks), worker_bytes, task);
      }));
  workspace_.stages().ReleaseFiles(requests_.paths());
}

std::vector<TermJoin::JoinedRange> TermJoin::JoinIds(Id first, Id end, uint64_t memory_bytes,
                                                     Task& task) const {
  std::vector<JoinedRange> ranges;
  while (first < end) {
    const uint64_t capacity = memory_bytes + image_.dictionary().table().largest_block;
    const Pages text(capacity, false);
    const PageArray<uint64_t> starts(std::min(end - first, capacity / sizeof(uint64_t)) + 2, false);
    size_t count = 0;
    {
      StringCursor cursor(image_.dictionary());
      for (cursor.SeekOrdinal(first - 1); first + count < end; cursor.Next()) {
        const std::string_view term = cursor.text();
        const uint64_t bytes = starts[count] + term.size() + count * sizeof(uint64_t);
        if (bytes > (count == 0 ? capacity : memory_bytes)) break;
        term.copy(text.data() + starts[count], term.size());
        starts[count + 1] = starts[count] + term.size();
        ++count;
      }
    }
    if (count == 0) ThrowUnknownId(first);
    ranges.push_back(
        {first, first + count, WriteMatches(first, {starts.data(), count + 1}, text.data(), task)});
    first += count;
  }
  return ranges;
}

Table TermJoin::WriteMatches(Id first, std::span<const uint64_t> starts, const char* text,
                             Task& task) const {
  const Id end = first + starts.size() - 1;
  const TableReader requests(workspace_.files(), requests_);
  RowCursor cursor(requests);
  StringWriter writer(task.new_file(), {.zstd_level = -1, .tagged = true});
  std::string last;
  for (uint64_t batch = 0; batch < batches_; ++batch) {
    workspace_.job().progress().ThrowIfStopRequested();
    const std::string key = BatchKey(batch);
    std::optional<std::string_view> previous;
    for (cursor.Seek({batch, first}); !cursor.Peek().empty(); cursor.Skip(1)) {
      const Row row = cursor.Peek()[0];
      if (row[0] != batch || row[1] >= end) break;
      const std::string_view term(text + starts[row[1] - first], text + starts[row[1] - first + 1]);
      const size_t shared =
          previous ? key.size() + SharedPrefix(*previous, term) : SharedPrefix(last, key);
      writer.Add(last.assign(key).append(term), shared, row[1]);
      previous = term;
    }
  }
  return std::move(writer).Finish();
}

void TermJoin::Fill(uint64_t batch, TermStore& store, size_t workers) const {
  const std::string key = BatchKey(batch);
  std::vector<TermStore::Inserter> inserters(workers, TermStore::Inserter(store));
  workspace_.job().threads().ForEach(ranges_.size(), workers, [&](size_t task, size_t worker) {
    const JoinedRange& range = ranges_[task];
    size_t index = store.LowerBound(range.first);
    const size_t end = store.LowerBound(range.end);
    if (index == end || store.overflowed()) return;
    workspace_.job().progress().ThrowIfStopRequested();
    const TableReader matches(workspace_.files(), range.matches);
    StringCursor cursor(matches);
    TermStore::Inserter inserter = inserters[worker];
    for (cursor.Seek(key);; cursor.Next()) {
      CHECK(!cursor.AtEnd());
      if (cursor.tag() != store.id(index)) continue;
      if (!inserter.Insert(index, cursor.text().substr(key.size())) || ++index == end) break;
    }
    inserters[worker] = inserter;
  });
}

}  // namespace ingot
