#include "format/syntax/jsonld/term_definer.h"

#include <fmt/core.h>

#include <vector>

#include "format/rdf/iri.h"

namespace ingot::jsonld {
namespace {

using enum Keyword;

constexpr KeywordSet kContextSettings(kBase, kDirection, kImport, kLanguage, kPropagate, kProtected,
                                      kVersion, kVocab);
constexpr KeywordSet kDefinitionKeys(kId, kReverse, kContainer, kContext, kDirection, kIndex,
                                     kLanguage, kNest, kPrefix, kProtected, kType);

bool IsIriOrBlank(std::string_view id) { return IsAbsoluteIri(id) || IsBlankId(id); }

bool HasInnerColon(std::string_view term) {
  return term.size() > 2 && term.substr(1, term.size() - 2).find(':') != std::string_view::npos;
}

bool ParseBoolean(const Json& json, std::string_view error_code, std::string_view term) {
  if (!json.is_boolean()) ThrowInvalid(error_code, term);
  return json.is_true();
}

KeywordSet ContainerOf(const Json& json, std::string_view term) {
  KeywordSet container;
  int kinds = 0;  // The number of keywords other than @set and @graph.
  for (const Json& item : AsArray(json)) {
    const Keyword keyword = item.is_string() ? KeywordOf(item.text) : kNotKeyword;
    kinds += keyword != kSet && keyword != kGraph;
    container.Add(keyword);
  }
  const KeywordSet allowed = container.Has(kList) ? KeywordSet(kList)
                             : container.Has(kGraph)
                                 ? KeywordSet(kGraph, kSet, kId, kIndex)
                                 : KeywordSet(kSet, kId, kIndex, kType, kLanguage);
  if (kinds > 1 || !container.AllIn(allowed)) ThrowInvalid("invalid container mapping", term);
  return container;
}

// A definition of @type may set only @container and @protected.
void ValidateTypeDefinition(const Json& value) {
  bool valid = value.is_object() && value.first != nullptr;
  for (const Json& member : Children(value)) {
    valid &= member.key == "@protected" || (member.key == "@container" && member.Is("@set"));
  }
  if (!valid) ThrowInvalid("keyword redefinition", "@type");
}

class TermDefiner {
 public:
  explicit TermDefiner(const DefineRequest& request) : request_(request) {}

  void DefineAll() {
    if (const auto all = request_.members.find("@protected"); all != request_.members.end()) {
      protects_ = ParseBoolean(*all->second, "invalid @protected value", {});
    }
    for (const auto& [term, value] : request_.members) {
      if (!kContextSettings.Has(KeywordOf(term))) Define(term);
    }
    // Scoped contexts are validated last, so that their recursion does not add to that of terms.
    for (const Json* scoped : scoped_contexts_) {
      try {
        request_.validate_scoped_context(*scoped);
      } catch (InvalidInputError& error) {
        const std::string_view start = "invalid scoped context: ";
        if (!error.fatal && !error.message.starts_with(start)) error.message.insert(0, start);
        throw;
      }
    }
  }

 private:
  // Does nothing if the local context does not define `term`.
  void Define(std::string_view term) {
    const auto member = request_.members.find(term);
    if (member == request_.members.end()) return;
    if (const auto [state, is_new] = done_.emplace(member->first, false); !is_new) {
      if (!state->second) ThrowInvalid("cyclic IRI mapping", term);
      return;
    }
    if (++depth_ > kMaxContextDepth) ThrowContextTooDeep();
    const Json& value = *member->second;
    if (term.empty()) ThrowInvalid("invalid term definition: the term is empty");
    if (term == "@type") {
      ValidateTypeDefinition(value);
    } else if (IsKeyword(term)) {
      ThrowInvalid("keyword redefinition", term);
    }
    if (term == "@type" || !LooksLikeKeyword(term)) Replace(term, value);
    done_[member->first] = true;
    --depth_;
    request_.after_each_term();
  }

