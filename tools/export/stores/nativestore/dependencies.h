#pragma once

// Gives ids to the namespaces and datatypes that values depend on (see ValueEncoder).
//
// There may be as many of them as there are terms, so they are joined with the terms by sorting. A
// first scan of the terms writes a request for each dependency that is not in a cache. The sorted
// requests are answered with ids, and the answers are sorted by the term that asked. A second scan
// with the same ranges has the same cache misses, and reads the next answer at each.

#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/hash_table.h"
#include "runtime/ops/parallel_scan.h"
#include "tools/export/stores/common/store.h"
#include "tools/export/stores/nativestore/term_ids.h"
#include "tools/export/stores/nativestore/value_writer.h"

namespace ingot::nativestore {

// Remembers the ids of recent dependencies. Its hits depend only on the sequence of calls. It has
// at most one large name. Not thread-safe.
class DependencyCache {
 public:
  // Returns the cached id of `name`. Otherwise caches and returns the result of `on_miss()`.
  Id Find(std::string_view name, auto on_miss) {
    if (const Entry& entry = Probe(name); !entry.empty()) return entry.id;
    return Insert(name, on_miss());
  }

 private:
  static constexpr size_t kSlots = 4096;
  static constexpr size_t kMaxNamesBytes = 128 * kKiB;

  struct Entry {
    size_t offset = 0;  // In `names_`.
    size_t size = 0;
    Id id = 0;

    bool empty() const { return size == 0; }
  };

  Entry& Probe(std::string_view name);
  Id Insert(std::string_view name, Id id);

  std::string names_;
  HashTable<Entry> table_{std::vector<Entry>(kSlots)};
};

// Sets `request` to the request of the term `image_id` for `dependency`. It has no zero byte.
void MakeRequest(std::string_view dependency, Id image_id, std::string& request);

// The values that follow the terms: all namespaces, and the datatypes that are not used terms.
class Dependencies {
 public:
  struct Runs {
    std::vector<Table> answers;  // Rows of (the image's id of a term, the id of its dependency).
    std::vector<Table> hashes;

    static auto Fields(auto& self) { return std::tie(self.answers, self.hashes); }
  };

  // Merges the runs of requests, and counts the values. `terms` counts the values before them.
  // Requires: `source` and `ids` outlive this object.
  Dependencies(Workspace& workspace, const StoreSource& source, const TermIds& ids,
               const ValueCounts& terms, std::vector<Table> requests);

  // Counts all values of the store.
  const ValueCounts& total() const { return starts_.back().counts; }

  // Writes the values, and answers the requests.
  Runs Write(const ValueFiles& files) const;

 private:
  // The state of the numbering before a request.
  struct Position {
    ValueCounts counts;
    Id namespace_id = 0;  // That of the latest namespace.

    static auto Fields(auto& self) { return std::tie(self.counts, self.namespace_id); }
  };

  ParallelScan PlanScan(const std::string& name) const;
  template <class OnValue, class OnAnswer>
  Position Number(const ScanRange& range, Position position, OnValue on_value,
                  OnAnswer on_answer) const;

  Workspace& workspace_;
  const StoreSource& source_;
  const TermIds& ids_;
  Table requests_;
  std::vector<Position> starts_;  // One for each range of `requests_`, and one for the end.
};

}  // namespace ingot::nativestore
