#include "tools/export/split/partition.h"

#include <fmt/core.h>

#include <atomic>
#include <numeric>
#include <queue>

#include "base/machine.h"
#include "runtime/ops/external_merge.h"
#include "sortmerge/row_spiller.h"
#include "tools/export/split/components.h"

namespace ingot::split {
namespace {

// The sorted rows have the number of their file above this many bits of the first column.
constexpr int kIdBits = 48;
constexpr uint64_t kMaxPartitionSortBytes = 256 * kMiB;

// Gives each group of statements to the file that has the fewest so far.
class Balancer {
 public:
  explicit Balancer(uint64_t files) {
    for (uint64_t file = 0; file < files; ++file) files_.emplace(0, static_cast<FileNumber>(file));
  }

  FileNumber Add(uint64_t statements) {
    const auto [size, file] = files_.top();
    files_.pop();
    files_.emplace(size + statements, file);
    largest_ = std::max(largest_, size + statements);
    return file;
  }
  uint64_t largest() const { return largest_; }

 private:
  using Entry = std::pair<uint64_t, FileNumber>;

  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> files_;
  uint64_t largest_ = 0;
};

// Sorts the statements by file. It balances three kinds of groups, in this order: the components
// that are larger than a stripe, the other components, and the statements without blank nodes in
// each stripe of rows.
class FileSorter {
 public:
  FileSorter(Workspace& workspace, const Selection& selection, const NodeNumbers& nodes,
             uint64_t files)
      : workspace_(workspace),
        selection_(selection),
        nodes_(nodes),
        files_(files),
        balancer_(files) {
    const uint64_t file_rows = selection.rows() / files;
    stripe_rows_ = std::max(file_rows / Interleaving::MaxStripesPerDocument(files),
                            std::clamp<uint64_t>(file_rows / 8, 1, Interleaving::kMinStripeRows));
    stripe_sizes_.resize(selection.rows() / stripe_rows_ + 1);
  }

  // Returns whether any statement has a blank node. It must be called before Sort.
  bool CountStripes() {
    const auto count = [&](const ScanRange& range, Task&) {
      uint64_t with_nodes = 0;
      ForEachStripe(range, [&](uint64_t stripe, auto for_each_statement) {
        uint64_t size = 0;
        for_each_statement([&](const IdStatement& ids, Status) {
          ++(nodes_.HighestNodeOf(ids) == 0 ? size : with_nodes);
        });
        std::atomic_ref(stripe_sizes_[stripe]).fetch_add(size);
      });
      return with_nodes;
    };
    const std::vector<uint64_t> with_nodes =
        ScanSelection(workspace_, selection_, "stripes", "link blank nodes").Run<uint64_t>(count);
    return std::ranges::any_of(with_nodes, [](uint64_t statements) { return statements > 0; });
  }

  Table Sort() {
    std::vector<Component> large;
    Components components(workspace_, selection_, nodes_, [&](const Component& component) {
      if (component.statements > stripe_rows_) large.push_back(component);
    });
    std::ranges::sort(large, [](const Component& a, const Component& b) {
      return std::tie(b.statements, a.root) < std::tie(a.statements, b.root);
    });
    std::vector<std::pair<uint64_t, FileNumber>> large_files;
    large_files.reserve(large.size());
    for (const auto& [root, statements] : large) {
      large_files.emplace_back(root, balancer_.Add(statements));
    }
    std::ranges::sort(large_files);

    size_t next_large = 0;
    std::vector<std::vector<Table>> runs;
    components.AssignFiles(
        [&](const Component& component) {
          return component.statements > stripe_rows_ ? large_files[next_large++].second
                                                     : balancer_.Add(component.statements);
        },
        [&](uint64_t first, std::span<const FileNumber> files) {
          if (first + files.size() > nodes_.count()) AssignStripes();
          runs.push_back(Spill(first, files));
        });
    if (!large.empty()) WarnIfUnequal(large[0].statements);
    return MergeDistinct(workspace_, "split", "merge", Flatten(std::move(runs)));
  }

