#include "tools/export/stores/nativestore/btree.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/table/row_table.h"
#include "runtime/ops/external_merge.h"

namespace ingot::nativestore {
namespace {

// Node n is block n of the file, and block 0 is the header. A node has the number of its records,
// its first child, and then each record with the child that follows it. In a leaf, children are 0.
constexpr uint32_t kBlockBytes = 2048;
constexpr uint32_t kRecordBytes = 17;
constexpr uint64_t kNodeHeaderBytes = 8;
constexpr uint64_t kEntryBytes = kRecordBytes + sizeof(uint32_t);
constexpr uint64_t kMaxChildren = (kBlockBytes - kNodeHeaderBytes) / kEntryBytes + 1;

// The nodes at one height. The level receives sorted records, and divides them evenly among as few
// nodes as possible, so that each is at least half full. The record between two nodes is their
// separator, and is stored only in a level above. The place of a record follows from its ordinal.
struct Level {
  Level(uint64_t record_count, uint64_t first, uint64_t first_below)
      : records(record_count),
        nodes(records / kMaxChildren + 1),
        first_node(first),
        first_child(first_below) {}

  // Returns the ordinal of the first record of the level's node number `index`.
  uint64_t StartOf(uint64_t index) const { return RangeStart(0, records + 1, index, nodes); }
  // Returns the ordinal of the separator after that node, or `records` for the last node.
  uint64_t EndOf(uint64_t index) const { return StartOf(index + 1) - 1; }
  // Returns the node for which `ordinal` is in [StartOf, EndOf].
  uint64_t IndexOf(uint64_t ordinal) const {
    return static_cast<uint64_t>((Uint128{ordinal + 1} * nodes - 1) / (records + 1));
  }
  // Returns the child whose records come directly before `ordinal`.
  uint32_t ChildBefore(uint64_t ordinal) const {
    return first_child == 0 ? 0 : static_cast<uint32_t>(first_child + ordinal);
  }

  uint64_t records;  // This includes the separators.
  uint64_t nodes;
  uint64_t first_node;
  uint64_t first_child;  // Zero for the leaves.
};

// Returns the levels from the leaves to the root, which is also their order in the file.
std::vector<Level> PlanLevels(uint64_t statements) {
  std::vector<Level> levels;
  for (uint64_t records = statements, node = 1, child = 0; records > 0;) {
    const Level& level = levels.emplace_back(records, node, child);
    records = level.nodes - 1;
    child = std::exchange(node, node + level.nodes);
  }
  return levels;
}

// The root is the last node, so this is also the number of nodes.
uint64_t RootOf(const std::vector<Level>& levels) {
  return levels.empty() ? 0 : levels.back().first_node;
}

// Writes consecutive records of a level. It may start and end in the middle of a node.
class LevelWriter {
 public:
  LevelWriter(const Level& level, const IndexOrder& order, uint64_t ordinal,
              const std::string& path, Task& task)
      : level_(level),
        order_(order),
        ordinal_(ordinal),
        index_(level.IndexOf(ordinal)),
        start_(level.StartOf(index_)),
        end_(level.EndOf(index_)),
        file_(task, path, FirstOffset()),
        separators_(task.new_file()) {}

  void Add(RowSpan rows) {
    while (!rows.empty()) {
      if (ordinal_ == end_) {
        separators_.AddRow(rows[0]);
        rows = rows.From(1);
        start_ = ++ordinal_;
        end_ = level_.EndOf(++index_);
        continue;
      }
      if (ordinal_ == start_) {
        file_.AppendBigEndian(static_cast<uint32_t>(end_ - start_));
        file_.AppendBigEndian(level_.ChildBefore(start_));
      }
      const size_t count = std::min<uint64_t>(rows.size, end_ - ordinal_);
      AddEntries(rows.First(count));
      rows = rows.From(count);
      if (ordinal_ == end_) file_.AppendZeros(kBlockBytes - file_.offset() % kBlockBytes);
    }
  }

  // Returns the separators.
  Table Finish() && {
    file_.Close();
    return std::move(separators_).Finish();
  }

