#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "format/syntax/jsonld/context.h"
#include "format/syntax/jsonld/json.h"

namespace ingot::jsonld {

// How deep contexts may name or hold contexts, and how long a chain of terms may be that are each
// defined by the next. Both are followed by recursion.
inline constexpr size_t kMaxContextDepth = 64;
[[noreturn]] void ThrowContextTooDeep();

using Members = std::map<std::string_view, const Json*>;

struct DefineRequest {
  const Members& members;  // Of the local context.
  const Context& context;
  Terms& terms;  // Those of `context`.
  std::string_view base_url;
  bool overrides_protected;
  std::function<void(const Json&)> validate_scoped_context;
  std::function<void()> after_each_term;
};

// Throws BadInput.
void DefineTerms(const DefineRequest& request);

// These are empty for null, and throw BadInput for a value of the wrong type.
std::string LanguageOf(const Json& json, std::string_view error_code);
std::string DirectionOf(const Json& json);

}  // namespace ingot::jsonld
