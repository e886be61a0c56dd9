#pragma once

// The active context of JSON-LD 1.1 ("Processing Algorithms and API", section 4).

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/common/batch_builder.h"
#include "format/syntax/common/string_map.h"

namespace ingot::jsonld {

enum class Keyword : uint8_t {
  kNotKeyword,
  kBase,
  kContainer,
  kContext,
  kDirection,
  kGraph,
  kId,
  kImport,
  kIncluded,
  kIndex,
  kJson,
  kLanguage,
  kList,
  kNest,
  kNone,
  kPrefix,
  kPropagate,
  kProtected,
  kReverse,
  kSet,
  kType,
  kValue,
  kVersion,
  kVocab,
};
Keyword KeywordOf(std::string_view text);
inline bool IsKeyword(std::string_view text) { return KeywordOf(text) != Keyword::kNotKeyword; }
// Returns whether `text` is "@" followed by letters, a form that is reserved for future keywords.
bool LooksLikeKeyword(std::string_view text);

class KeywordSet {
 public:
  template <typename... More>
  constexpr explicit KeywordSet(More... keywords) : bits_((0 | ... | Bit(keywords))) {}

  void Add(Keyword keyword) { bits_ |= Bit(keyword); }
  bool Has(Keyword keyword) const { return (bits_ & Bit(keyword)) != 0; }
  bool AllIn(KeywordSet others) const { return (bits_ & ~others.bits_) == 0; }
  bool operator==(const KeywordSet&) const = default;

 private:
  static constexpr uint32_t Bit(Keyword keyword) {
    return uint32_t{1} << static_cast<int>(keyword);
  }

  uint32_t bits_;
};

// Throws InvalidInputError. `code` starts with the specification's error code.
[[noreturn]] void ThrowInvalid(std::string_view code, std::string_view subject = {});

inline bool IsBlankId(std::string_view id) { return id.starts_with("_:"); }
// Returns whether `iri` is absolute and well-formed. JSON-LD drops statements with other IRIs.
bool IsWellFormedIri(std::string_view iri);

// A local context, stored as text so that it outlives the JSON tree that contained it.
struct LocalContext {
  std::string json;
  std::string base_url;  // The base for references to remote contexts.

  bool operator==(const LocalContext& other) const { return json == other.json; }
};

// In TermDefinition and Context, an empty string represents null.
struct TermDefinition {
  std::string iri;  // An IRI, a keyword or a blank node identifier.
  bool is_prefix = false;
  bool is_reverse = false;
  KeywordSet container{};
  std::string type;
  std::string index;
  std::string nest;
  std::optional<std::string> language;
  std::optional<std::string> direction;
  std::optional<LocalContext> context;

  bool operator==(const TermDefinition&) const = default;
};

// The definitions of one local context, layered over those of its parent. Copying all definitions
// for each node that has its own context would cost more than the rest of the parsing.
class TermDefinitions {
 public:
  struct Entry {
    std::shared_ptr<const TermDefinition> definition;  // Null hides the parent's definition.
    bool is_protected = false;
  };

  // The size of this layer is added to `live_bytes` for as long as the layer exists.
  TermDefinitions(std::shared_ptr<const TermDefinitions> parent, uint64_t& live_bytes);
  TermDefinitions(const TermDefinitions&) = delete;
  TermDefinitions& operator=(const TermDefinitions&) = delete;
  ~TermDefinitions() { live_bytes_ -= bytes_; }

  const Entry* Find(std::string_view term) const;
  void Set(std::string_view term, Entry entry);
  void Charge(uint64_t bytes);
  bool has_protected() const { return protected_count_ > 0; }
  // Returns the terms that can be used as prefixes, sorted by name.
  std::vector<Prefix> Prefixes() const;

 private:
  StringMap<Entry> All() const;

  std::shared_ptr<const TermDefinitions> parent_;
  size_t depth_ = 0;
  StringMap<Entry> entries_;
  size_t protected_count_ = 0;
  uint64_t bytes_ = 0;
  uint64_t& live_bytes_;
};

// How a relative value is resolved. kToVocabOrBase uses the base IRI if @vocab is not set.
enum class ExpandMode : uint8_t { kToBase, kToVocab, kToVocabOrBase };

struct Context {
  std::shared_ptr<const TermDefinitions> terms;
  std::string base;
  std::optional<std::string> vocab;
  std::string language;
  std::string direction;
  std::shared_ptr<const Context> previous;  // The context to which nested nodes revert.

  const TermDefinition* Find(std::string_view term) const;
  // Implements "IRI Expansion". Returns a keyword, an IRI that may be relative or ill-formed, a
  // blank node identifier, or nothing for null.
  std::optional<std::string> Expand(std::string_view value, ExpandMode mode) const;
  // Returns the keyword that `key` is, or is an alias of.
  Keyword KeywordFor(std::string_view key) const;
};

using ContextRef = std::shared_ptr<const Context>;

}  // namespace ingot::jsonld
