#pragma once

// Images and newly parsed chunks come together under one dictionary.

#include <span>
#include <vector>

#include "loader/build/merge_terms.h"
#include "loader/build/parse_inputs.h"
#include "loader/rewrite/revision.h"

namespace ingot {

// Merges the terms of `parsed`, of `images` and `more_terms`, as runs in that order. Blank nodes
// stay apart, and take their scopes as in one load of the images' inputs and then the new ones.
MergedTerms UniteTerms(Workspace& workspace, std::span<const StoredImage> images,
                       const ParsedInputs& parsed, bool shared_blank_nodes, Table more_terms = {});

// Adds the statements of `images` to `runs`, which has an entry for each of `orders`, with the ids
// that UniteTerms gave. Requires: each image has those orders.
void AddRunsOfImages(Workspace& workspace, std::span<const StoredImage> images,
                     const ParsedInputs& parsed, const MergedTerms& terms,
                     std::span<const IndexOrder* const> orders,
                     std::vector<std::vector<Table>>& runs);

// Adds prefixes and settings to those of `manifest`, whose own stay.
void InheritNames(const Manifest& from, Manifest& manifest);

// Throws Error, naming the --memory that is needed, unless `job` can rewrite the terms of all
// `images`. Commands call this first, so that they refuse before they do any work.
void RequireMemoryForTerms(Job& job, std::span<const StoredImage> images);

}  // namespace ingot
