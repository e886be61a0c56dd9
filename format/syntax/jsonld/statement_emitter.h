#pragma once

// The last step of reading JSON-LD, which converts expanded identifiers and values to statements.
//
// JSON-LD silently drops anything that is not well-formed RDF. Here such a term becomes
// kDroppedTerm, and each statement that contains one is counted in StatementBatch::fixes. Under
// --verify it is an InvalidInputError instead.

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "format/syntax/common/batch_builder.h"
#include "format/syntax/jsonld/json.h"

namespace ingot::jsonld {

inline constexpr std::string_view kDroppedTerm = "!";

// The destination of values: a property, a list, or only a graph.
struct Target {
  enum class Kind : uint8_t { kGraph, kIncluded, kProperty, kReverseProperty, kList };

  Kind kind = Kind::kGraph;
  // The graph is never null. It is shared because a node may have any number of properties.
  std::shared_ptr<const std::string> graph;
  // In a list, the subject and predicate are those that will point to the next cell.
  std::shared_ptr<const std::string> subject;
  std::string predicate;

  bool takes_values() const { return kind >= Kind::kProperty; }
};

// The parts of an expanded value object, from which a literal is made.
struct ValueObject {
  const Json* value = nullptr;
  std::string_view type;  // An IRI, "@json" or empty.
  std::string_view language;
  bool has_direction = false;
};

class StatementEmitter {
 public:
  explicit StatementEmitter(BatchBuilder& out) : out_(out) {}

  std::string MakeResource(const std::optional<std::string>& id);
  std::string MakePredicate(const std::optional<std::string>& id);
  std::string MakeLiteral(const ValueObject& object);
  // Names a blank node after the offset of `json`. `role` distinguishes the nodes of one value.
  std::string MakeAnonymous(const Json& json, char role = '\0') const;

  void Add(const std::string& graph, std::string_view subject, std::string_view predicate,
           std::string_view object);
  // Adds `term`, which was made from `json`, to `target`.
  void AddToTarget(Target& target, std::string_view term, const Json& json);
  // Returns a target for the items of the list `json`. The caller must pass it to CloseList.
  std::shared_ptr<Target> OpenList(Target& target, const Json& json);
  void CloseList(const Target& list);

  void CountDropped(const char* what) { out_.CountFix(what); }

 private:
  std::string DropTerm(const char* kind, std::string_view text) const;
  void AddCell(Target& list, const Json& json);

  BatchBuilder& out_;
};

}  // namespace ingot::jsonld
