#pragma once

// Writes the node tables of a TDB2 database. A table has the entries of its terms end to end, and a
// tree that maps their hashes to their node ids. A node id is the offset of an entry, unless the
// term's value is inlined.

#include <string_view>
#include <tuple>
#include <vector>

#include "tools/export/stores/common/store_folder.h"
#include "tools/export/stores/common/used_terms.h"
#include "tools/export/stores/tdb2/terms/jena_version.h"

namespace ingot::tdb2 {

// Jena's name for the default graph. It is always the first entry, so its node id is kDefaultGraph.
inline constexpr std::string_view kDefaultGraphName = "<urn:x-arq:DefaultGraph>";

class NodeTable {
 public:
  // Computes the size of each range of terms, and so finds any term that cannot be stored.
  NodeTable(Workspace& workspace, const StoreSource& source, const UsedTerms& terms,
            JenaVersion version);

  uint64_t entries() const { return total_.entries; }
  uint64_t bytes() const { return total_.bytes; }
  const StoreWarning& changed_literals() const { return total_.changed_literals; }
  const StoreWarning& lower_case_tags() const { return total_.lower_case_tags; }

  // Writes the table, and returns rows of (id in the image, node id). Throws JobRejectedError if
  // two terms have the same hash.
  Table Write(StoreFolder& folder) const;

 private:
  struct Totals {
    uint64_t entries = 0;
    uint64_t bytes = 0;
    StoreWarning changed_literals;
    StoreWarning lower_case_tags;

    static auto Fields(auto& self) {
      return std::tie(self.entries, self.bytes, self.changed_literals, self.lower_case_tags);
    }
  };

  Totals Measure(const UsedTerms::Range& range) const;

  Workspace& workspace_;
  const StoreSource& source_;
  const UsedTerms& terms_;
  JenaVersion version_;
  Totals total_;
  std::vector<uint64_t> range_offsets_;
};

// Writes the prefixes, which have a node table and an index of their own.
void WritePrefixes(Workspace& workspace, const std::vector<Prefix>& prefixes, JenaVersion version,
                   StoreFolder& folder);

}  // namespace ingot::tdb2
