#pragma once

// What the writers of other servers' stores receive and return (docs/stores.md).

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "format/image/image.h"
#include "format/rdf/statement.h"
#include "format/rdf/utf8.h"
#include "tools/common/selection.h"

namespace ingot {

// Describes the folder of a kind of store, so that --force replaces nothing else.
struct StoreKind {
  std::string_view title;  // As in "is not a Jena TDB2 database".
  // Takes a name at the top of the folder. Every store has an entry for which this is true.
  bool (*identifies_store)(std::string_view name);
  // Takes the path of a file within the folder. True for the files that the server itself makes.
  bool (*belongs_to_store)(std::string_view path);
  std::string_view lock_name;  // A server locks files of this name, at any depth.
};

// The data that a store is written from.
struct StoreSource {
  const Image& image;
  // Its order is "pos". Use Selection::ForEach, which applies the graph options. With
  // `merge_graphs` or an `inferred_graph`, it may yield a statement twice and out of order.
  Selection selection;
  std::string added_term;  // If it is not empty, it has the id after the dictionary's last.
  std::vector<Prefix> prefixes;

  // Both functions read the dictionary, so they are not for use in a loop.
  std::optional<Id> Find(std::string_view term) const {
    return term == added_term ? image.manifest().terms() + 1 : Dictionary(image).Find(term);
  }
  std::string Term(Id id) const {
    return id > image.manifest().terms() ? added_term : std::string(Dictionary(image).Term(id));
  }
};

// Counts something that the user should know about, and keeps the first example.
struct StoreWarning {
  std::string kind;  // A stable key for programs, such as "changed_literals".
  std::string text;  // Names what is counted, as in "literals that Jena will change".
  uint64_t count = 0;
  std::string example;

  void Count(std::string_view term) {
    if (count++ == 0) example = Shortened(term);
  }
  void Add(const StoreWarning& later) {
    if (count == 0) {
      *this = later;
    } else {
      count += later.count;
    }
  }
  static auto Fields(auto& self) {
    return std::tie(self.kind, self.text, self.count, self.example);
  }
};

struct StoreReport {
  uint64_t statements = 0;         // The statements in the store.
  uint64_t merged_statements = 0;  // The selected statements that became equal to another one.
  uint64_t changed_literals = 0;   // The distinct literals that the server returns in another form.
  std::vector<StoreWarning> warnings;  // Those with a count of zero are not shown.
  // StoreTransaction sets the remaining fields.
  uint64_t bytes = 0;
  bool resumed = false;
  uint64_t peak_temp_bytes = 0;

  static auto Fields(auto& self) {
    return std::tie(self.statements, self.merged_statements, self.changed_literals, self.warnings);
  }
};

}  // namespace ingot
