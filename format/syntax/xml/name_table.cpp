#include "format/syntax/xml/name_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/collector.h"
#include "format/syntax/quote.h"

namespace ingot {
namespace {

constexpr size_t kMaxCachedBytes = kMiB;
constexpr size_t kEntryBytes = 200;

[[noreturn]] void ThrowIllFormed(std::string message) {
  throw BadInput{.kind = "ill-formed XML", .message = std::move(message), .fatal = true};
}

XmlName::Space SpaceOf(std::string_view iri) {
  using Space = XmlName::Space;
  if (iri.empty()) return Space::kNone;
  if (iri == rdf::kNamespace) return Space::kRdf;
  if (iri == kXmlNamespace) return Space::kXml;
  if (iri == kItsNamespace) return Space::kIts;
  return iri == kTriXNamespace ? Space::kTriX : Space::kOther;
}

bool IsDeclaration(const char* name) {
  return name[0] == 'x' && std::strncmp(name, "xmlns", 5) == 0 &&
         (name[5] == '\0' || name[5] == ':');
}

}  // namespace

NameTable::NameTable(DocumentMemory& memory) : memory_(memory) { bindings_["xml"] = kXmlNamespace; }

const XmlTag& NameTable::Open(const char* name, const char** attributes) {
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

void NameTable::Close() {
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

void NameTable::Bind(std::string_view prefix, std::string_view iri) {
  if (prefix == "xmlns" || (prefix == "xml") != (iri == kXmlNamespace)) {
    ThrowIllFormed(fmt::format("the prefix {} can't stand for {}", Quoted(prefix), Quoted(iri)));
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
  CountMemory();
}

// The factors allow for containers that grow by doubling, and for the tables of an XmlLiteral.
void NameTable::CountMemory() {
  memory_.Reserve(Held::kXmlNames, cached_bytes_ + cached_bytes_ / 2);
  memory_.Reserve(Held::kXmlNamespaces, 2 * bound_bytes_);
}

const XmlName& NameTable::Resolve(std::string_view written, bool is_element) {
  TextMap<Entry>& entries = is_element ? elements_ : attributes_;
  const auto found = entries.find(written);
  Entry& entry = found != entries.end() ? found->second : Insert(written, is_element);
  if (entry.checked_at != changes_) {
    if (entry.checked_at == 0 || entry.name.space_iri != *entry.bound) Refresh(entry);
    entry.checked_at = changes_;
  }
  return entry.name;
}

NameTable::Entry& NameTable::Insert(std::string_view written, bool is_element) {
  auto& [key, entry] = *(is_element ? elements_ : attributes_).emplace(written, Entry()).first;
  XmlName& name = entry.name;
  name.written = name.local = key;
  if (const size_t colon = written.find(':'); colon != std::string_view::npos) {
    name.prefix = name.written.substr(0, colon);
    name.local = name.written.substr(colon + 1);
    if (name.prefix.empty() || !IsNcName(name.local)) {
      ThrowIllFormed(fmt::format("{} is no prefix and name", Quoted(written)));
    }
  }
  entry.bound =
      is_element || !name.prefix.empty() ? &bindings_[std::string(name.prefix)] : &no_namespace_;
  cached_bytes_ += kEntryBytes + written.size();
  return entry;
}

void NameTable::Refresh(Entry& entry) {
  XmlName& name = entry.name;
  if (entry.bound->empty() && !name.prefix.empty()) {
    ThrowIllFormed(fmt::format("the prefix {} is not declared", Quoted(name.prefix)));
  }
  name.term.assign("<").append(*entry.bound).append(name.local).append(">");
  name.space_iri = std::string_view(name.term).substr(1, entry.bound->size());
  name.is_valid_iri =
      IsAbsoluteIri(name.space_iri) && FindForbiddenInIri(name.space_iri) == std::string_view::npos;
  name.space = SpaceOf(name.space_iri);
  name.rdf = name.space == XmlName::Space::kRdf ? RdfNameOf(name.local) : RdfName::kOther;
  cached_bytes_ += name.term.size();
  // Many names of one tag in one very long namespace.
  if (cached_bytes_ > 16 * kMaxCachedBytes) {
    throw BadInput{
        .kind = "too large", .message = "the names of a tag take over 15 MB", .fatal = true};
  }
  CountMemory();
}

// Expat compares them as they are written, but two prefixes may stand for one namespace.
void NameTable::RequireDistinctAttributes() {
  sorted_.clear();
  for (const XmlAttribute& attribute : tag_.attributes) sorted_.push_back(attribute.name);
  const auto key = [](const XmlName* name) { return std::pair(name->local, name->space_iri); };
  std::ranges::sort(sorted_, {}, key);
  if (const auto twice = std::ranges::adjacent_find(sorted_, {}, key); twice != sorted_.end()) {
    ThrowIllFormed(fmt::format("the attribute {} is given twice", Shortened((*twice)->term)));
  }
}

}  // namespace ingot