  void Replace(std::string_view term, const Json& value) {
    const TermDefinitions::Entry* found = request_.terms.Find(term);
    const TermDefinitions::Entry old = found == nullptr ? TermDefinitions::Entry() : *found;
    if (found != nullptr) request_.terms.Set(term, {});

    TermDefinitions::Entry entry{Create(term, value), protects_};
    if (const Json* flag = value.Find("@protected")) {
      entry.is_protected = ParseBoolean(*flag, "invalid @protected value", term);
    }
    if (old.is_protected && !request_.overrides_protected) {
      if (!entry.definition || *entry.definition != *old.definition) {
        ThrowInvalid("protected term redefinition", term);
      }
      entry = old;
    }
    if (entry.definition) request_.terms.Set(term, std::move(entry));
  }

  // Returns null if the term must be ignored.
  std::shared_ptr<const TermDefinition> Create(std::string_view term, const Json& value) {
    if (!value.is_null() && !value.is_string() && !value.is_object()) {
      ThrowInvalid("invalid term definition", term);
    }
    for (const Json& member : Children(value)) {
      if (!kDefinitionKeys.Has(KeywordOf(member.key)))
        ThrowInvalid("invalid term definition", term);
    }
    const auto definition = std::make_shared<TermDefinition>();
    if (const Json* type = value.Find("@type")) SetType(*definition, term, *type);
    const Json* id = value.is_object() ? value.Find("@id") : &value;
    const Json* reverse = value.Find("@reverse");
    if (const Json* target = reverse != nullptr ? reverse : id;
        target != nullptr && LooksLikeKeyword(target->text) &&
        (target == reverse || !IsKeyword(target->text))) {
      return nullptr;
    }
    if (reverse != nullptr) {
      SetReverse(*definition, term, value, *reverse);
    } else if (id != nullptr && !id->Is(term)) {
      SetIri(*definition, term, *id, value.is_string());
    } else {
      definition->iri = ImpliedIri(term);
    }
    if (const Json* container = value.Find("@container"); container != nullptr && !reverse) {
      SetContainer(*definition, term, *container);
    }
    SetRemainingEntries(*definition, term, value);
    return definition;
  }

  // Returns an empty string for null.
  std::string Expand(std::string_view value) {
    if (!LooksLikeKeyword(value)) {
      Define(value);
      const size_t colon = value.find(':', 1);
      if (colon != std::string_view::npos && request_.context.Find(value) == nullptr &&
          !IsBlankId(value) && !value.substr(colon).starts_with("://")) {
        Define(value.substr(0, colon));
      }
    }
    return request_.context.Expand(value, ExpandMode::kToVocab).value_or("");
  }

  void SetType(TermDefinition& definition, std::string_view term, const Json& type) {
    if (type.is_string()) definition.type = Expand(type.text);
    if (!KeywordSet(kId, kJson, kNone, kVocab).Has(KeywordOf(definition.type)) &&
        !IsAbsoluteIri(definition.type)) {
      ThrowInvalid("invalid type mapping", term);
    }
  }

  void SetReverse(TermDefinition& definition, std::string_view term, const Json& value,
                  const Json& reverse) {
    if (value.Find("@id") != nullptr || value.Find("@nest") != nullptr) {
      ThrowInvalid("invalid reverse property", term);
    }
    if (reverse.is_string()) definition.iri = Expand(reverse.text);
    if (!IsIriOrBlank(definition.iri)) ThrowInvalid("invalid IRI mapping", term);
    definition.is_reverse = true;
    const Json* container = value.Find("@container");
    if (container == nullptr || container->is_null()) return;
    if (!container->Is("@set") && !container->Is("@index")) {
      ThrowInvalid("invalid reverse property", term);
    }
    definition.container.Add(KeywordOf(container->text));
  }

  void SetIri(TermDefinition& definition, std::string_view term, const Json& id, bool is_simple) {
    if (id.is_null()) return;
    if (id.is_string()) definition.iri = Expand(id.text);
    const std::string& iri = definition.iri;
    if (!IsKeyword(iri) && !IsIriOrBlank(iri)) ThrowInvalid("invalid IRI mapping", term);
    if (iri == "@context") ThrowInvalid("invalid keyword alias", term);
    if (HasInnerColon(term) || term.find('/') != std::string_view::npos) {
      done_.find(term)->second = true;
      if (Expand(term) != iri) ThrowInvalid("invalid IRI mapping", term);
    } else if (is_simple && term.find(':') == std::string_view::npos) {
      definition.is_prefix =
          IsBlankId(iri) || std::string_view(":/?#[]@").find(iri.back()) != std::string_view::npos;
    }
  }

