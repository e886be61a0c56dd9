#include "tools/export/stores/tdb2/bplus_tree.h"

#include <algorithm>
#include <optional>

#include "runtime/ops/external_merge.h"

namespace ingot::tdb2 {
namespace {

constexpr size_t kFieldBytes = sizeof(uint64_t);
// A record page starts with its number of records, and a link that Jena does not use.
constexpr size_t kRecordPageHeaderBytes = 8;
constexpr uint32_t kNoLink = UINT32_MAX;
// The first byte of a branch page tells what its children are.
constexpr uint32_t kAboveBranchPages = 6;
constexpr uint32_t kAboveRecordPages = 7;

uint64_t RecordsPerPage(size_t fields) {
  return (kPageBytes - kRecordPageHeaderBytes) / (fields * kFieldBytes);
}

// Jena derives this from the size of a record, even where a key is shorter.
uint64_t ChildrenPerPage(size_t fields) { return fields == 3 ? 292 : 226; }

// One level of a tree, whose items (records or children) are divided evenly among its pages. Every
// page is therefore at least half full, unless it is the only one.
struct Level {
  Level(uint64_t item_count, uint64_t capacity)
      : items(item_count), pages(std::max<uint64_t>((items + capacity - 1) / capacity, 1)) {}

  uint64_t FirstItem(uint64_t page) const { return RangeStart(0, items, page, pages); }
  uint64_t PageOf(uint64_t item) const {
    return static_cast<uint64_t>((Uint128{item + 1} * pages - 1) / items);
  }

  uint64_t items;
  uint64_t pages;
};

// Writes consecutive records into their pages, and the last row of each page into a table.
class RecordPageWriter {
 public:
  RecordPageWriter(Task& task, const std::string& path, const RecordFormat& format,
                   const Level& level, uint64_t first_record)
      : format_(format),
        level_(level),
        record_(first_record),
        page_(level.PageOf(first_record)),
        out_(task, path, FirstOffset()),
        last_rows_(task.new_file()) {}

  void Add(RowSpan rows) {
    while (!rows.empty()) {
      const uint64_t first = level_.FirstItem(page_);
      const uint64_t end = level_.FirstItem(page_ + 1);
      if (record_ == first) {
        out_.AppendBigEndian(static_cast<uint32_t>(end - first));
        out_.AppendBigEndian(kNoLink);
      }
      const RowSpan in_page = rows.First(std::min<uint64_t>(rows.size, end - record_));
      AppendRecords(in_page);
      rows = rows.From(in_page.size);
      record_ += in_page.size;
      if (record_ < end) continue;
      out_.AppendZeros(++page_ * kPageBytes - out_.offset());
      last_rows_.AddRow(in_page.back());
    }
  }

  Table Finish() && {
    out_.Close();
    return std::move(last_rows_).Finish();
  }

 private:
  uint64_t FirstOffset() const {
    const uint64_t earlier = record_ - level_.FirstItem(page_);
    return page_ * kPageBytes +
           (earlier == 0 ? 0 : kRecordPageHeaderBytes + earlier * format_.fields * kFieldBytes);
  }

  void AppendRecords(RowSpan rows) {
    const size_t stride = format_.fields * kFieldBytes;
    char* const records = out_.Extend(rows.size * stride);
    for (size_t field = 0; field < format_.fields; ++field) {
      const uint64_t* const column = rows.column[format_.columns[field]];
      const int shift = field + 1 == format_.fields ? format_.last_shift : 0;
      char* to = records + field * kFieldBytes;
      for (size_t i = 0; i < rows.size; ++i, to += stride) StoreBigEndian(to, column[i] >> shift);
    }
  }

