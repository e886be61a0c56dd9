#pragma once

// Combines existing images with newly parsed chunks under one dictionary, for --append, merge and
// remove. The tables of an image are already sorted, so they join the merges as further runs.

#include <span>
#include <vector>

#include "loader/build/merge_runs.h"
#include "loader/build/merge_terms.h"
#include "loader/build/parse_inputs.h"
#include "loader/build/stored_image.h"

namespace ingot {

// Returns the term runs of `parsed`, followed by the dictionaries of `images`. Blank nodes of
// different sources stay distinct. They get the scopes that they would have in a single load of the
// images' inputs followed by the new inputs.
TermRuns CollectTermRuns(Workspace& workspace, std::span<const StoredImage> images,
                         const ParsedInputs& parsed, bool shared_blank_nodes);

// Adds the statements of `images` to each of `indexes`, with their ids remapped to `terms`.
// Requires: `terms` was merged from CollectTermRuns, and every image has every one of the indexes.
void AddImageRuns(Workspace& workspace, std::span<const StoredImage> images,
                  const ParsedInputs& parsed, const MergedTerms& terms,
                  std::span<IndexRuns> indexes);

// Copies the prefixes and settings of `from` that `manifest` does not define yet.
void InheritPrefixesAndSettings(const Manifest& from, Manifest& manifest);

// Throws an Error that names the required --memory, unless `job` has enough to rewrite the terms of
// all `images`. Commands call this first, so that they fail before they do any work.
void RequireMemoryForTerms(Job& job, std::span<const StoredImage> images);

}  // namespace ingot
