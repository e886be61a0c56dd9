#include "tools/export/stores/common/used_terms.h"

#include <algorithm>
#include <tuple>

#include "base/pages.h"
#include "runtime/ops/external_merge.h"
#include "tools/common/sort_selections.h"
#include "tools/common/term_store.h"

namespace ingot {
namespace {

constexpr uint64_t kIdsPerWord = 64;

struct MarkedIds {
  Table bitmap;
  uint64_t statements = 0;

  static auto Fields(auto& self) { return std::tie(self.bitmap, self.statements); }
};

// If a bitmap of all ids does not fit in memory, this reads its statements once for each part.
MarkedIds MarkIds(const Selection& selection, Id max_id, const ScanRange& range, Task& task) {
  const uint64_t all_words = max_id / kIdsPerWord + 1;
  const uint64_t words = std::min(all_words, range.spare_memory / sizeof(uint64_t));
  MarkedIds result;
  RowWriter writer(task.new_file());
  RowCursor cursor(*selection.table);
  for (uint64_t first = 0; first < all_words; first += words) {
    range.progress.ThrowIfStopRequested();
    const PageArray<uint64_t> bits(words, false);
    result.statements = 0;
    selection.ForEach(cursor, range.first, range.end, [&](const IdStatement& ids, Status) {
      ++result.statements;
      for (const Id id : ids) {
        if (id > max_id) ThrowUnknownId(id);
        const uint64_t word = id / kIdsPerWord - first;
        if (word < words) bits[word] |= uint64_t{1} << id % kIdsPerWord;
      }
    });
    for (uint64_t word = 0; word < words; ++word) {
      if (bits[word] != 0) writer.AddRow({first + word, bits[word]});
    }
  }
  result.bitmap = std::move(writer).Finish();
  return result;
}

}  // namespace

UsedTerms::UsedTerms(Workspace& workspace, const StoreSource& source)
    : workspace_(workspace), source_(source) {
  const Selection& selection = source.selection;
  const Id max_id = source.image.manifest().terms() + (source.added_term.empty() ? 0 : 1);
  const ParallelScan scan = ScanSelection(workspace, selection, "used", "find terms");
  std::vector<Table> runs;
  for (MarkedIds& marked : scan.Run<MarkedIds>([&](const ScanRange&range, Task&task) {
         return MarkIds(selection, max_id, range, task);
       })) {
    statements_ += marked.statements;
    runs.push_back(std::move(marked.bitmap));
  }
  bitmap_ = MergeDistinct(workspace, "used/merge", "find terms", std::move(runs));
}

void UsedTerms::Range::ForEach(const Visitor& visit) const {
  const TableReader reader(terms.workspace_.files(), terms.bitmap_);
  RowCursor cursor(reader);
  cursor.Seek({(scan.first + 1) / kIdsPerWord});
  uint64_t word = UINT64_MAX;
  uint64_t bits = 0;
  const auto visit_if_used = [&](Id id, std::string_view term) {
    if (id / kIdsPerWord != word) {
      word = id / kIdsPerWord;
      for (bits = 0; !cursor.Peek().empty() && cursor.Peek()[0][0] == word; cursor.Skip(1)) {
        bits |= cursor.Peek()[0][1];
      }
    }
    if ((bits >> id % kIdsPerWord & 1) != 0) visit(id, term);
  };
  scan.ForEachString(
      [&](uint64_t ordinal, std::string_view term) { visit_if_used(ordinal + 1, term); });
  if (scan.end == scan.table.items()) visit_if_used(scan.end + 1, terms.source_.added_term);
}

}  // namespace ingot
