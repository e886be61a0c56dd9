#pragma once

// Everything that surrounds the phases of a load: validating the plan, locking the destination,
// resuming, retrying after a damaged chunk, publishing, and building the report.

#include <cstdint>
#include <optional>
#include <span>

#include "loader/build/image_transaction.h"
#include "loader/build/parse_inputs.h"
#include "loader/infer/rule_set.h"
#include "loader/load.h"

namespace ingot {

// The result of the phases. The manifest's tables are staged in the workspace.
struct BuildResult {
  Manifest manifest;
  ParsedInputs parsed;
  InferenceReport inference;
};

// One attempt at a load. Not thread-safe.
class LoadTransaction {
 public:
  using BuildFunction = BuildResult (*)(const LoadPlan&, LoadTransaction&);

  // Validates `plan`, locks its destination, and opens the checkpoint of an earlier attempt if
  // there is one. Requires: `plan` and `job` outlive this object.
  LoadTransaction(const LoadPlan& plan, Job& job);

  // Calls `build` and publishes its result. After a damaged chunk whose inputs can be parsed again,
  // `build` is retried. If an earlier attempt had started to publish, `build` is skipped.
  LoadReport BuildAndPublish(BuildFunction build);

  // The remaining functions are for `build` to call.

  Workspace& workspace() { return transaction_.workspace(); }
  std::span<const StoredImage> sources() const { return transaction_.sources(); }
  const InferenceConfig& inference() const { return inference_; }

  // Writes the --rejects file, and counts the parsed bytes for the report.
  void ReportParsing(const ParsedInputs& parsed);

 private:
  BuildResult BuildWithRetries(BuildFunction build);

  const LoadPlan& plan_;
  std::optional<RuleSet> requested_rule_set_;
  ImageTransaction transaction_;
  InferenceConfig inference_;
  uint64_t parsed_bytes_ = 0;
};

}  // namespace ingot
