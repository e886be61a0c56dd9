#include "tools/common/term_join.h"

#include <algorithm>

#include "tools/common/sorted_rows.h"

namespace ingot {
namespace {

// Big-endian, so that strings sort by it.
std::string BatchKey(uint64_t batch) {
  std::string key;
  AppendFixed(key, __builtin_bswap64(batch));
  return key;
}

}  // namespace

void TermJoin::Ask(uint64_t batches, const std::function<std::span<const Id>(uint64_t)>& ids) {
  Progress& progress = workspace_.job().progress();
  progress.BeginPhase("find terms", batches, "1/2");
  Task task(workspace_.scratch());
  RowWriter writer(task.new_file());
  Rows rows(kRowsPerBlock);
  for (uint64_t batch = 0; batch < batches; ++batch) {
    for (const Id id : ids(batch)) {
      rows.Add({batch, id});
      if (!rows.full()) continue;
      writer.Add(rows.span());
      rows.Resize(0);
    }
    progress.Advance(1);
  }
  writer.Add(rows.span());
  questions_ = std::move(writer).Finish();
  workspace_.checkpointer().Record("ask", "", task);
  batches_ = batches;
}

void TermJoin::Answer(size_t workers, uint64_t worker_bytes) {
  const Table& dictionary = image_.dictionary().table();
  const uint64_t terms = dictionary.items();
  const uint64_t bytes = dictionary.plain_bytes + terms * sizeof(uint64_t);
  const size_t tasks = ((bytes + bytes / 4) / worker_bytes / workers + 1) * workers;
  const Stage stage{"answer", "find terms", "2/2", tasks, workers};
  stretches_ = Flatten(workspace_.stages().Run<std::vector<ScanRange>>(stage, [&](size_t index, Task& task) {
    return AnswerIds(ShareStart(1, terms + 1, index, tasks),
                     ShareStart(1, terms + 1, index + 1, tasks), worker_bytes, task);
  }));
  workspace_.stages().ReleaseFiles(questions_.paths());
}

std::vector<TermJoin::ScanRange> TermJoin::AnswerIds(Id first, Id end, uint64_t memory_bytes,
                                                     Task& task) const {
  std::vector<ScanRange> stretches;
  while (first < end) {
    const uint64_t room = memory_bytes + image_.dictionary().table().largest_block;
    const Pages text(room, false);
    const PageArray<uint64_t> starts(std::min(end - first, room / sizeof(uint64_t)) + 2, false);
    size_t count = 0;
    {
      StringCursor cursor(image_.dictionary());
      for (cursor.SeekOrdinal(first - 1); first + count < end; cursor.Next()) {
        const std::string_view term = cursor.text();
        const uint64_t bytes = starts[count] + term.size() + count * sizeof(uint64_t);
        if (bytes > (count == 0 ? room : memory_bytes)) break;
        term.copy(text.data() + starts[count], term.size());
        starts[count + 1] = starts[count] + term.size();
        ++count;
      }
    }
    if (count == 0) ThrowUnknownId(first);
    stretches.push_back(
        {first, first + count, WriteAnswers(first, {starts.data(), count + 1}, text.data(), task)});
    first += count;
  }
  return stretches;
}

Table TermJoin::WriteAnswers(Id first, std::span<const uint64_t> starts, const char* text,
                             Task& task) const {
  const Id end = first + starts.size() - 1;
  const TableReader questions(workspace_.files(), questions_);
  RowCursor cursor(questions);
  StringWriter writer(task.new_file(), {.zstd_level = -1, .tagged = true});
  std::string last;
  for (uint64_t batch = 0; batch < batches_; ++batch) {
    workspace_.job().progress().ThrowIfStopRequested();
    const std::string key = BatchKey(batch);
    std::optional<std::string_view> before;
    for (cursor.Seek({batch, first}); !cursor.Peek().empty(); cursor.Skip(1)) {
      const Row row = cursor.Peek()[0];
      if (row[0] != batch || row[1] >= end) break;
      const std::string_view term(text + starts[row[1] - first], text + starts[row[1] - first + 1]);
      const size_t shared =
          before ? key.size() + SharedPrefix(*before, term) : SharedPrefix(last, key);
      writer.Add(last.assign(key).append(term), shared, row[1]);
      before = term;
    }
  }
  return std::move(writer).Finish();
}

void TermJoin::Fill(uint64_t batch, TermStore& store, size_t workers) const {
  const std::string key = BatchKey(batch);
  std::vector<TermStore::Filler> fillers(workers, TermStore::Filler(store));
  workspace_.job().threads().ForEach(stretches_.size(), workers, [&](size_t task, size_t worker) {
    const ScanRange& stretch = stretches_[task];
    size_t index = store.LowerBound(stretch.first);
    const size_t end = store.LowerBound(stretch.end);
    if (index == end || store.overflowed()) return;
    workspace_.job().progress().ThrowIfStopRequested();
    const TableReader answers(workspace_.files(), stretch.answers);
    StringCursor cursor(answers);
    TermStore::Filler filler = fillers[worker];
    for (cursor.Seek(key);; cursor.Next()) {
      CHECK(!cursor.AtEnd());
      if (cursor.tag() != store.id(index)) continue;
      if (!filler.Put(index, cursor.text().substr(key.size())) || ++index == end) break;
    }
    fillers[worker] = filler;
  });
}

}  // namespace ingot
