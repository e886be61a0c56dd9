#pragma once

// Turns the options of `ingot export` into the selection of statements that it writes.

#include <optional>
#include <string_view>

#include "tools/export/export.h"

namespace ingot {

// Returns the number of statements in `graph`, or in all graphs, from the image's stored counts.
uint64_t CountStatements(const Image& image, std::optional<Id> graph, bool inferred);

// Reads the index that the options name, or else `preferred_index`, or else any. Does not apply
// --merge-graphs. Throws Error if the image has no such graph or index.
Selection SelectStatements(const Image& image, const ExportOptions& options,
                           std::string_view preferred_index);

// These two functions tell a resumed export whether its options or its image have changed.
OptionFingerprint OptionFingerprintOf(const ExportOptions& options);
uint64_t FingerprintOf(const Image& image);

// A selection together with the copies of its statements that owl:sameAs implies, which an image
// does not store. The order is that of the original selection.
class ExpandedSelection {
 public:
  // Whether `selection` includes inferred statements that the image does not store.
  static bool IsNeeded(const Image& image, const Selection& selection);

  // Sorts the statements into a table of `workspace`. Requires: IsNeeded(image, selection).
  ExpandedSelection(Workspace& workspace, const Image& image, const Selection& selection);
  ExpandedSelection(const ExpandedSelection&) = delete;

  const Selection& selection() const { return selection_; }

 private:
  Table table_;
  TableReader reader_;
  Selection selection_;
};

}  // namespace ingot
