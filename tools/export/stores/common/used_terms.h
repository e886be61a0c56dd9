#pragma once

// Finds and scans the terms that the selected statements use. A dictionary may have others: those
// of removed statements, of other graphs, and of inferred statements. A store must not get them.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/ops/parallel_scan.h"
#include "tools/export/stores/common/store.h"

namespace ingot {

class UsedTerms {
 public:
  using Visitor = std::function<void(Id, std::string_view term)>;

  // The input of one task of Scan.
  struct Range {
    const UsedTerms& terms;
    const ScanRange& scan;  // Every Scan has the same ranges, which `scan.index` numbers.

    // Visits the used terms in the order of their ids. The last range ends with the added term.
    void ForEach(const Visitor& visit) const;
  };

  // Reads all selected statements. Requires: `source` outlives this object.
  UsedTerms(Workspace& workspace, const StoreSource& source);
  UsedTerms(const UsedTerms&) = delete;

  // Returns the number of statements that the selection yields.
  uint64_t statements() const { return statements_; }

  // Runs a stage with a task for each range of terms, and returns the results in order. A task may
  // use three copies of the largest term, in addition to `range.scan.spare_memory`.
  template <class Value>
  std::vector<Value> Scan(const std::string& name, const std::string& phase,
                          const std::function<Value(const Range&, Task&)>& task) const {
    const ParallelScan scan(workspace_, source_.image.dictionary().table(),
                            {.name = name, .phase = phase, .plan_name = "terms"});
    return scan.Run<Value>([&](const ScanRange& range, Task& files) {
      return task({*this, range}, files);
    });
  }

 private:
  Workspace& workspace_;
  const StoreSource& source_;
  uint64_t statements_ = 0;
  // Rows of (id / 64, a bit for each id). Several rows may have the same first column.
  Table bitmap_;
};

}  // namespace ingot
