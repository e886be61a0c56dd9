#include "tools/export/split/components.h"

#include <fmt/core.h>

#include <atomic>

#include "base/union_find.h"
#include "runtime/ops/external_merge.h"
#include "sortmerge/row_spiller.h"

namespace ingot::split {
namespace {

constexpr char kLinkPhase[] = "link blank nodes";
constexpr uint64_t kMaxLinkSortBytes = 64 * kMiB;
constexpr uint64_t kManyRanges = 8;

// The components of the nodes [first, end). Whatever concerns only lower nodes is deferred, as a
// row (node, node, statements) that links two nodes and adds statements to the first. Add is
// lock-free.
class RangeForest {
 public:
  static constexpr uint64_t kBytesPerNode = 2 * sizeof(uint64_t);

  RangeForest(uint64_t first, uint64_t end)
      : first_(first), end_(end), sets_(first, end), statements_(end - first, false) {}

  uint64_t bytes() const { return (end_ - first_) * kBytesPerNode; }
  bool Contains(uint64_t node) const { return node >= first_ && node < end_; }

  // Requires: both nodes are below the end of the range.
  void Add(const Row& link, RowSpiller& deferred) {
    if (std::max(link[0], link[1]) < first_) return deferred.Add(link);
    if (link[2] > 0) {
      std::atomic_ref(statements_[link[0] - first_]).fetch_add(link[2], std::memory_order_relaxed);
    }
    if (const auto lower = sets_.Unite(link[0], link[1]))
      deferred.Add({lower->first, lower->second});
  }

  // Moves the statements of each node to its root, and writes the forest.
  Table Finish(RowWriter writer, RowSpiller& deferred,
               const std::function<void(const Component&)>& on_component) {
    sets_.Flatten();
    for (uint64_t node = first_; node < end_; ++node) {
      const uint64_t root = sets_.parent(node);
      const uint64_t statements = std::exchange(statements_[node - first_], 0);
      if (root >= first_) {
        statements_[root - first_] += statements;
      } else if (statements > 0) {
        // The last column keeps equal counts of different nodes from being merged as duplicates.
        deferred.Add({root, root, statements, node << kRowFlagBits});
      }
    }
    for (uint64_t node = first_; node < end_; ++node) {
      const uint64_t statements = statements_[node - first_];
      writer.AddRow({node, sets_.parent(node), statements});
      if (statements > 0) on_component({node, statements});
    }
    return std::move(writer).Finish();
  }

