#include "loader/rewrite/unite.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/table/string_memory.h"
#include "format/image/image.h"
#include "format/rdf/blank_nodes.h"
#include "loader/rewrite/respell.h"
#include "loader/rewrite/translate.h"

namespace ingot {
namespace {

// Puts all blank nodes into one scope, as a load of their labels would.
std::string IntoScope(std::string_view term, const BlankNames& names) {
  std::string result;
  ForEachPiece(term, [&](std::string_view piece) {
    if (piece.starts_with("_:")) {
      piece.remove_prefix(2);
      result += names.BeforeLabel(piece);
    }
    result += piece;
  });
  return result;
}

// The first image with blank nodes keeps their names, and the others' scopes follow. Sets `taken`
// so that its Next is above them all.
std::vector<Table> DictionariesApart(Workspace& workspace, std::span<const StoredImage> images,
                                     BlankScopes& taken) {
  std::vector<Table> runs;
  for (const StoredImage& image : images) {
    const std::string name = fmt::format("image/{}/scopes", runs.size());
    Table& terms = runs.emplace_back(image.Locate(kDictionaryTable));
    BlankScopes own = FindScopes(workspace, name, terms);
    if (!own.any()) continue;
    if (!taken.any()) {
      taken = std::move(own);
      continue;
    }
    const uint64_t first = taken.Next(false);
    const BlankNames names(first);
    terms = RespellBlankNodes(workspace, name + "/respell", terms, [&](std::string_view term) {
      if (own.has_shared_labels) return IntoScope(term, names);
      return ReplaceScopes(term, false, [&](uint64_t scope) { return first + scope; });
    });
    taken.of_documents.push_back(own.has_shared_labels ? first : first + own.Next(false) - 1);
  }
  return runs;
}

}  // namespace

MergedTerms UniteTerms(Workspace& workspace, std::span<const StoredImage> images,
                       const Parsed& parsed, bool shared_blank_nodes, Table more_terms) {
  BlankScopes taken;
  std::vector<Table> dictionaries = DictionariesApart(workspace, images, taken);
  std::vector<Table> runs;
  for (const Chunk& chunk : parsed.chunks) runs.push_back(chunk.terms);
  Rescoping rescoping{.shared_blank_nodes = shared_blank_nodes};
  const ScopeMap& scopes = parsed.summary.scopes;
  if (!taken.any()) {
    rescoping.scopes = scopes;
  } else if (scopes.count > 0) {
    // Before the merge, since a new name may fall anywhere among an image's shared labels.
    const uint64_t first = taken.Next(shared_blank_nodes);
    const Respell respell = [&](std::string_view term) {
      return ReplaceScopes(term, shared_blank_nodes,
                           [&](uint64_t document) { return first + scopes.ScopeOf(document); });
    };
    runs = RespellRuns(workspace, "chunks/respell", runs, respell);
  }
  std::ranges::move(dictionaries, std::back_inserter(runs));
  if (more_terms.items() > 0) runs.push_back(std::move(more_terms));
  return MergeTerms(workspace, std::move(runs), rescoping);
}

void AddRunsOfImages(Workspace& workspace, std::span<const StoredImage> images,
                     const Parsed& parsed, const MergedTerms& terms,
                     std::span<const IndexOrder* const> orders,
                     std::vector<std::vector<Table>>& runs) {
  for (size_t number = 0; number < images.size(); ++number) {
    const StoredImage& image = images[number];
    IdChange change{.old_terms = image.manifest.terms(), .new_terms = terms.dictionary.items()};
    change.read = ReadIdsOfRuns(workspace.job(), terms.ids, parsed.chunks.size() + number, 1);
    std::vector<Table> indexes;
    for (const IndexOrder* order : orders) indexes.push_back(image.Locate(order->name));
    std::vector<std::vector<Table>> translated =
        TranslateIndexes(workspace, fmt::format("image/{}/ids", number), indexes, change);
    for (size_t i = 0; i < orders.size(); ++i) {
      std::ranges::move(translated[i], std::back_inserter(runs[i]));
    }
  }
}

void RequireMemoryForTerms(Job& job, std::span<const StoredImage> images) {
  if (images.empty()) return;
  const auto bytes_for = [](const StoredImage& image) {
    return BytesToRewriteStrings(image.Locate(kDictionaryTable));
  };
  const StoredImage& largest = *std::ranges::max_element(images, {}, bytes_for);
  // Among other terms, the largest may come to end a somewhat larger block.
  job.RequireMemory(bytes_for(largest) + kMiB, LargestTermOf(largest.path));
}

void InheritNames(const Manifest& from, Manifest& manifest) {
  for (const auto& [name, iri] : from.prefixes) OfferPrefix(manifest.prefixes, name, iri);
  manifest.settings.insert(from.settings.begin(), from.settings.end());
}

}  // namespace ingot
