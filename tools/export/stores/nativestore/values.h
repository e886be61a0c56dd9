#pragma once

// Numbers and writes the values of a NativeStore: the used terms, and then their dependencies.

#include <cstdint>
#include <optional>
#include <vector>

#include "tools/export/stores/common/used_terms.h"
#include "tools/export/stores/nativestore/dependencies.h"

namespace ingot::nativestore {

class Values {
 public:
  // Checks and counts all values, and writes nothing to the store. Throws JobRejectedError for a
  // term that a NativeStore cannot hold, and for more than `max_values` values.
  // Requires: `source` and `terms` outlive this object.
  Values(Workspace& workspace, const StoreSource& source, const UsedTerms& terms,
         uint64_t max_values);
  Values(const Values&) = delete;

  const TermIds& term_ids() const { return ids_; }
  const ValueCounts& total() const { return dependencies_->total(); }
  const StoreWarning& lower_case_tags() const { return lower_case_tags_; }

  // Writes values.dat, values.id and values.hash.
  void Write(StoreFolder& folder) const;

 private:
  Table WriteIdMap() const;
  // Returns runs for HashFile::Write.
  std::vector<Table> WriteTerms(const ValueFiles& files, const Table& answers) const;

  Workspace& workspace_;
  const UsedTerms& terms_;
  std::vector<ValueCounts> starts_;  // One for each range of terms.
  TermIds ids_;
  StoreWarning lower_case_tags_;
  std::optional<Dependencies> dependencies_;  // It is set once the constructor has returned.
};

}  // namespace ingot::nativestore
