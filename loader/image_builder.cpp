#include "loader/image_builder.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "format/image/index_names.h"
#include "loader/build/add_table.h"
#include "loader/infer/infer.h"
#include "loader/rewrite/add_index.h"
#include "loader/rewrite/source_images.h"

namespace ingot {
namespace {

// Returns the orders among `index_names` that every source image has, and so can supply as a run.
std::vector<const IndexOrder*> MergeableOrders(const std::vector<std::string>& index_names,
                                               std::span<const StoredImage> sources) {
  std::vector<const IndexOrder*> orders;
  for (const std::string& name : index_names) {
    const IndexOrder* const order = FindIndexOrder(name);
    const auto has_index = [&](const StoredImage& source) {
      return source.manifest.tables.contains(name);
    };
    if (order != nullptr && std::ranges::all_of(sources, has_index)) orders.push_back(order);
  }
  return orders;
}

}  // namespace

ImageBuilder::ImageBuilder(const LoadPlan& plan, LoadTransaction& load, const ParsedInputs& parsed)
    : workspace_(load.workspace()),
      inference_(load.inference()),
      shared_blank_nodes_(plan.parse.shared_blank_nodes),
      index_names_(plan.indexes) {
  for (const StoredImage& source : load.sources()) {
    InheritPrefixesAndSettings(source.manifest, manifest_);
    std::ranges::move(source.manifest.indexes(), std::back_inserter(index_names_));
    const std::string name = "image/" + std::to_string(sources_.size()) + "/explicit";
    sources_.push_back(StripInferredStatements(workspace_, name, source));
  }
  InheritPrefixesAndSettings({.prefixes = parsed.summary.prefixes, .settings = plan.settings},
                             manifest_);
  inference_.rule_set.WriteTo(manifest_.settings);
  index_names_ = WithRequiredIndexes(std::move(index_names_));
  // Inference reads and extends only pso and pos.
  orders_ = MergeableOrders(infers() ? WithRequiredIndexes({}) : index_names_, sources_);
}

TermRuns ImageBuilder::AllTermRuns(const ParsedInputs& parsed) {
  Table rule_terms = infers() ? WriteRuleTerms(workspace_, inference_.rule_set) : Table();
  TermRuns runs = CollectTermRuns(workspace_, sources_, parsed, shared_blank_nodes_);
  if (rule_terms.items() > 0) runs.tables.push_back(std::move(rule_terms));
  return runs;
}

void ImageBuilder::AddDictionary(const Table& dictionary) {
  if (!infers()) AddTable(workspace_, std::string(kDictionaryTable), dictionary, manifest_);
}

void ImageBuilder::AddSourceAndInferredRuns(const ParsedInputs& parsed, const MergedTerms& terms,
                                            std::vector<IndexRuns>& indexes) {
  AddImageRuns(workspace_, sources_, parsed, terms, indexes);
  workspace_.stages().ReleaseFiles(terms.ids.paths());
  if (infers()) {
    inference_report_ = Infer(workspace_, inference_, terms.dictionary, indexes, manifest_);
  }
}

BuildResult ImageBuilder::Finish(ParsedInputs parsed) && {
  AddMissingIndexes(workspace_, index_names_, manifest_);
  return {std::move(manifest_), std::move(parsed), std::move(inference_report_)};
}

}  // namespace ingot
