#include "format/syntax/jsonld/context.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/common/quote.h"

namespace ingot::jsonld {
namespace {

// The maximum number of layers that a lookup searches. A longer chain is flattened.
constexpr size_t kMaxLayers = 8;
// The memory per term, including the temporary tables that are used to process its context.
constexpr size_t kEntryBytes = 256;

}  // namespace

Keyword KeywordOf(std::string_view text) {
  // The order matches the Keyword enumeration.
  static constexpr std::string_view kKeywords[] = {
      "@base",   "@container", "@context", "@direction", "@graph",     "@id",
      "@import", "@included",  "@index",   "@json",      "@language",  "@list",
      "@nest",   "@none",      "@prefix",  "@propagate", "@protected", "@reverse",
      "@set",    "@type",      "@value",   "@version",   "@vocab"};
  if (!text.starts_with('@')) return Keyword::kNotKeyword;
  const auto* found = std::ranges::find(kKeywords, text);
  return static_cast<Keyword>(found == std::end(kKeywords) ? 0 : found - kKeywords + 1);
}

bool LooksLikeKeyword(std::string_view text) {
  return text.size() > 1 && text[0] == '@' && std::ranges::all_of(text.substr(1), IsAsciiLetter);
}

void ThrowInvalid(std::string_view code, std::string_view subject) {
  throw InvalidInputError{"bad JSON-LD", subject.empty()
                                             ? std::string(code)
                                             : fmt::format("{}: {}", code, Quoted(subject))};
}

bool IsWellFormedIri(std::string_view iri) {
  return IsAbsoluteIri(iri) && FindForbiddenInIri(iri) == std::string_view::npos &&
         iri.find('#', iri.find('#') + 1) == std::string_view::npos;
}

TermDefinitions::TermDefinitions(std::shared_ptr<const TermDefinitions> parent,
                                 uint64_t& live_bytes)
    : live_bytes_(live_bytes) {
  if (parent == nullptr) return;
  protected_count_ = parent->protected_count_;
  if (parent->depth_ + 1 < kMaxLayers) {
    depth_ = parent->depth_ + 1;
    parent_ = std::move(parent);
    return;
  }
  entries_ = parent->All();
  for (const auto& [term, entry] : entries_) Charge(kEntryBytes + term.size());
}

StringMap<TermDefinitions::Entry> TermDefinitions::All() const {
  StringMap<Entry> all;
  for (const TermDefinitions* layer = this; layer != nullptr; layer = layer->parent_.get()) {
    all.insert(layer->entries_.begin(), layer->entries_.end());
  }
  return all;
}

const TermDefinitions::Entry* TermDefinitions::Find(std::string_view term) const {
  for (const TermDefinitions* layer = this; layer != nullptr; layer = layer->parent_.get()) {
    const auto found = layer->entries_.find(term);
    if (found != layer->entries_.end()) return found->second.definition ? &found->second : nullptr;
  }
  return nullptr;
}

void TermDefinitions::Set(std::string_view term, Entry entry) {
  if (const Entry* old = Find(term)) protected_count_ -= old->is_protected;
  protected_count_ += entry.is_protected;
  if (const TermDefinition* definition = entry.definition.get()) {
    Charge(kEntryBytes + term.size() + sizeof(TermDefinition) + definition->iri.size() +
           definition->type.size() + definition->index.size() + definition->nest.size() +
           (definition->language ? definition->language->size() : 0) +
           (definition->context
                ? definition->context->json.size() + definition->context->base_url.size()
                : 0));
  }
  entries_[std::string(term)] = std::move(entry);
}

void TermDefinitions::Charge(uint64_t bytes) {
  bytes_ += bytes;
  live_bytes_ += bytes;
}

std::vector<Prefix> TermDefinitions::Prefixes() const {
  std::vector<Prefix> prefixes;
  for (const auto& [term, entry] : All()) {
    const TermDefinition* definition = entry.definition.get();
    if (definition != nullptr && definition->is_prefix) prefixes.push_back({term, definition->iri});
  }
  std::ranges::sort(prefixes, {}, &Prefix::name);
  return prefixes;
}

const TermDefinition* Context::Find(std::string_view term) const {
  const TermDefinitions::Entry* entry = terms ? terms->Find(term) : nullptr;
  return entry == nullptr ? nullptr : entry->definition.get();
}

std::optional<std::string> Context::Expand(std::string_view value, ExpandMode mode) const {
  if (LooksLikeKeyword(value)) {
    return IsKeyword(value) ? std::optional(std::string(value)) : std::nullopt;
  }
  const bool to_vocab = mode != ExpandMode::kToBase;
  if (const TermDefinition* term = Find(value);
      term != nullptr && (to_vocab || IsKeyword(term->iri))) {
    return term->iri.empty() ? std::nullopt : std::optional(term->iri);
  }
  if (const size_t colon = value.find(':', 1); colon != std::string_view::npos) {
    const std::string_view suffix = value.substr(colon + 1);
    if (IsBlankId(value) || suffix.starts_with("//")) {
      if (IsBlankId(value) || IsAbsoluteIri(value)) return std::string(value);
    } else if (const TermDefinition* prefix = Find(value.substr(0, colon));
               prefix != nullptr && prefix->is_prefix && !prefix->iri.empty()) {
      return std::string(prefix->iri).append(suffix);
    }
    if (IsAbsoluteIri(value)) return std::string(value);
  }
  if (to_vocab && vocab) return std::string(*vocab).append(value);
  if (mode != ExpandMode::kToVocab && IsAbsoluteIri(base)) return ResolveIri(base, value);
  return std::string(value);
}

Keyword Context::KeywordFor(std::string_view key) const {
  if (LooksLikeKeyword(key)) return KeywordOf(key);
  const TermDefinition* term = Find(key);
  return term == nullptr ? Keyword::kNotKeyword : KeywordOf(term->iri);
}

}  // namespace ingot::jsonld