 private:
  uint64_t FirstOffset() const {
    const uint64_t block = (level_.first_node + index_) * kBlockBytes;
    if (ordinal_ == start_) return block;
    if (ordinal_ == end_) return block + kBlockBytes;
    return block + kNodeHeaderBytes + (ordinal_ - start_) * kEntryBytes;
  }

  // In every index, a record is the subject, predicate, object, graph, and 1 if it is explicit.
  void AddEntries(RowSpan rows) {
    std::array<const uint64_t*, kColumns> column{};
    for (size_t c = 0; c < kColumns; ++c) column[order_.positions[c]] = rows.column[c];
    char* entry = file_.Extend(rows.size * kEntryBytes);
    for (size_t i = 0; i < rows.size; ++i, entry += kEntryBytes) {
      const uint64_t graph = column[kGraph][i];
      StoreBigEndian(entry, column[kSubject][i] << 32 | column[kPredicate][i]);
      StoreBigEndian(entry + 8, column[kObject][i] << 32 | graph >> kStatusBits);
      entry[16] = StatusOf(graph) == Status::kInferred ? 0 : 1;
      StoreBigEndian(entry + kRecordBytes, level_.ChildBefore(ordinal_ + i + 1));
    }
    ordinal_ += rows.size;
  }

  const Level level_;
  const IndexOrder& order_;
  uint64_t ordinal_;  // That of the next record.
  // These three describe the current node.
  uint64_t index_;
  uint64_t start_;
  uint64_t end_;
  RangeWriter file_;
  RowWriter separators_;
};

void WriteTreeHeader(uint64_t root, RangeWriter& file) {
  file.Append("btf\1");
  for (const uint32_t number : {kBlockBytes, kRecordBytes, static_cast<uint32_t>(root)})
    file.AppendBigEndian(number);
  // Newer versions of RDF4J take an empty tree with more than its header for a damaged one.
  if (root != 0) file.AppendZeros(kBlockBytes - file.offset());
}

// Writes a bit for each block, from the high bit of each byte, which is set for the nodes. Without
// this file, the first query or update reads the whole tree.
void WriteAllocatedNodes(uint64_t nodes, RangeWriter& file) {
  file.Append("anf\1");
  for (uint64_t first = 0; first <= nodes; first += 8) {
    const unsigned bits = 0xFF00U >> std::min<uint64_t>(nodes + 1 - first, 8);
    file.AppendBigEndian(static_cast<uint8_t>(first == 0 ? bits & 0x7F : bits));
  }
}

}  // namespace

uint64_t TreeFileBytes(uint64_t statements) {
  return (RootOf(PlanLevels(statements)) + 1) * kBlockBytes;
}

void WriteTree(Workspace& workspace, const IndexOrder& order, std::vector<Table> runs,
               bool keep_runs, StoreFolder& folder) {
  CHECK(order.positions.back() == kGraph);
  uint64_t statements = 0;
  for (const Table& run : runs) statements += run.items();
  const std::vector<Level> levels = PlanLevels(statements);
  const uint64_t root = RootOf(levels);
  const std::string index = fmt::format("{}c", order.name);
  const std::string name = "triples-" + index;
  folder.Write(name + ".alloc", [&](RangeWriter& file) { WriteAllocatedNodes(root, file); });
  folder.Write(name + ".dat", [&](RangeWriter& file) { WriteTreeHeader(root, file); });
  const std::string path = folder.Create(name + ".dat");

  for (size_t height = 0; height < levels.size(); ++height) {
    ExternalMerge merge(workspace, {.name = fmt::format("{}/level{}", index, height),
                                    .phase = "write",
                                    .detail = index,
                                    .runs = std::move(runs),
                                    .keep_runs = keep_runs && height == 0});
    runs = {Concatenate(std::move(merge).Run<Table>([&](const MergeInput& input, Task& task) {
      LevelWriter writer(levels[height], order, RowsBeforeRange(input), path, task);
      ReadRowsInRange(input, workspace.job().progress(), [&](RowSpan rows) { writer.Add(rows); });
      return std::move(writer).Finish();
    }))};
  }
}

}  // namespace ingot::nativestore
