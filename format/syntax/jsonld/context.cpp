#include "format/syntax/jsonld/context.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/quote.h"

namespace ingot::jsonld {
namespace {

// A lookup goes through this many layers at most.
constexpr size_t kMaxLayers = 8;
// With what a term takes in the tables that are used while its context is processed.
constexpr size_t kEntryBytes = 256;

}  // namespace

Keyword KeywordOf(std::string_view text) {
  // In the order of the enumeration.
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
  throw BadInput{"bad JSON-LD", subject.empty() ? std::string(code)
                                                : fmt::format("{}: {}", code, Quoted(subject))};
}

bool IsWellFormedIri(std::string_view iri) {
  return IsAbsoluteIri(iri) && FindForbiddenInIri(iri) == std::string_view::npos &&
         iri.find('#', iri.find('#') + 1) == std::string_view::npos;
}

Terms::Terms(std::shared_ptr<const Terms> below, uint64_t& live_bytes) : live_bytes_(live_bytes) {
  if (below == nullptr) return;
  protected_count_ = below->protected_count_;
  if (below->depth_ + 1 < kMaxLayers) {
    depth_ = below->depth_ + 1;
    below_ = std::move(below);
    return;
  }
  entries_ = below->All();
  for (const auto& [term, entry] : entries_) Charge(kEntryBytes + term.size());
}

TextMap<Terms::Entry> Terms::All() const {
  TextMap<Entry> all;
  for (const Terms* layer = this; layer != nullptr; layer = layer->below_.get()) {
    all.insert(layer->entries_.begin(), layer->entries_.end());
  }
  return all;
}

const Terms::Entry* Terms::Find(std::string_view term) const {
  for (const Terms* layer = this; layer != nullptr; layer = layer->below_.get()) {
    const auto found = layer->entries_.find(term);
    if (found != layer->entries_.end()) return found->second.definition ? &found->second : nullptr;
  }
  return nullptr;
}

void Terms::Set(std::string_view term, Entry entry) {
  if (const Entry* old = Find(term)) protected_count_ -= old->is_protected;
  protected_count_ += entry.is_protected;
  if (const Definition* definition = entry.definition.get()) {
    Charge(kEntryBytes + term.size() + sizeof(Definition) + definition->iri.size() +
           definition->type.size() + definition->index.size() + definition->nest.size() +
           (definition->language ? definition->language->size() : 0) +
           (definition->context
                ? definition->context->json.size() + definition->context->base_url.size()
                : 0));
  }
  entries_[std::string(term)] = std::move(entry);
}

void Terms::Charge(uint64_t bytes) {
  bytes_ += bytes;
  live_bytes_ += bytes;
}

std::vector<Prefix> Terms::Prefixes() const {
  std::vector<Prefix> prefixes;
  for (const auto& [term, entry] : All()) {
    const Definition* definition = entry.definition.get();
    if (definition != nullptr && definition->is_prefix) prefixes.push_back({term, definition->iri});
  }
  std::ranges::sort(prefixes, {}, &Prefix::name);
  return prefixes;
}

const Definition* Context::Find(std::string_view term) const {
  const Terms::Entry* entry = terms ? terms->Find(term) : nullptr;
  return entry == nullptr ? nullptr : entry->definition.get();
}

std::optional<std::string> Context::Expand(std::string_view value, Relative relative) const {
  if (LooksLikeKeyword(value)) {
    return IsKeyword(value) ? std::optional(std::string(value)) : std::nullopt;
  }
  const bool to_vocab = relative != Relative::kToBase;
  if (const Definition* term = Find(value); term != nullptr && (to_vocab || IsKeyword(term->iri))) {
    return term->iri.empty() ? std::nullopt : std::optional(term->iri);
  }
  if (const size_t colon = value.find(':', 1); colon != std::string_view::npos) {
    const std::string_view suffix = value.substr(colon + 1);
    if (IsBlankId(value) || suffix.starts_with("//")) {
      if (IsBlankId(value) || IsAbsoluteIri(value)) return std::string(value);
    } else if (const Definition* prefix = Find(value.substr(0, colon));
               prefix != nullptr && prefix->is_prefix && !prefix->iri.empty()) {
      return std::string(prefix->iri).append(suffix);
    }
    if (IsAbsoluteIri(value)) return std::string(value);
  }
  if (to_vocab && vocab) return std::string(*vocab).append(value);
  if (relative != Relative::kToVocab && IsAbsoluteIri(base)) return ResolveIri(base, value);
  return std::string(value);
}

Keyword Context::KeywordFor(std::string_view key) const {
  if (LooksLikeKeyword(key)) return KeywordOf(key);
  const Definition* term = Find(key);
  return term == nullptr ? Keyword::kNotKeyword : KeywordOf(term->iri);
}

}  // namespace ingot::jsonld
