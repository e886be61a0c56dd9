#pragma once

// Converts terms into what Jena TDB2 stores for them (docs/stores.md, "Jena TDB2"): either a node
// id that contains the term's value, or an entry of the node table and the hash that finds it.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "tools/export/stores/tdb2/terms/jena_version.h"

namespace ingot::tdb2 {

struct InlineValue {
  uint64_t id = 0;       // Its highest bit is set.
  bool changed = false;  // Whether Jena returns another lexical form or datatype than the term's.
};

// The two halves of a node's MD5, each read as a big-endian number.
using NodeHash = std::array<uint64_t, 2>;

// Terms are in the canonical form of an image. Every function throws UsageError, naming the term
// and --jena-version, if the releases that `version` allows would give different results, and Error
// if they cannot store the term. Not thread-safe.
class NodeEncoder {
 public:
  explicit NodeEncoder(JenaVersion version) : version_(version) {}

  // Returns nothing if the term belongs in the node table.
  std::optional<InlineValue> Inline(std::string_view term);

  // Requires, for the remaining functions: Inline(term) returns nothing.

  // Appends the term's entry in the node table.
  void AppendEntry(std::string_view term, std::string& out);
  NodeHash Hash(std::string_view term);
  // Whether the term has a language tag that queries must write in lower case, although BCP 47
  // recommends another case, as in "en-GB". This is possible only before Jena 5.
  bool NeedsLowerCaseTag(std::string_view term);

 private:
  JenaVersion version_;
};

}  // namespace ingot::tdb2
