#pragma once

// Chooses the prefixes that an export declares (docs/export.md, "Prefixes").

#include <string>
#include <vector>

#include "base/job.h"
#include "format/image/image.h"
#include "format/rdf/statement.h"
#include "tools/common/selection.h"

namespace ingot {

// The values of --prefixes.
enum class PrefixMode : uint8_t {
  kAuto,   // The image's prefixes, and more for the namespaces that the statements use.
  kImage,  // All of the image's prefixes.
  kNone,
};

struct PrefixOptions {
  PrefixMode mode = PrefixMode::kAuto;
  std::vector<Prefix> given;  // These are declared in every mode, and take precedence.

  // Adds a value of --prefix, which has the form NAME=IRI. Throws UsageError.
  void Add(std::string_view assignment);
  // Returns a text that differs for options with different effects.
  std::string Fingerprint() const;
};

// Describes what an export writes.
struct PrefixSource {
  const Image& image;
  const Selection& selection;
  std::string_view inferred_graph;  // The term of `selection.inferred_graph`.
  bool one_graph = false;           // Whether the statements were selected by --graph.
  bool can_add = true;              // Whether the format profits from additional prefixes.
};

// Returns prefixes with distinct names. The result depends only on the image, the options and the
// set of selected statements. It may read the selection once, and up to a few thousand terms.
std::vector<Prefix> ChoosePrefixes(Job& job, const PrefixSource& source,
                                   const PrefixOptions& options);

}  // namespace ingot
