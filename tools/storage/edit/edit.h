#pragma once

// Changes to a finished image (docs/maintenance.md). Each leaves the image that a fresh load of its
// statements would give. Whenever one stops, the image is the old one or the whole new one, and a
// call with the same arguments goes on from the last recovery point. All throw Error.

#include <cstdint>
#include <string>
#include <vector>

#include "base/job.h"
#include "format/image/manifest.h"
#include "loader/load.h"

namespace ingot {

struct EditPlan {
  std::string image;
  Recovery recovery;  // Each change adds its arguments to the identity.
  Tuning tuning;
};

struct EditReport {
  Manifest before;
  Manifest after;
  bool resumed = false;
  uint64_t peak_temp_bytes = 0;
  InferenceReport inference;
};

// The names are those of format/image/index_names.h. Indexes in neither list stay as they are.
struct IndexChanges {
  std::vector<std::string>
      build;  // Anew, if the image has them. With both lists empty, all it has.
  std::vector<std::string> drop;
  std::string from;  // The order to read. If empty, one that is not being built, or else pso.
  // If it asks for anything, all is inferred anew, and every index is built.
  InferenceOptions inference;
};

// Unless it infers, it reads only the manifest and the index `from`, and for `literals` the
// dictionary, so the indexes that it builds may be damaged or missing.
EditReport Rebuild(const EditPlan& plan, const IndexChanges& changes, Job& job);

// Renames an IRI in every place, also as a datatype and inside triple terms. Refuses if `old_iri`
// occurs nowhere, or `new_iri` anywhere. Both are without angle brackets.
EditReport Replace(const EditPlan& plan, const std::string& old_iri, const std::string& new_iri,
                   Job& job);

// Drops unused terms, and compresses the image as well as it can.
EditReport Compact(const EditPlan& plan, Job& job);

struct RemoveReport {
  EditReport edit;
  ParseSummary summary;
  uint64_t not_found = 0;  // Distinct statements of the inputs.
  uint64_t read_only = 0;  // Statements that were named, and stay.
};

// Takes out the statements of `inputs`, or without any, those of the graph `parse.graph`.
RemoveReport Remove(const EditPlan& plan, const std::vector<Input>& inputs,
                    const ParseOptions& parse, Job& job);

}  // namespace ingot
