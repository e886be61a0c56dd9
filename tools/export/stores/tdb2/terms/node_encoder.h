#pragma once

// Converts terms into what Jena TDB2 stores for them (docs/stores.md, "Jena TDB2"): either a node
// id that contains the term's value, or an entry of the node table and the hash that finds it.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "format/rdf/term.h"
#include "tools/export/stores/tdb2/terms/inline_value.h"
#include "tools/export/stores/tdb2/terms/jena_version.h"

namespace ingot::tdb2 {

// Jena 6.2 reads at most 64 nested terms, and the innermost object is one of them.
inline constexpr int kMaxTripleTermDepth = 63;
// A Java string holds less than 2^30 characters, unless all of them are in Latin-1.
inline constexpr size_t kMaxNodeBytes = 1'000'000'000;

// The two halves of a node's MD5, each read as a big-endian number.
using NodeHash = std::array<uint64_t, 2>;

class Md5;

// Terms are in the canonical form of an image. Every function throws UsageError, naming the term
// and --jena-version, if the releases that `version` allows would give different results, and
// JobRejectedError if they cannot store the term. Not thread-safe.
class NodeEncoder {
 public:
  explicit NodeEncoder(JenaVersion version) : version_(version) {}

  // Returns nothing if the term belongs in the node table. A value counts as changed if any of the
  // releases changes it.
  std::optional<InlineValue> Inline(std::string_view term);

  // Requires, for the remaining functions: Inline(term) returns nothing.

  // Appends the term's entry in the node table.
  void AppendEntry(std::string_view term, std::string& out);
  NodeHash Hash(std::string_view term);
  // Whether the term has a language tag that queries must write in lower case, although BCP 47
  // recommends another case, as in "en-GB". This is possible only before Jena 5.
  bool NeedsLowerCaseTag(std::string_view term);

 private:
  // Throws unless all releases can store `term`, apart from its language tag.
  void CheckStorable(std::string_view term);
  // The result is valid until the next call.
  std::string_view Unescaped(std::string_view escaped);
  // Like SplitLiteral, but the language has the case that Jena stores. It is valid until the next
  // call.
  LiteralParts SplitStoredLiteral(std::string_view term);
  // These two require that `term` is not a triple term.
  void AppendSimpleEntry(std::string_view term, std::string& out);
  void HashNTriples(std::string_view term, Md5& md5);

  JenaVersion version_;
  std::string text_;
  std::string language_;
};

}  // namespace ingot::tdb2
