#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/text_parser.h"

namespace ingot {
namespace turtle {

// Copies share their entries, so a piece that declares one prefix among a million pays for one.
class PrefixMap {
 public:
  using Entries = std::map<std::string, std::string, std::less<>>;

  std::optional<std::string_view> Find(std::string_view name) const;
  void Add(Entries entries);
  Entries All() const;

  // The memory for a prefix whose name and IRI have `text_bytes`. It allows for the copies that
  // exist while layers are merged and while a recovery point is written.
  static constexpr uint64_t BytesFor(uint64_t text_bytes) { return 320 + 6 * text_bytes; }
  uint64_t bytes() const { return layers_.empty() ? 0 : layers_.back().bytes; }
  uint64_t longest_iri() const { return longest_iri_; }

 private:
  struct Layer {
    std::shared_ptr<const Entries> entries;
    uint64_t bytes;  // With the layers before it.
  };

  // Oldest first. Each is more than twice as large as the next.
  std::vector<Layer> layers_;
  uint64_t longest_iri_ = 0;
};

// Where a statement goes on after a commit point.
template <typename Text>
struct OpenStatement {
  Text subject;    // Empty if no statement is open.
  Text predicate;  // Empty after ';'.
  bool inverse = false;

  bool operator==(const OpenStatement&) const = default;
};

struct GraphBlock {
  bool open = false;  // Between braces.
  std::string name;

  bool operator==(const GraphBlock&) const = default;
};

// What a piece does to the context.
struct ContextChange {
  std::vector<Prefix> prefixes;  // Each name once.
  std::optional<std::string> base;
  std::optional<GraphBlock> graph;
  OpenStatement<std::string> statement;
};

// What a piece took from the context.
struct ContextUse {
  std::vector<std::string> prefixes;
  bool base = false;
  std::optional<bool> in_graph;
  // This many statements at its start are in the graph that was open, if any.
  size_t statements_in_graph = 0;
};

// `context` itself, if nothing changes.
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
