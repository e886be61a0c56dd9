#pragma once

// The "Create Term Definition" algorithm of JSON-LD 1.1.

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "format/syntax/jsonld/context.h"
#include "format/syntax/jsonld/json.h"

namespace ingot::jsonld {

// The maximum depth of nested or referenced contexts, and of terms that are defined by other terms.
// Both are processed recursively.
inline constexpr size_t kMaxContextDepth = 64;
[[noreturn]] void ThrowContextTooDeep();

using Members = std::map<std::string_view, const Json*>;

struct DefineRequest {
  const Members& members;  // The members of the local context.
  const Context& context;
  TermDefinitions& terms;  // The definitions of `context`, which are updated.
  std::string_view base_url;
  bool overrides_protected;
  std::function<void(const Json&)> validate_scoped_context;
  std::function<void()> after_each_term;
};

// Defines every term of the local context. Throws InvalidInputError.
void DefineTerms(const DefineRequest& request);

// These return an empty string for null, and throw InvalidInputError for an invalid value.
std::string LanguageOf(const Json& json, std::string_view error_code);
std::string DirectionOf(const Json& json);

}  // namespace ingot::jsonld
