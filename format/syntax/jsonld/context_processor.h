#pragma once

#include <functional>
#include <string>
#include <vector>

#include "format/syntax/jsonld/context.h"
#include "format/syntax/jsonld/json.h"

namespace ingot::jsonld {

enum class Scope : uint8_t {
  kEmbedded,  // In a node.
  kProperty,  // In the definition of a property: may redefine protected terms.
  kType,      // In the definition of a type: does not reach the nodes below.
};

// Makes active contexts, and remembers them: most documents apply the same few again and again.
// It must outlive them.
class ContextProcessor {
 public:
  explicit ContextProcessor(const Collector& limits) : limits_(limits) {}

  ContextRef Initial() const;
  // Throws BadInput.
  ContextRef Apply(const ContextRef& active, const LocalContext& local, Scope scope);

 private:
  struct Call {
    std::string_view base_url;
    bool overrides_protected = false;
    bool propagates = true;
    bool only_validates = false;
    bool is_remote = false;
    size_t depth = 0;
  };

  struct Applied {
    ContextRef active;  // Held, because its address is a part of the key.
    ContextRef result;
  };

  void Process(Context& result, const Json& local, Call call);
  void ProcessText(Context& result, std::string_view json, const Call& call);
  void ProcessRemote(Context& result, std::string_view reference, Call call);
  void ProcessObject(Context& result, const Json& object, const Call& call);
  // Calls `use` with the value of "@context" in the document at `url`.
  void WithRemote(const std::string& url, const std::function<void(const Json&)>& use) const;

  const Collector& limits_;
  uint64_t live_bytes_ = 0;
  std::vector<std::string> open_urls_;
  TextMap<Applied> applied_;
  uint64_t applied_bytes_ = 0;
  std::string key_;
};

}  // namespace ingot::jsonld