  const RecordFormat format_;
  const Level level_;
  uint64_t record_;
  uint64_t page_;
  RangeWriter out_;
  RowWriter last_rows_;
};

// A key range never separates rows whose first two columns are equal and whose third is unused.
void CheckKeys(const TreeInput& tree, RowSpan rows, std::optional<Row>& previous) {
  for (size_t i = 0; i < rows.size; previous = rows[i++]) {
    if (previous && (*previous)[0] == rows.column[0][i] && (*previous)[1] == rows.column[1][i]) {
      tree.on_duplicate_key(*previous, rows[i]);
    }
  }
}

// Returns the last row of each page.
Table WriteRecordPages(Workspace& workspace, StoreFolder& folder, TreeInput& tree,
                       const Level& level) {
  const std::string name = DataFile(tree.name + ".dat");
  if (level.items == 0) {
    folder.Write(name, [](RangeWriter& out) {
      out.AppendBigEndian(uint32_t{0});
      out.AppendBigEndian(kNoLink);
      out.AppendZeros(kPageBytes - out.offset());
    });
    return {};
  }
  const std::string path = folder.Create(name);
  ExternalMerge merge(workspace, {.name = "tree/" + tree.name,
                                  .phase = "write indexes",
                                  .detail = tree.name,
                                  .runs = std::move(tree.runs),
                                  .keep_runs = tree.keep_runs});
  return Concatenate(std::move(merge).Run<Table>([&](const MergeInput& input, Task& task) {
    const uint64_t first = RowsBeforeRange(input);
    if (first == level.items) return Table();
    RecordPageWriter writer(task, path, tree.format, level, first);
    std::optional<Row> previous;
    ReadRowsInRange(input, workspace.job().progress(), [&](RowSpan rows) {
      if (tree.on_duplicate_key) CheckKeys(tree, rows, previous);
      writer.Add(rows);
    });
    return std::move(writer).Finish();
  }));
}

// Writes one level after another, so the root comes last. `levels[0]` has the record pages.
void WriteBranchPages(const std::vector<Level>& levels, const RecordFormat& format,
                      const TableReader& last_rows, RangeWriter& out) {
  const uint64_t children_offset =
      sizeof(uint32_t) + (ChildrenPerPage(format.fields) - 1) * format.fields * kFieldBytes;
  RowCursor cursor(last_rows);
  // The key of a child is the greatest key below it.
  const auto append_key = [&](size_t height, uint64_t page) {
    for (; height > 0; --height) page = levels[height].FirstItem(page + 1) - 1;
    cursor.SeekOrdinal(page);
    const Row row = cursor.Peek()[0];
    for (size_t field = 0; field < format.key_fields; ++field) {
      const int shift = field + 1 == format.fields ? format.last_shift : 0;
      out.AppendBigEndian(row[format.columns[field]] >> shift);
    }
  };
  uint64_t first_page_below = 0;
  for (size_t height = 1; height < levels.size(); ++height) {
    const uint64_t first_page = out.offset() / kPageBytes;
    for (uint64_t page = 0; page < levels[height].pages; ++page) {
      const uint64_t start = out.offset();
      const uint64_t first = levels[height].FirstItem(page);
      const uint64_t end = levels[height].FirstItem(page + 1);
      const uint32_t kind = height == 1 ? kAboveRecordPages : kAboveBranchPages;
      out.AppendBigEndian(kind << 24 | static_cast<uint32_t>(end - first - 1));
      for (uint64_t child = first; child + 1 < end; ++child) append_key(height - 1, child);
      out.AppendZeros(start + children_offset - out.offset());
      for (uint64_t child = first; child < end; ++child) {
        out.AppendBigEndian(static_cast<uint32_t>(first_page_below + child));
      }
      out.AppendZeros(start + kPageBytes - out.offset());
    }
    first_page_below = first_page;
  }
}

}  // namespace

void WriteTree(Workspace& workspace, StoreFolder& folder, TreeInput input) {
  uint64_t records = 0;
  for (const Table& run : input.runs) records += run.items();
  std::vector<Level> levels{{records, RecordsPerPage(input.format.fields)}};
  CHECK(levels[0].pages <= INT32_MAX);  // That is over 500 billion records.
  uint64_t branch_pages = 0;
  do {
    branch_pages +=
        levels.emplace_back(uint64_t{levels.back().pages}, ChildrenPerPage(input.format.fields))
            .pages;
  } while (levels.back().pages > 1);

  const Table last_rows = WriteRecordPages(workspace, folder, input, levels[0]);
  folder.Write(DataFile(input.name + ".idn"), [&](RangeWriter& out) {
    WriteBranchPages(levels, input.format, TableReader(workspace.files(), last_rows), out);
  });
  folder.Write(DataFile(input.name + ".bpt"), [&](RangeWriter& out) {
    const uint64_t root = branch_pages - 1;
    for (const uint64_t number : {root, branch_pages, levels[0].pages}) out.AppendBigEndian(number);
  });
}

uint64_t EstimateTreeBytes(uint64_t records, size_t fields) {
  const uint64_t pages = Level(records, RecordsPerPage(fields)).pages;
  return (pages + Level(pages, ChildrenPerPage(fields)).pages) * kPageBytes;
}

}  // namespace ingot::tdb2
