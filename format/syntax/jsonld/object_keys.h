#pragma once

#include <string>
#include <vector>

#include "format/syntax/jsonld/context_processor.h"
#include "format/syntax/jsonld/json.h"

namespace ingot::jsonld {

// A member of an object, with its key expanded.
struct Member {
  const Json* value;
  ContextRef context;
  Keyword keyword = Keyword::kNotKeyword;
  std::string iri;  // If it is a property.
};

// The members of one object, with those of the objects under its @nest, each checked for the type
// of its value. This is steps 11 to 19 of the "Expansion Algorithm", without the recursion.
class ObjectKeys {
 public:
  enum class Kind : uint8_t { kNothing, kValue, kList, kSet, kNode };

  explicit ObjectKeys(DocumentMemory& memory) : memory_(memory) {}

  // The memory for a key until its value is read: a Member, and a Task with its Target. The first
  // two are in vectors that grow by doubling.
  static constexpr uint64_t BytesForKey(uint64_t iri_bytes) { return 512 + 2 * iri_bytes; }

  // `context` includes the object's own, but not yet those of its types. `outer_bytes` is what the
  // objects around it hold. Throws BadInput and TooLargeForMemory.
  void Read(const Json& object, const ContextRef& context, ContextProcessor& processor,
            uint64_t outer_bytes);

  // Throws BadInput if the keys make no valid object.
  Kind Classify() const;
  bool IsGraphObject() const;

  const std::vector<Member>& members() const { return members_; }
  // Properties count as Keyword::kNotKeyword.
  Keywords keywords() const { return keywords_; }
  const Member* Find(Keyword keyword) const;
  // Each is empty if it expands to null.
  const std::vector<std::string>& types() const { return types_; }
  size_t unmapped_keys() const { return unmapped_keys_; }
  // The memory for these keys and for the objects around them.
  uint64_t bytes() const { return bytes_; }
  uint64_t longest_iri() const { return longest_iri_; }

 private:
  ContextRef ApplyTypes(const Json& object, const ContextRef& context, ContextProcessor& processor);
  void Add(Member member, const Context& type_context);
  Kind ClassifyValue() const;
  void Count(uint64_t bytes) { memory_.Reserve(Held::kJsonKeys, bytes_ += bytes); }

  DocumentMemory& memory_;
  uint64_t bytes_ = 0;
  uint64_t longest_iri_ = 0;
  std::vector<Member> members_;
  Keywords keywords_{};
  std::vector<std::string> types_;
  size_t unmapped_keys_ = 0;
};

}  // namespace ingot::jsonld
