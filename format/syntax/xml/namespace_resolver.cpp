#include "format/syntax/xml/namespace_resolver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "format/rdf/iri.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/common/diagnostic.h"
#include "format/syntax/common/quote.h"

namespace ingot::xml {
namespace {

constexpr size_t kMaxCachedBytes = kMiB;
constexpr size_t kEntryBytes = 200;

[[noreturn]] void ThrowIllFormed(std::string message) {
  throw InvalidInputError::Fatal("ill-formed XML", std::move(message));
}

NamespaceKind ClassifyNamespace(std::string_view iri) {
  if (iri.empty()) return NamespaceKind::kNone;
  if (iri == rdf::kNamespace) return NamespaceKind::kRdf;
  if (iri == kXmlNamespace) return NamespaceKind::kXml;
  if (iri == kItsNamespace) return NamespaceKind::kIts;
  return iri == kTriXNamespace ? NamespaceKind::kTriX : NamespaceKind::kOther;
}

bool IsDeclaration(const char* name) {
  return name[0] == 'x' && std::strncmp(name, "xmlns", 5) == 0 &&
         (name[5] == '\0' || name[5] == ':');
}

}  // namespace

NamespaceResolver::NamespaceResolver(DocumentMemory& memory) : memory_(memory) {
  bindings_["xml"] = kXmlNamespace;
}

const XmlTag& NamespaceResolver::Open(const char* name, const char** attributes) {
  ++depth_;
  if (cached_bytes_ > kMaxCachedBytes) {
    elements_.clear();
    attributes_.clear();
    cached_bytes_ = 0;
  }
  tag_.attributes.clear();
  tag_.declarations.clear();
  for (const char** at = attributes; *at != nullptr; at += 2) {
    if (IsDeclaration(at[0])) Bind(at[0] + (at[0][5] == ':' ? 6 : 5), at[1]);
  }
  tag_.name = &Resolve(name, true);
  for (const char** at = attributes; *at != nullptr; at += 2) {
    if (!IsDeclaration(at[0])) tag_.attributes.push_back({&Resolve(at[0], false), at[1]});
  }
  if (tag_.attributes.size() > 1) RequireDistinctAttributes();
  return tag_;
}

void NamespaceResolver::Close() {
  for (; !shadowed_.empty() && shadowed_.back().depth == depth_; shadowed_.pop_back()) {
    const Shadowed& last = shadowed_.back();
    bound_bytes_ -= sizeof(Shadowed) + last.binding->size();
    last.binding->assign(shadowed_text_, last.start);
    if (last.binding->capacity() > kKiB) last.binding->shrink_to_fit();
    shadowed_text_.resize(last.start);
    ++changes_;
  }
  --depth_;
}

void NamespaceResolver::Bind(std::string_view prefix, std::string_view iri) {
  if (prefix == "xmlns" || (prefix == "xml") != (iri == kXmlNamespace)) {
    ThrowIllFormed(fmt::format("the prefix {} cannot be bound to {}", Quoted(prefix), Quoted(iri)));
  }
  auto found = bindings_.find(prefix);
  if (found == bindings_.end()) {
    found = bindings_.emplace(prefix, "").first;
    bound_bytes_ += kEntryBytes + prefix.size();
  }
  shadowed_.push_back({depth_, &found->second, shadowed_text_.size()});
  shadowed_text_ += found->second;
  found->second = iri;
  bound_bytes_ += sizeof(Shadowed) + iri.size();
  tag_.declarations.emplace_back(prefix, iri);
  ++changes_;
  longest_namespace_ = std::max(longest_namespace_, iri.size());
  ReserveMemory();
}

// The factors allow for containers that grow by doubling, and for the tables of an XmlLiteral.
void NamespaceResolver::ReserveMemory() {
  memory_.Reserve(MemoryUse::kXmlNames, cached_bytes_ + cached_bytes_ / 2);
  memory_.Reserve(MemoryUse::kXmlNamespaces, 2 * bound_bytes_);
}

const XmlName& NamespaceResolver::Resolve(std::string_view qname, bool is_element) {
  StringMap<Entry>& entries = is_element ? elements_ : attributes_;
  const auto found = entries.find(qname);
  Entry& entry = found != entries.end() ? found->second : Insert(qname, is_element);
  if (entry.checked_at != changes_) {
    if (entry.checked_at == 0 || entry.name.namespace_iri != *entry.bound) Refresh(entry);
    entry.checked_at = changes_;
  }
  return entry.name;
}

NamespaceResolver::Entry& NamespaceResolver::Insert(std::string_view qname, bool is_element) {
  auto& [key, entry] = *(is_element ? elements_ : attributes_).emplace(qname, Entry()).first;
  XmlName& name = entry.name;
  name.qname = name.local = key;
  if (const size_t colon = qname.find(':'); colon != std::string_view::npos) {
    name.prefix = name.qname.substr(0, colon);
    name.local = name.qname.substr(colon + 1);
    if (name.prefix.empty() || !IsNcName(name.local)) {
      ThrowIllFormed(fmt::format("{} is not a valid qualified name", Quoted(qname)));
    }
  }
  entry.bound =
      is_element || !name.prefix.empty() ? &bindings_[std::string(name.prefix)] : &no_namespace_;
  cached_bytes_ += kEntryBytes + qname.size();
  return entry;
}

void NamespaceResolver::Refresh(Entry& entry) {
  XmlName& name = entry.name;
  if (entry.bound->empty() && !name.prefix.empty()) {
    ThrowIllFormed(fmt::format("the prefix {} is not declared", Quoted(name.prefix)));
  }
  name.term.assign("<").append(*entry.bound).append(name.local).append(">");
  name.namespace_iri = std::string_view(name.term).substr(1, entry.bound->size());
  name.is_valid_iri = IsAbsoluteIri(name.namespace_iri) &&
                      FindForbiddenInIri(name.namespace_iri) == std::string_view::npos;
  name.namespace_kind = ClassifyNamespace(name.namespace_iri);
  name.rdf = name.namespace_kind == NamespaceKind::kRdf ? RdfNameOf(name.local) : RdfName::kOther;
  cached_bytes_ += name.term.size();
  // Only a tag with many names in a very long namespace can reach this limit.
  if (cached_bytes_ > 16 * kMaxCachedBytes) {
    throw InvalidInputError::Fatal("too large",
                                   "the expanded names of one tag exceed the limit of 15 MB");
  }
  ReserveMemory();
}

// Expat compares only qualified names, but two prefixes may be bound to the same namespace.
void NamespaceResolver::RequireDistinctAttributes() {
  sorted_.clear();
  for (const XmlAttribute& attribute : tag_.attributes) sorted_.push_back(attribute.name);
  const auto key = [](const XmlName* name) { return std::pair(name->local, name->namespace_iri); };
  std::ranges::sort(sorted_, {}, key);
  if (const auto twice = std::ranges::adjacent_find(sorted_, {}, key); twice != sorted_.end()) {
    ThrowIllFormed(fmt::format("duplicate attribute {}", Shortened((*twice)->term)));
  }
}

}  // namespace ingot::xml