 private:
  // Calls `visit(stripe, for_each_statement)` for the part of each stripe that is in `range`.
  template <class Visit>
  void ForEachStripe(const ScanRange& range, Visit visit) const {
    RowCursor cursor(*selection_.table);
    for (uint64_t from = range.first, to = 0; from < range.end; from = to) {
      range.progress.ThrowIfStopRequested();
      const uint64_t stripe = (from - selection_.begin) / stripe_rows_;
      to = std::min(selection_.begin + (stripe + 1) * stripe_rows_, range.end);
      visit(stripe, [&](auto on_statement) { selection_.ForEach(cursor, from, to, on_statement); });
    }
  }

  void AssignStripes() {
    for (const uint64_t size : stripe_sizes_) stripe_files_.push_back(balancer_.Add(size));
  }

  // Spills the statements whose highest node is in a range. With the last range, which finds the
  // stripes assigned, it also spills those without a node.
  std::vector<Table> Spill(uint64_t first, std::span<const FileNumber> files) const {
    const auto spill = [&](const ScanRange& range, Task& task) {
      RowSpiller rows(task.new_file(), std::min(range.spare_memory, kMaxPartitionSortBytes));
      ForEachStripe(range, [&](uint64_t stripe, auto for_each_statement) {
        for_each_statement([&](const IdStatement& ids, Status) {
          const uint64_t node = nodes_.HighestNodeOf(ids);
          if (node == 0 ? stripe_files_.empty() : node - first >= files.size()) return;
          Row row = selection_.order.ToRow(ids, Status::kExplicit);
          if (row[0] >> kIdBits != 0) ThrowUnknownId(row[0]);
          row[0] |= uint64_t{node == 0 ? stripe_files_[stripe] : files[node - first]} << kIdBits;
          rows.Add(row);
        });
      });
      return std::move(rows).Finish();
    };
    return ScanSelection(workspace_, selection_, fmt::format("split/runs{}", first), "sort",
                         files.size_bytes())
        .MakeRuns(spill);
  }

  void WarnIfUnequal(uint64_t largest_component) const {
    const uint64_t average = (selection_.statements + files_ - 1) / files_;
    if (balancer_.largest() <= average + average / 4) return;
    workspace_.job().progress().Log(fmt::format(
        "ingot: warning: the files are unequal, because blank nodes connect {} that must stay in "
        "one file. The largest file has {}, and the average is {}.",
        FormatCountOf(largest_component, "statement"), FormatCount(balancer_.largest()),
        FormatCount(average)));
  }

  Workspace& workspace_;
  const Selection& selection_;
  const NodeNumbers& nodes_;
  uint64_t files_;
  Balancer balancer_;
  uint64_t stripe_rows_;
  std::vector<uint64_t> stripe_sizes_;  // The statements without blank nodes in each stripe.
  std::vector<FileNumber> stripe_files_;
};

}  // namespace

bool CanPartition(const Selection& selection, uint64_t files) {
  // With this many, each file has enough long stripes for the omitted rows to even out.
  constexpr uint64_t kMinFileStatements = 16384;
  return selection.statements == selection.rows() ||
         (selection.statements >= selection.rows() / 4 &&
          selection.statements / files >= kMinFileStatements);
}

Partition::Partition(Workspace& workspace, const Image& image, const Selection& selection,
                     uint64_t files)
    : selection_(selection), starts_{selection.begin, selection.end} {
  if (files == 1) return;
  starts_.clear();
  if (const NodeNumbers nodes(workspace, image); nodes.count() > 0) {
    FileSorter sorter(workspace, selection, nodes, files);
    if (sorter.CountStripes()) table_ = sorter.Sort();
  }
  ReturnFreedMemory();
  if (table_.items() == 0) {
    selection_.interleaving.emplace(selection.rows(), files);
    for (uint64_t file = 0; file <= files; ++file) {
      starts_.push_back(selection.begin + selection_.interleaving->Start(file));
    }
    return;
  }
  selection_ = Selection::All(reader_.emplace(workspace.files(), table_), selection.order);
  selection_.inferred_graph = selection.inferred_graph;
  selection_.first_column_mask = (uint64_t{1} << kIdBits) - 1;
  RowCursor cursor(*reader_);
  for (uint64_t file = 0; file <= files; ++file) {
    cursor.Seek({file << kIdBits});
    starts_.push_back(cursor.ordinal());
  }
}

}  // namespace ingot::split
