#pragma once

// The control loop of an external merge sort. While there are too many runs to read at once, it
// merges groups of them into longer runs. The caller decides how a pass is executed: ExternalMerge
// runs it as a parallel, journaled stage, and a query runs it on its own thread.

#include <cstdint>
#include <functional>
#include <span>
#include <tuple>
#include <vector>

#include "base/table/block_cursor.h"

namespace ingot {

enum class ItemKind : uint8_t { kRows, kStrings };

// The runs numbered [first, end), which a pass merges into one.
struct RunGroup {
  uint64_t first = 0;
  uint64_t end = 0;

  uint64_t size() const { return end - first; }
  bool operator==(const RunGroup&) const = default;
  static auto Fields(auto& self) { return std::tie(self.first, self.end); }
};

// Both planners divide runs, given the memory `costs` of reading them, into groups that respect
// `fan_in` and `memory_bytes`. Two runs may form a group whatever they cost, so that every pass
// makes progress. A result of at most one group means that this is the final pass.

// Returns the fewest groups, of similar sizes, which suits a pass that runs in parallel.
std::vector<RunGroup> GroupRunsEvenly(std::span<const uint64_t> costs, size_t fan_in,
                                      uint64_t memory_bytes);
// Groups only as many runs as it takes to reach the fan-in. Each other run is a group of its own,
// which need not be rewritten.
std::vector<RunGroup> GroupExcessRuns(std::span<const uint64_t> costs, size_t fan_in,
                                      uint64_t memory_bytes);

// The accessors describe the input of the current pass. They are thread-safe.
class MultiPassMerge {
 public:
  // `read_ahead` is the read buffer that the cost of each run includes.
  MultiPassMerge(FileSystem& files, std::vector<Table> runs, ItemKind items, size_t read_ahead);
  MultiPassMerge(const MultiPassMerge&) = delete;

  // Runs all passes but the final one. `plan` returns the groups of the current pass. If there are
  // several, `merge` returns one run for each, and those become the input of the next pass.
  void RunIntermediatePasses(const std::function<std::vector<RunGroup>()>& plan,
                             const std::function<std::vector<Table>()>& merge);

  // Passes are numbered from zero.
  size_t pass() const { return pass_; }
  const std::vector<Table>& runs() const { return runs_; }
  const std::vector<RunGroup>& groups() const { return groups_; }
  std::span<const TableReader> readers(RunGroup group) const {
    return std::span(readers_).subspan(group.first, group.size());
  }
  // Returns the memory that a merger uses for each run, or for all runs of a group.
  std::span<const uint64_t> costs() const { return costs_; }
  uint64_t Cost(RunGroup group) const;
  uint64_t largest_block() const { return largest_block_; }

 private:
  void SetRuns(std::vector<Table> runs);

  FileSystem& files_;
  ItemKind items_;
  size_t read_ahead_;
  size_t pass_ = 0;
  std::vector<Table> runs_;
  std::vector<TableReader> readers_;
  std::vector<uint64_t> costs_;
  uint64_t largest_block_ = 0;
  std::vector<RunGroup> groups_;
};

}  // namespace ingot
