#pragma once

// The commands that change a finished image (docs/maintenance.md). Each produces the image that a
// fresh load of its statements would. After a failure, the image is either the old one or the
// complete new one, and a call with the same arguments resumes from the last checkpoint. All throw
// Error.

#include <cstdint>
#include <string>
#include <vector>

#include "base/job.h"
#include "format/image/manifest.h"
#include "loader/load.h"

namespace ingot {

struct EditPlan {
  std::string image;
  RecoveryOptions recovery;  // Each command adds its arguments to the option fingerprint.
  Tuning tuning;
};

struct EditReport {
  Manifest before;
  Manifest after;
  bool resumed = false;
  uint64_t peak_temp_bytes = 0;
  InferenceReport inference;
};

// The names are those of format/image/index_names.h. Indexes in neither list are left unchanged. If
// both lists are empty, all indexes of the image are rebuilt.
struct IndexChanges {
  std::vector<std::string> build;  // An index that already exists is rebuilt.
  std::vector<std::string> drop;
  std::string from;  // The index to read. The default is one that is not being built, or else pso.
  // If any of these options is set, inference is recomputed and every index is rebuilt.
  InferenceOptions inference;
};

// Without inference, this reads only the manifest, the index `from` and, to build `literals`, the
// dictionary. The indexes to build may therefore be damaged or missing.
EditReport Rebuild(const EditPlan& plan, const IndexChanges& changes, Job& job);

// Renames an IRI everywhere, including in datatypes and triple terms. Throws Error if `old_iri`
// does not occur or if `new_iri` already does. Both are given without angle brackets.
EditReport Replace(const EditPlan& plan, const std::string& old_iri, const std::string& new_iri,
                   Job& job);

// Drops unused terms, and compresses the dictionary more densely.
EditReport Compact(const EditPlan& plan, Job& job);

struct RemoveReport {
  EditReport edit;
  ParseSummary summary;
  uint64_t not_found = 0;  // Distinct input statements that are not in the image.
  uint64_t read_only = 0;  // Matching statements that were retained because they are read-only.

  // The fields that are journaled, for an attempt that only completes the publishing.
  static auto Fields(auto& self) {
    return std::tie(self.edit.before, self.edit.inference, self.summary, self.not_found,
                    self.read_only);
  }
};

// Removes the statements of `inputs` or, if there are no inputs, those of the graph `parse.graph`.
RemoveReport Remove(const EditPlan& plan, const std::vector<Input>& inputs,
                    const ParseOptions& parse, Job& job);

}  // namespace ingot
