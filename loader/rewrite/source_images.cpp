#include "loader/rewrite/source_images.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/table/string_memory.h"
#include "format/image/image.h"
#include "format/rdf/blank_nodes.h"
#include "loader/rewrite/blank_node_scopes.h"
#include "loader/rewrite/remap_ids.h"

namespace ingot {
namespace {

// Moves all blank nodes in `term` into one scope, as loading a file with their labels would.
std::string MoveIntoScope(std::string_view term, const BlankNodeLabeler& labeler) {
  std::string result;
  ForEachTermComponent(term, [&](std::string_view component) {
    if (component.starts_with("_:")) {
      component.remove_prefix(2);
      result += labeler.LabelPrefix(component);
    }
    result += component;
  });
  return result;
}

// Returns the dictionaries of `images`, with disjoint blank node scopes. The first image that has
// blank nodes is unchanged, and the scopes of the others follow its own. Afterwards, the NextScope
// of `assigned` is greater than all of them.
std::vector<Table> DictionariesWithDisjointScopes(Workspace& workspace,
                                                  std::span<const StoredImage> images,
                                                  BlankNodeScopes& assigned) {
  std::vector<Table> runs;
  for (const StoredImage& image : images) {
    const std::string name = fmt::format("image/{}/scopes", runs.size());
    Table& terms = runs.emplace_back(image.Locate(kDictionaryTable));
    BlankNodeScopes image_scopes = FindScopes(workspace, name, terms);
    if (!image_scopes.any()) continue;
    if (!assigned.any()) {
      assigned = std::move(image_scopes);
      continue;
    }
    const uint64_t first = assigned.NextScope(false);
    const BlankNodeLabeler labeler(first);
    terms = RewriteBlankNodes(workspace, name + "/rewrite", terms, [&](std::string_view term) {
      if (image_scopes.has_shared_labels) return MoveIntoScope(term, labeler);
      return ReplaceScopes(term, false, [&](uint64_t scope) { return first + scope; });
    });
    assigned.document_scopes.push_back(
        image_scopes.has_shared_labels ? first : first + image_scopes.NextScope(false) - 1);
  }
  return runs;
}

}  // namespace

TermRuns CollectTermRuns(Workspace& workspace, std::span<const StoredImage> images,
                         const ParsedInputs& parsed, bool shared_blank_nodes) {
  BlankNodeScopes assigned;
  std::vector<Table> dictionaries = DictionariesWithDisjointScopes(workspace, images, assigned);
  TermRuns runs{.shared_blank_nodes = shared_blank_nodes};
  for (const Chunk& chunk : parsed.chunks) runs.tables.push_back(chunk.terms);
  const BlankNodeScopeMap& scopes = parsed.summary.scopes;
  if (!assigned.any()) {
    runs.scopes = scopes;
  } else if (scopes.count > 0) {
    // This must precede the merge: a new label may sort anywhere among an image's shared labels.
    const uint64_t first = assigned.NextScope(shared_blank_nodes);
    const TermRewriter rewrite = [&](std::string_view term) {
      return ReplaceScopes(term, shared_blank_nodes,
                           [&](uint64_t document) { return first + scopes.ScopeOf(document); });
    };
    runs.tables = RewriteBlankNodesInRuns(workspace, "chunks/rewrite", runs.tables, rewrite);
  }
  std::ranges::move(dictionaries, std::back_inserter(runs.tables));
  return runs;
}

void AddImageRuns(Workspace& workspace, std::span<const StoredImage> images,
                  const ParsedInputs& parsed, const MergedTerms& terms,
                  std::span<IndexRuns> indexes) {
  for (size_t number = 0; number < images.size(); ++number) {
    const StoredImage& image = images[number];
    IdRemapping remapping{.old_terms = image.manifest.terms(),
                          .new_terms = terms.dictionary.items()};
    remapping.for_each_pair =
        IdPairsOfRuns(workspace.job(), terms.ids, parsed.chunks.size() + number, 1);
    std::vector<Table> tables;
    for (const IndexRuns& index : indexes) tables.push_back(image.Locate(index.order->name));
    std::vector<std::vector<Table>> remapped =
        RemapIndexes(workspace, fmt::format("image/{}/ids", number), tables, remapping);
    for (size_t i = 0; i < indexes.size(); ++i) {
      std::ranges::move(remapped[i], std::back_inserter(indexes[i].runs));
    }
  }
}

void RequireMemoryForTerms(Job& job, std::span<const StoredImage> images) {
  if (images.empty()) return;
  const auto bytes_for = [](const StoredImage& image) {
    return BytesToRewriteStrings(image.Locate(kDictionaryTable));
  };
  const StoredImage& largest = *std::ranges::max_element(images, {}, bytes_for);
  // After the merge, the largest term may be the last one of a somewhat larger block.
  job.RequireMemory(bytes_for(largest) + kMiB, DescribeLargestTerm(largest.path));
}

void InheritPrefixesAndSettings(const Manifest& from, Manifest& manifest) {
  for (const auto& [name, iri] : from.prefixes) AddPrefixIfNew(manifest.prefixes, name, iri);
  manifest.settings.insert(from.settings.begin(), from.settings.end());
}

}  // namespace ingot
