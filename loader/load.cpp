// The four phases of a load (docs/architecture.md). Each runs in parallel within a memory budget,
// and passes its result to the next as temporary files. The code ignores failures: when a load is
// resumed it runs again from the top, and finished tasks return their journaled results.

#include "loader/load.h"

#include <utility>
#include <vector>

#include "loader/build/merge_runs.h"
#include "loader/build/merge_terms.h"
#include "loader/build/parse_inputs.h"
#include "loader/build/sort_chunks.h"
#include "loader/image_builder.h"
#include "loader/load_transaction.h"

namespace ingot {
namespace {

BuildResult BuildImage(const LoadPlan& plan, LoadTransaction& load) {
  Workspace& workspace = load.workspace();

  // 1. Parse the inputs into chunks. Each has a sorted run of terms, and statements as local ids.
  ParsedInputs parsed = ParseInputs(workspace, plan.inputs, plan.parse);
  load.ReportParsing(parsed);
  ImageBuilder image(plan, load, parsed);

  // 2. Merge the runs of terms into the dictionary, which gives every term its global id.
  const MergedTerms terms = MergeTerms(workspace, image.AllTermRuns(parsed));
  image.AddDictionary(terms.dictionary);

  // 3. Sort each chunk into one run of global ids for each index.
  std::vector<IndexRuns> runs = SortChunks(workspace, parsed.chunks, terms.ids, image.orders());
  image.AddSourceAndInferredRuns(parsed, terms, runs);

  // 4. Merge the runs of each index into one table without duplicates.
  MergeRuns(workspace, std::move(runs), image.manifest());
  return std::move(image).Finish(std::move(parsed));
}

}  // namespace

LoadReport Load(const LoadPlan& plan, Job& job) {
  LoadTransaction load(plan, job);          // Locks the image, and finds any checkpoint to resume.
  return load.BuildAndPublish(BuildImage);  // Publishing is the commit point.
}

}  // namespace ingot
