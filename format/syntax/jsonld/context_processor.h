#pragma once

// The "Context Processing Algorithm" of JSON-LD 1.1.

#include <functional>
#include <string>
#include <vector>

#include "format/syntax/jsonld/context.h"
#include "format/syntax/jsonld/json.h"

namespace ingot::jsonld {

enum class ContextScope : uint8_t {
  kEmbedded,  // The context of a node.
  kProperty,  // A property-scoped context, which may redefine protected terms.
  kType,      // A type-scoped context, which does not propagate to nested nodes.
};

// Creates active contexts and caches them, because most documents apply the same few repeatedly.
// The processor must outlive the contexts.
class ContextProcessor {
 public:
  explicit ContextProcessor(const BatchBuilder& builder) : builder_(builder) {}

  ContextRef Initial() const;
  // Returns the result of applying `local` to `active`. Throws InvalidInputError.
  ContextRef Apply(const ContextRef& active, const LocalContext& local, ContextScope scope);
  // Applies the scoped context of `term`. Returns `active` if `term` is null or has none.
  ContextRef ApplyScoped(const ContextRef& active, const TermDefinition* term, ContextScope scope) {
    return term != nullptr && term->context ? Apply(active, *term->context, scope) : active;
  }

 private:
  struct CallOptions {
    std::string_view base_url;
    bool overrides_protected = false;
    bool propagates = true;
    bool only_validates = false;
    bool is_remote = false;
    size_t depth = 0;
  };

  struct CacheEntry {
    ContextRef active;  // Retained because its address is part of the cache key.
    ContextRef result;
  };

  void Process(Context& result, const Json& local, CallOptions call);
  void ProcessText(Context& result, std::string_view json, const CallOptions& call);
  void ProcessRemote(Context& result, std::string_view reference, CallOptions call);
  void ProcessObject(Context& result, const Json& object, const CallOptions& call);
  // Calls `use` with the value of "@context" in the document at `url`.
  void WithRemoteContext(const std::string& url, const std::function<void(const Json&)>& use) const;

  const BatchBuilder& builder_;
  uint64_t live_bytes_ = 0;
  std::vector<std::string> open_urls_;
  StringMap<CacheEntry> cache_;
  uint64_t cache_bytes_ = 0;
  std::string key_;
};

}  // namespace ingot::jsonld
