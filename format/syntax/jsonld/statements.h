#pragma once

// The last step of JSON-LD: from expanded identifiers and values to terms and statements.
//
// JSON-LD leaves out what is not well-formed RDF, and calls that no error. Here such a term is
// kLeftOut, and each statement with one is counted in Batch::mended. --verify makes it a BadInput.

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "format/syntax/collector.h"
#include "format/syntax/jsonld/json.h"

namespace ingot::jsonld {

inline constexpr std::string_view kLeftOut = "!";

// Where values go: to a property, to a list, or only into a graph.
struct Target {
  enum class Kind : uint8_t { kGraph, kIncluded, kProperty, kReverseProperty, kList };

  Kind kind = Kind::kGraph;
  // Shared, since a node may have any number of properties. Never null.
  std::shared_ptr<const std::string> graph;
  // In a list, these are what the next cell hangs on.
  std::shared_ptr<const std::string> subject;
  std::string predicate;

  bool takes_values() const { return kind >= Kind::kProperty; }
};

struct ValueObject {
  const Json* value = nullptr;
  std::string_view type;  // An IRI, "@json" or empty.
  std::string_view language;
  bool has_direction = false;
};

class Statements {
 public:
  explicit Statements(Collector& out) : out_(out) {}

  std::string Resource(const std::optional<std::string>& id);
  std::string Predicate(const std::optional<std::string>& id);
  std::string Literal(const ValueObject& object);
  // Named after where `json` starts. `role` tells apart those that one value gives rise to.
  std::string Anonymous(const Json& json, char role = '\0') const;

  void Add(const std::string& graph, std::string_view subject, std::string_view predicate,
           std::string_view object);
  // Gives `target` the term that `json` stands for.
  void Deliver(Target& target, std::string_view term, const Json& json);
  // Makes a target for the items of the list that `json` stands for. It must be closed.
  std::shared_ptr<Target> OpenList(Target& target, const Json& json);
  void CloseList(const Target& list);

  void CountLeftOut(const char* what) { out_.CountMending(what); }

 private:
  std::string LeaveOut(const char* kind, std::string_view text) const;
  void AddCell(Target& list, const Json& json);

  Collector& out_;
};

}  // namespace ingot::jsonld
