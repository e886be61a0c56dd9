#include "format/syntax/jsonld/expanded_object.h"

#include <algorithm>
#include <utility>

namespace ingot::jsonld {
namespace {

using enum Keyword;

bool HasValueKey(const Json& object, const Context& context) {
  for (const Json& member : Children(object)) {
    if (context.KeywordFor(member.key) == kValue) return true;
  }
  return false;
}

// Returns the error code if `value` is invalid for `keyword`, and otherwise null.
const char* ErrorOf(Keyword keyword, const Json& value) {
  if (keyword == kId && !value.is_string()) return "invalid @id value";
  if (keyword == kLanguage && !value.is_string()) return "invalid language-tagged string";
  if (keyword == kDirection && !value.Is("ltr") && !value.Is("rtl"))
    return "invalid base direction";
  if (keyword == kIndex && !value.is_string()) return "invalid @index value";
  if (keyword == kReverse && !value.is_object()) return "invalid @reverse value";
  return nullptr;
}

}  // namespace

void ExpandedObject::Read(const Json& object, const ContextRef& context,
                          ContextProcessor& processor, uint64_t outer_bytes) {
  bytes_ = outer_bytes;
  members_.clear();
  keywords_ = KeywordSet();
  types_.clear();
  unmapped_keys_ = 0;
  std::vector<std::pair<const Json*, ContextRef>> nests;
  std::pair<const Json*, ContextRef> current(&object, ApplyTypes(object, context, processor));
  for (size_t next = 0;; current = std::move(nests[next++])) {
    const auto& [container, active] = current;
    for (const Json& value : Children(*container)) {
      const Keyword keyword = active->KeywordFor(value.key);
      if (keyword != kNest) {
        Add({&value, active, keyword}, *context);
        continue;
      }
      const ContextRef inner =
          processor.ApplyScoped(active, active->Find(value.key), ContextScope::kProperty);
      for (const Json& nested : AsArray(value)) {
        if (!nested.is_object() || HasValueKey(nested, *inner)) {
          ThrowInvalid("invalid @nest value", value.key);
        }
        Count(2 * sizeof(nests[0]));
        nests.emplace_back(&nested, inner);
      }
    }
    if (next == nests.size()) return;
  }
}

ContextRef ExpandedObject::ApplyTypes(const Json& object, const ContextRef& context,
                                      ContextProcessor& processor) {
  std::vector<std::pair<std::string_view, std::string_view>> scoped;  // Pairs of key and type.
  for (const Json& member : Children(object)) {
    if (context->KeywordFor(member.key) != kType) continue;
    for (const Json& type : AsArray(member)) {
      const TermDefinition* term = type.is_string() ? context->Find(type.text) : nullptr;
      if (term != nullptr && term->context) scoped.emplace_back(member.key, type.text);
    }
  }
  std::ranges::sort(scoped);
  ContextRef active = context;
  for (const auto& [key, type] : scoped) {
    active = processor.Apply(active, *context->Find(type)->context, ContextScope::kType);
  }
  return active;
}

void ExpandedObject::Add(Member member, const Context& type_context) {
  const Json& value = *member.value;
  if (member.keyword == kContext) return;
  if (member.keyword == kNotKeyword) {
    member.iri = member.context->Expand(value.key, ExpandMode::kToVocab).value_or("");
    if (member.iri.find(':') == std::string::npos) {
      // A term that is defined as null is dropped deliberately, so it is not counted.
      unmapped_keys_ += member.context->Find(value.key) == nullptr;
      return;
    }
    const TermDefinition* term = value.is_null() ? member.context->Find(value.key) : nullptr;
    if (value.is_null() && (term == nullptr || term->type != "@json")) return;
  } else if (keywords_.Has(member.keyword) && member.keyword != kIncluded &&
             member.keyword != kType) {
    ThrowInvalid("colliding keywords", value.key);
  }
  if (const char* error = ErrorOf(member.keyword, value)) ThrowInvalid(error, JsonExcerpt(value));
  if (member.keyword == kType) {
    for (const Json& type : AsArray(value)) {
      if (!type.is_string()) ThrowInvalid("invalid type value", JsonExcerpt(type));
      types_.push_back(type_context.Expand(type.text, ExpandMode::kToVocabOrBase).value_or(""));
      Count(2 * sizeof(std::string) + types_.back().size());
    }
  }
  longest_iri_ = std::max<uint64_t>(longest_iri_, member.iri.size());
  Count(BytesForKey(member.iri.size()));
  keywords_.Add(member.keyword);
  members_.push_back(std::move(member));
}

const Member* ExpandedObject::Find(Keyword keyword) const {
  if (!keywords_.Has(keyword)) return nullptr;
  return &*std::ranges::find(members_, keyword, &Member::keyword);
}

ExpandedObject::Kind ExpandedObject::Classify() const {
  if (keywords_.Has(kValue)) return ClassifyValue();
  for (const Keyword keyword : {kList, kSet}) {
    if (!keywords_.Has(keyword)) continue;
    if (!keywords_.AllIn(KeywordSet(keyword, kIndex))) ThrowInvalid("invalid set or list object");
    return keyword == kList ? Kind::kList : Kind::kSet;
  }
  return keywords_ == KeywordSet(kLanguage) ? Kind::kNothing : Kind::kNode;
}

ExpandedObject::Kind ExpandedObject::ClassifyValue() const {
  if (!keywords_.AllIn(KeywordSet(kValue, kIndex, kType)) &&
      !keywords_.AllIn(KeywordSet(kValue, kIndex, kLanguage, kDirection))) {
    ThrowInvalid("invalid value object: this combination of keys is not allowed with @value");
  }
  const Member* type = Find(kType);
  if (type != nullptr && (types_.size() != 1 || type->value->is_array())) {
    ThrowInvalid("invalid typed value: @type must be a single string");
  }
  if (type != nullptr && types_[0] == "@json") return Kind::kValue;
  const Json& value = *Find(kValue)->value;
  if (value.is_null()) return Kind::kNothing;
  if (!value.is_scalar()) ThrowInvalid("invalid value object value", JsonExcerpt(value));
  if (keywords_.Has(kLanguage) && !value.is_string()) {
    ThrowInvalid("invalid language-tagged value", value.text);
  }
  if (type != nullptr && !IsWellFormedIri(types_[0])) {
    ThrowInvalid("invalid typed value", type->value->text);
  }
  return Kind::kValue;
}

bool ExpandedObject::IsGraphObject() const {
  return keywords_.Has(kGraph) && keywords_.AllIn(KeywordSet(kGraph, kId, kIndex));
}

}  // namespace ingot::jsonld
