#pragma once

// The active context of JSON-LD 1.1 ("Processing Algorithms and API", section 4).

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/collector.h"
#include "format/syntax/text_map.h"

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
// "@" and letters, which are kept for keywords to come.
bool LooksLikeKeyword(std::string_view text);

class Keywords {
 public:
  template <typename... More>
  constexpr explicit Keywords(More... keywords) : bits_((0 | ... | Bit(keywords))) {}

  void Add(Keyword keyword) { bits_ |= Bit(keyword); }
  bool Has(Keyword keyword) const { return (bits_ & Bit(keyword)) != 0; }
  bool AllIn(Keywords others) const { return (bits_ & ~others.bits_) == 0; }
  bool operator==(const Keywords&) const = default;

 private:
  static constexpr uint32_t Bit(Keyword keyword) {
    return uint32_t{1} << static_cast<int>(keyword);
  }

  uint32_t bits_;
};

// `code` is the name that the specification has for the error.
[[noreturn]] void ThrowInvalid(std::string_view code, std::string_view subject = {});

inline bool IsBlankId(std::string_view id) { return id.starts_with("_:"); }
// Absolute, and not one of those that JSON-LD leaves out.
bool IsWellFormedIri(std::string_view iri);

// A context as text, so that it outlives the tree that it came from.
struct LocalContext {
  std::string json;
  std::string base_url;  // For the URLs of the contexts that it names.

  bool operator==(const LocalContext& other) const { return json == other.json; }
};

// In this and in Context, an empty string stands for null.
struct Definition {
  std::string iri;  // Or a keyword, or a blank node's identifier.
  bool is_prefix = false;
  bool is_reverse = false;
  Keywords container{};
  std::string type;
  std::string index;
  std::string nest;
  std::optional<std::string> language;
  std::optional<std::string> direction;
  std::optional<LocalContext> context;

  bool operator==(const Definition&) const = default;
};

// What one local context defines, over what was defined before it. A copy of all definitions for
// each node with a context of its own would cost more than the rest of the reading.
class Terms {
 public:
  struct Entry {
    std::shared_ptr<const Definition> definition;  // Null hides the one below.
    bool is_protected = false;
  };

  // `live_bytes` counts what all of these hold.
  Terms(std::shared_ptr<const Terms> below, uint64_t& live_bytes);
  Terms(const Terms&) = delete;
  Terms& operator=(const Terms&) = delete;
  ~Terms() { live_bytes_ -= bytes_; }

  const Entry* Find(std::string_view term) const;
  void Set(std::string_view term, Entry entry);
  void Charge(uint64_t bytes);
  bool has_protected() const { return protected_count_ > 0; }
  // The terms that may be prefixes, in order.
  std::vector<Prefix> Prefixes() const;

 private:
  TextMap<Entry> All() const;

  std::shared_ptr<const Terms> below_;
  size_t depth_ = 0;
  TextMap<Entry> entries_;
  size_t protected_count_ = 0;
  uint64_t bytes_ = 0;
  uint64_t& live_bytes_;
};

enum class Relative : uint8_t { kToBase, kToVocab, kToVocabOrBase };

struct Context {
  std::shared_ptr<const Terms> terms;
  std::string base;
  std::optional<std::string> vocab;
  std::string language;
  std::string direction;
  std::shared_ptr<const Context> previous;  // What holds again in the nodes below.

  const Definition* Find(std::string_view term) const;
  // A keyword, an IRI that may be relative or ill-formed, a blank node's identifier, or nothing.
  std::optional<std::string> Expand(std::string_view value, Relative relative) const;
  // The keyword that `key` is or stands for.
  Keyword KeywordFor(std::string_view key) const;
};

using ContextRef = std::shared_ptr<const Context>;

}  // namespace ingot::jsonld