 private:
  uint64_t first_;
  uint64_t end_;
  UnionFind<uint64_t> sets_;
  PageArray<uint64_t> statements_;
};

// Adds the statements whose highest node is in the forest's range. Returns the deferred runs.
std::vector<Table> AddStatements(Workspace& workspace, const std::string& name,
                                 const Selection& selection, const NodeNumbers& nodes,
                                 RangeForest& forest) {
  const auto add = [&](const ScanRange& range, Task& task) {
    RowSpiller deferred(task.new_file(), std::min(range.spare_memory, kMaxLinkSortBytes));
    RowCursor cursor(*selection.table);
    selection.ForEach(cursor, range.first, range.end, [&](const IdStatement& ids, Status) {
      const uint64_t highest = nodes.HighestNodeOf(ids);
      if (!forest.Contains(highest)) return;
      forest.Add({highest, highest, 1}, deferred);
      for (const TermPosition position : {kSubject, kObject, kGraph}) {
        const uint64_t node = nodes.NodeOf(ids[position]);
        if (node != 0 && node != highest) forest.Add({highest, node}, deferred);
      }
    });
    return std::move(deferred).Finish();
  };
  return ScanSelection(workspace, selection, name, kLinkPhase, forest.bytes()).MakeRuns(add);
}

std::vector<Table> AddLinks(Workspace& workspace, const std::string& name, const Table& links,
                            RangeForest& forest) {
  const auto add = [&](const ScanRange& range, Task& task) {
    RowSpiller deferred(task.new_file(), std::min(range.spare_memory, kMaxLinkSortBytes));
    range.ForEachRowBatch([&](RowSpan rows) {
      for (size_t i = 0; i < rows.size; ++i) forest.Add(rows[i], deferred);
    });
    return std::move(deferred).Finish();
  };
  return ParallelScan(workspace, links,
                      {.name = name, .phase = kLinkPhase, .shared_bytes = forest.bytes()})
      .MakeRuns(add);
}

}  // namespace

Components::Components(Workspace& workspace, const Selection& selection, const NodeNumbers& nodes,
                       const std::function<void(const Component&)>& on_component)
    : workspace_(workspace), task_(workspace.scratch()) {
  const uint64_t memory = workspace.job().memory();
  const uint64_t range_nodes = std::max<uint64_t>(
      std::min(memory / 2, workspace.tuning().max_map_bytes) / RangeForest::kBytesPerNode, 1);
  if (nodes.count() / range_nodes >= kManyRanges) {
    workspace.job().progress().Log(fmt::format(
        "ingot: warning: grouping the blank nodes will read the statements {} times. With about "
        "--memory {}M it would read them twice.",
        2 * (nodes.count() / range_nodes + 1),
        3 * nodes.count() * RangeForest::kBytesPerNode / kMiB + 64));
  }
  Table links = nodes.links();
  for (uint64_t end = nodes.count() + 1; end > 1;) {
    const uint64_t first = end - std::min(range_nodes, end - 1);
    const std::string name = fmt::format("components{}", forests_.size());
    std::vector<std::vector<Table>> deferred;
    {
      RangeForest forest(first, end);
      deferred.push_back(AddStatements(workspace, name + "/statements", selection, nodes, forest));
      deferred.push_back(AddLinks(workspace, name + "/links", links, forest));
      Task task(workspace.scratch());
      RowSpiller counts(task.new_file(), std::min(memory / 4, kMaxLinkSortBytes));
      forests_.push_back(forest.Finish(RowWriter(task_.new_file()), counts, on_component));
      deferred.push_back(std::move(counts).Finish());
      workspace.checkpointer().Record(name + "/counts", "", task);
    }
    workspace.stages().ReleaseFiles(links.paths());
    links = MergeDistinct(workspace, name, kLinkPhase, Flatten(std::move(deferred)));
    end = first;
  }
  std::ranges::reverse(forests_);
}

void Components::AssignFiles(
    const std::function<FileNumber(const Component&)>& choose_file,
    const std::function<void(uint64_t, std::span<const FileNumber>)>& on_range) {
  Table assigned;  // Rows of (node, file) for the lower ranges.
  for (const Table& forest : forests_) {
    const uint64_t first = assigned.items() + 1;
    const PageArray<FileNumber> array(forest.items(), false);
    const std::span<FileNumber> files(array.data(), forest.items());
    if (first > 1) CopyFilesOfLowerNodes(forest, first, assigned, files);
    const bool is_last = &forest == &forests_.back();
    RowWriter writer(task_.new_file());
    ForEachRow(workspace_.job(), forest, [&](const Row& row) {
      const uint64_t node = row[0];
      FileNumber& file = files[node - first];
      if (row[2] > 0) {
        file = choose_file({node, row[2]});
      } else if (row[1] >= first) {
        file = files[row[1] - first];
      }
      if (!is_last) writer.AddRow({node, file});
    });
    assigned.Append(std::move(writer).Finish());
    on_range(first, files);
  }
}

// Sets the file of each node whose parent lies below the range.
void Components::CopyFilesOfLowerNodes(const Table& forest, uint64_t first, const Table& assigned,
                                       std::span<FileNumber> files) const {
  Job& job = workspace_.job();
  Task task(workspace_.scratch());
  RowSpiller children(task.new_file(), std::min(job.memory() / 2, kMaxLinkSortBytes));
  ForEachRow(job, forest, [&](const Row& row) {
    if (row[1] < first) children.Add({row[1], row[0]});
  });
  const TableReader reader(job.files(), assigned);
  RowCursor parents(reader);
  for (const Table& run : std::move(children).Finish()) {
    ForEachRow(job, run, [&](const Row& row) {
      parents.SeekOrdinal(row[0] - 1);
      files[row[1] - first] = static_cast<FileNumber>(parents.Peek()[0][1]);
    });
  }
}

}  // namespace ingot::split
