#pragma once

// The parser state that carries over from one fragment to the next, and how a fragment reads and
// changes it.

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/turtle/text_parser.h"

namespace ingot {
namespace turtle {

// Maps prefix names to IRIs. Copies share their entries, so adding a prefix to a copy of a map with
// a million entries does not copy them.
class PrefixMap {
 public:
  using Entries = std::map<std::string, std::string, std::less<>>;

  std::optional<std::string_view> Find(std::string_view name) const;
  void Add(Entries entries);
  Entries All() const;

  // Returns the memory for a prefix whose name and IRI total `text_bytes`. It includes the copies
  // that exist while layers are merged and while a checkpoint is written.
  static constexpr uint64_t BytesFor(uint64_t text_bytes) { return 320 + 6 * text_bytes; }
  uint64_t bytes() const { return layers_.empty() ? 0 : layers_.back().bytes; }
  uint64_t longest_iri() const { return longest_iri_; }

 private:
  struct Layer {
    std::shared_ptr<const Entries> entries;
    uint64_t bytes;  // Includes all older layers.
  };

  // The layers are ordered oldest first, and each is more than twice as large as the next.
  std::vector<Layer> layers_;
  uint64_t longest_iri_ = 0;
};

// The subject and predicate with which a statement continues after a commit point.
template <typename Text>
struct OpenStatement {
  Text subject;    // Empty if no statement is open.
  Text predicate;  // Empty after ';'.
  bool inverse = false;

  bool operator==(const OpenStatement&) const = default;
};

struct GraphBlock {
  bool open = false;  // Whether the parser is between a graph's braces.
  std::string name;

  bool operator==(const GraphBlock&) const = default;
};

// The changes that one fragment makes to the context.
struct ContextChange {
  std::vector<Prefix> prefixes;  // Each name occurs once.
  std::optional<std::string> base;
  std::optional<GraphBlock> graph;
  OpenStatement<std::string> statement;
};

// The parts of its initial context that a fragment's parse depends on.
struct ContextReadSet {
  std::vector<std::string> prefixes;
  bool base = false;
  std::optional<bool> in_graph;
  // The number of leading statements that belong to the initially open graph, if there is one.
  size_t statements_in_graph = 0;
};

// Returns the changed context, or `context` itself if nothing changes.
std::shared_ptr<const TextContext> Apply(const ContextChange& change,
                                         const std::shared_ptr<const TextContext>& context);

}  // namespace turtle

struct TextContext {
  std::string base;
  turtle::PrefixMap prefixes;
  turtle::GraphBlock graph;
  turtle::OpenStatement<std::string> statement;
};

}  // namespace ingot
