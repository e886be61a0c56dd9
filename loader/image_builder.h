#pragma once

// Assembles the manifest of a load, and feeds the phases the data that does not come from parsed
// inputs: source images (--append, merge) and inference (--ruleset). A plain load has neither, and
// its runs pass through unchanged.

#include <span>
#include <string>
#include <vector>

#include "loader/build/merge_runs.h"
#include "loader/build/merge_terms.h"
#include "loader/load_transaction.h"

namespace ingot {

// The functions are declared in the order in which a load calls them. Not thread-safe.
class ImageBuilder {
 public:
  // Collects the prefixes and settings, and strips inferred statements from the source images.
  // Requires: `load` outlives this object.
  ImageBuilder(const LoadPlan& plan, LoadTransaction& load, const ParsedInputs& parsed);

  // Returns the terms of the chunks, of the source images and of the rules, in that order.
  TermRuns AllTermRuns(const ParsedInputs& parsed);

  // Writes the dictionary into the image, unless inference may still add terms to it.
  void AddDictionary(const Table& dictionary);

  // The orders in which the chunks must be sorted. Finish builds the other indexes.
  std::span<const IndexOrder* const> orders() const { return orders_; }

  // Adds the statements of the source images to `indexes`, and then all that the rules infer.
  // Releases `terms.ids`.
  void AddSourceAndInferredRuns(const ParsedInputs& parsed, const MergedTerms& terms,
                                std::vector<IndexRuns>& indexes);

  Manifest& manifest() { return manifest_; }

  // Builds the remaining indexes from the dictionary and pso, which the manifest must have by now.
  BuildResult Finish(ParsedInputs parsed) &&;

 private:
  bool infers() const { return !inference_.rule_set.empty(); }

  Workspace& workspace_;
  const InferenceConfig& inference_;
  bool shared_blank_nodes_;
  std::vector<StoredImage> sources_;      // These have only explicit statements.
  std::vector<std::string> index_names_;  // All indexes of the new image.
  std::vector<const IndexOrder*> orders_;
  Manifest manifest_;
  InferenceReport inference_report_;
};

}  // namespace ingot