  std::string ImpliedIri(std::string_view term) {
    if (const size_t colon = term.find(':', 1); colon != std::string_view::npos) {
      if (IsBlankId(term) || term.substr(colon).starts_with("://")) return std::string(term);
      Define(term.substr(0, colon));
      const TermDefinition* prefix = request_.context.Find(term.substr(0, colon));
      if (prefix == nullptr || prefix->iri.empty()) return std::string(term);
      return std::string(prefix->iri).append(term.substr(colon + 1));
    }
    if (term == "@type") return "@type";
    if (!request_.context.vocab)
      ThrowInvalid("invalid IRI mapping: the term has no IRI and @vocab is not set", term);
    return std::string(*request_.context.vocab).append(term);
  }

  static void SetContainer(TermDefinition& definition, std::string_view term,
                           const Json& container) {
    if (container.is_null()) return;
    definition.container = ContainerOf(container, term);
    if (!definition.container.Has(kType)) return;
    if (definition.type.empty()) definition.type = "@id";
    if (definition.type != "@id" && definition.type != "@vocab") {
      ThrowInvalid("invalid type mapping", term);
    }
  }

  void SetRemainingEntries(TermDefinition& definition, std::string_view term, const Json& value) {
    if (const Json* index = value.Find("@index")) {
      if (!definition.container.Has(kIndex) || !index->is_string() ||
          !IsAbsoluteIri(Expand(index->text))) {
        ThrowInvalid("invalid term definition", term);
      }
      definition.index = index->text;
    }
    if (const Json* scoped = value.Find("@context")) {
      scoped_contexts_.push_back(scoped);
      definition.context = {CanonicalJson(*scoped), std::string(request_.base_url)};
    }
    if (value.Find("@type") == nullptr) {
      if (const Json* language = value.Find("@language")) {
        definition.language = LanguageOf(*language, "invalid language mapping");
      }
      if (const Json* direction = value.Find("@direction")) {
        definition.direction = DirectionOf(*direction);
      }
    }
    if (const Json* nest = value.Find("@nest")) {
      if (!nest->is_string() || (IsKeyword(nest->text) && !nest->Is("@nest"))) {
        ThrowInvalid("invalid @nest value", term);
      }
      definition.nest = nest->text;
    }
    if (const Json* prefix = value.Find("@prefix")) {
      definition.is_prefix = ParseBoolean(*prefix, "invalid @prefix value", term);
      if (term.find_first_of(":/") != std::string_view::npos ||
          (definition.is_prefix && IsKeyword(definition.iri))) {
        ThrowInvalid("invalid term definition", term);
      }
    }
  }

  const DefineRequest& request_;
  bool protects_ = false;
  std::map<std::string_view, bool> done_;  // False while a term is being defined.
  size_t depth_ = 0;
  std::vector<const Json*> scoped_contexts_;
};

}  // namespace

void ThrowContextTooDeep() {
  throw InvalidInputError::Fatal(
      "nesting too deep",
      fmt::format("the nesting of contexts or term definitions exceeds the limit of {} levels",
                  kMaxContextDepth));
}

void DefineTerms(const DefineRequest& request) { TermDefiner(request).DefineAll(); }

std::string LanguageOf(const Json& json, std::string_view error_code) {
  if (!json.is_null() && !json.is_string()) ThrowInvalid(error_code, JsonExcerpt(json));
  return std::string(json.is_null() ? "" : json.text);
}

std::string DirectionOf(const Json& json) {
  if (!json.is_null() && !json.Is("ltr") && !json.Is("rtl")) {
    ThrowInvalid("invalid base direction", json.text);
  }
  return std::string(json.is_null() ? "" : json.text);
}

}  // namespace ingot::jsonld
