#pragma once

// Steps 11 to 19 of the JSON-LD "Expansion Algorithm", without the recursion into values.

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
  std::string iri;  // Set if the key is a property.
};

// The members of one object, including those under @nest, with their keys expanded and the types of
// their values validated.
class ExpandedObject {
 public:
  enum class Kind : uint8_t { kNothing, kValue, kList, kSet, kNode };

  explicit ExpandedObject(DocumentMemory& memory) : memory_(memory) {}

  // Returns the memory for one key until its value is read: a Member, a Task and a Target. The
  // first two are stored in vectors that grow by doubling.
  static constexpr uint64_t BytesForKey(uint64_t iri_bytes) { return 512 + 2 * iri_bytes; }

  // `context` includes the object's embedded context, but not its type-scoped contexts.
  // `outer_bytes` is the memory of the enclosing objects. Throws InvalidInputError and
  // TooLargeForMemoryError.
  void Read(const Json& object, const ContextRef& context, ContextProcessor& processor,
            uint64_t outer_bytes);

  // Throws InvalidInputError if the combination of keys is invalid.
  Kind Classify() const;
  bool IsGraphObject() const;

  const std::vector<Member>& members() const { return members_; }
  // Properties count as Keyword::kNotKeyword.
  KeywordSet keywords() const { return keywords_; }
  const Member* Find(Keyword keyword) const;
  // A type that expands to null is an empty string.
  const std::vector<std::string>& types() const { return types_; }
  size_t unmapped_keys() const { return unmapped_keys_; }
  // Returns the memory for the keys of this object and of the enclosing objects.
  uint64_t bytes() const { return bytes_; }
  uint64_t longest_iri() const { return longest_iri_; }

 private:
  ContextRef ApplyTypes(const Json& object, const ContextRef& context, ContextProcessor& processor);
  void Add(Member member, const Context& type_context);
  Kind ClassifyValue() const;
  void Count(uint64_t bytes) { memory_.Reserve(MemoryUse::kJsonKeys, bytes_ += bytes); }

  DocumentMemory& memory_;
  uint64_t bytes_ = 0;
  uint64_t longest_iri_ = 0;
  std::vector<Member> members_;
  KeywordSet keywords_{};
  std::vector<std::string> types_;
  size_t unmapped_keys_ = 0;
};

}  // namespace ingot::jsonld
