#include "tools/analysis/output/term_names.h"

#include <algorithm>
#include <set>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/write/prefix_names.h"
#include "tools/analysis/scan/sorted_vector.h"

namespace ingot::analysis {
namespace {

constexpr size_t kMaxGeneratedPrefixes = 40;

// Accepts less than the grammars do, so that every Turtle, SPARQL and ShEx parser reads the name.
bool IsSimpleName(std::string_view name) {
  return !name.empty() && name[0] != '-' && std::ranges::all_of(name, [](char c) {
    return IsAsciiAlphanumeric(c) || c == '_' || c == '-';
  });
}

bool IsSimplePrefix(const Prefix& prefix) {
  const std::string& name = prefix.name;
  if (name.starts_with("true") || name.starts_with("false")) return false;
  return name.empty() || (IsSimpleName(name) && IsAsciiLetter(name[0]));
}

bool IsIri(std::string_view term) { return KindOf(term) == TermKind::kIri && term[0] == '<'; }

std::string_view LocalName(std::string_view term) {
  if (!IsIri(term)) return term;
  const std::string_view iri = IriOf(term);
  const std::string_view local = iri.substr(iri.find_last_of("#/:") + 1);
  return local.empty() ? iri : local;
}

void GeneratePrefixes(const std::vector<std::string_view>& terms, std::vector<Prefix>& prefixes) {
  const PrefixTable declared(prefixes, IsSimplePrefix);
  std::map<std::string_view, size_t> uses;
  for (const std::string_view term : terms) {
    const std::string_view local = LocalName(term);
    if (!IsIri(term) || !IsSimpleName(local) || declared.Find(IriOf(term), IsSimpleName)) continue;
    ++uses[IriOf(term).substr(0, IriOf(term).size() - local.size())];
  }
  std::vector<std::pair<std::string_view, size_t>> most_frequent(uses.begin(), uses.end());
  std::ranges::stable_sort(most_frequent, std::greater(),
                           [](const auto& use) { return use.second; });
  most_frequent.resize(std::min(most_frequent.size(), kMaxGeneratedPrefixes));
  std::set<std::string> taken;
  for (const Prefix& prefix : prefixes) taken.insert(prefix.name);
  for (const auto& [iri, count] : most_frequent) {
    prefixes.push_back({NewPrefixName(iri, taken), std::string(iri)});
    taken.insert(prefixes.back().name);
  }
}

std::vector<Prefix> ChoosePrefixes(const std::vector<Prefix>& fixed,
                                   const std::map<std::string, std::string>& image_prefixes,
                                   const std::vector<std::string_view>& terms) {
  std::vector<Prefix> all = fixed;
  for (const auto& [name, iri] : image_prefixes) all.push_back({name, iri});
  for (const auto& [name, iri] : CustomaryPrefixes())
    all.push_back({std::string(name), std::string(iri)});
  GeneratePrefixes(terms, all);
  const PrefixTable namespaces(all, IsSimplePrefix);
  std::set<const Prefix*> found;
  for (const std::string_view term : terms) {
    if (IsIri(term)) found.insert(namespaces.Find(IriOf(term), IsSimpleName));
  }
  std::vector<Prefix> used = fixed;
  for (const Prefix& prefix : namespaces.declared()) {
    if (found.contains(&prefix) && std::ranges::count(fixed, prefix) == 0) used.push_back(prefix);
  }
  return used;
}

}  // namespace

std::string_view WithoutBrackets(std::string_view term) { return IsIri(term) ? IriOf(term) : term; }

TermNames::TermNames(const std::vector<Prefix>& fixed,
                     const std::map<std::string, std::string>& image_prefixes,
                     std::vector<std::string_view> terms)
    : used_(ChoosePrefixes(fixed, image_prefixes, terms)), namespaces_(used_, IsSimplePrefix) {
  SortDistinct(terms);
  for (std::string_view& term : terms) term = LocalName(term);
  std::ranges::sort(terms);
  for (size_t i = 1; i < terms.size(); ++i) {
    if (terms[i] == terms[i - 1]) ambiguous_.push_back(terms[i]);
  }
}

std::string TermNames::Serialize(std::string_view term) const {
  const Prefix* prefix = IsIri(term) ? namespaces_.Find(IriOf(term), IsSimpleName) : nullptr;
  if (prefix == nullptr) return std::string(term);
  return (prefix->name + ":").append(IriOf(term).substr(prefix->iri.size()));
}

std::string TermNames::Label(std::string_view term) const {
  const std::string_view local = LocalName(term);
  return Contains(ambiguous_, local) ? Serialize(term) : std::string(local);
}

std::vector<Prefix> WellKnownPrefixes(const std::vector<std::string_view>& names) {
  std::vector<Prefix> prefixes;
  for (const auto& [name, iri] : CustomaryPrefixes()) {
    if (std::ranges::count(names, name) > 0)
      prefixes.push_back({std::string(name), std::string(iri)});
  }
  return prefixes;
}

}  // namespace ingot::analysis
