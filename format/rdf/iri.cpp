#include "format/rdf/iri.h"

#include <algorithm>

#include "format/rdf/characters.h"

namespace ingot {
namespace {

// Returns the length of the scheme including its colon, or 0 if there is no scheme.
size_t SchemeSize(std::string_view iri) {
  if (iri.empty() || !IsAsciiLetter(iri[0])) return 0;
  for (size_t at = 1; at < iri.size(); ++at) {
    const char c = iri[at];
    if (c == ':') return at + 1;
    if (!IsAsciiAlphanumeric(c) && c != '+' && c != '-' && c != '.') break;
  }
  return 0;
}

std::string_view ConsumeFront(std::string_view& text, size_t size) {
  const std::string_view front = text.substr(0, size);
  text.remove_prefix(front.size());
  return front;
}

// Applies RFC 3986, section 5.2.4, in place to the path `text.substr(start)`.
void RemoveDotSegments(std::string& text, size_t start) {
  std::string_view input = std::string_view(text).substr(start);
  if (!input.starts_with('.') && input.find("/.") == std::string_view::npos) return;
  size_t end = start;
  const auto drop_segment = [&] {
    while (end > start && text[--end] != '/') {
    }
  };
  while (!input.empty()) {
    if (input.starts_with("../")) {
      input.remove_prefix(3);
    } else if (input.starts_with("./") || input.starts_with("/./")) {
      input.remove_prefix(2);
    } else if (input.starts_with("/../")) {
      input.remove_prefix(3);
      drop_segment();
    } else if (input == "/." || input == "/..") {
      if (input.size() == 3) drop_segment();
      input = "/";
    } else if (input == "." || input == "..") {
      break;
    } else {
      for (const char c : ConsumeFront(input, input.find('/', 1))) text[end++] = c;
    }
  }
  text.resize(end);
}

}  // namespace

size_t FindForbiddenInIri(std::string_view iri) {
  const auto found = std::ranges::find_if(iri, [](char c) { return IsForbiddenInIri(c); });
  return found == iri.end() ? std::string_view::npos : found - iri.begin();
}

void AppendPercentEncoded(std::string& out, char byte) {
  constexpr char kDigits[] = "0123456789ABCDEF";
  out += {'%', kDigits[static_cast<uint8_t>(byte) >> 4], kDigits[byte & 15]};
}

std::string EncodeForbiddenInIri(std::string_view iri) {
  std::string result;
  for (const char c : iri) {
    if (IsForbiddenInIri(c)) {
      AppendPercentEncoded(result, c);
    } else {
      result += c;
    }
  }
  return result;
}

bool IsAbsoluteIri(std::string_view iri) { return SchemeSize(iri) > 0; }

IriParts SplitIri(std::string_view iri) {
  IriParts parts;
  parts.scheme = ConsumeFront(iri, SchemeSize(iri));
  std::string_view rest = ConsumeFront(iri, iri.find('#'));
  parts.fragment = iri;
  parts.path = ConsumeFront(rest, rest.find('?'));
  parts.query = rest;
  if (parts.path.starts_with("//")) {
    parts.authority = ConsumeFront(parts.path, parts.path.find('/', 2));
  }
  return parts;
}

void AppendResolvedIri(std::string& out, std::string_view base, std::string_view reference) {
  if (IsAbsoluteIri(reference)) {
    out += reference;
    return;
  }
  const IriParts from = SplitIri(base);
  const IriParts to = SplitIri(reference);
  out.append(from.scheme).append(to.authority.empty() ? from.authority : to.authority);
  if (to.authority.empty() && to.path.empty()) {
    out.append(from.path).append(to.query.empty() ? from.query : to.query).append(to.fragment);
    return;
  }
  const size_t path_start = out.size();
  if (to.authority.empty() && !to.path.starts_with('/')) {
    const bool at_root = !from.authority.empty() && from.path.empty();
    out += at_root ? "/" : from.path.substr(0, from.path.rfind('/') + 1);
  }
  out += to.path;
  RemoveDotSegments(out, path_start);
  out.append(to.query).append(to.fragment);
}

std::string ResolveIri(std::string_view base, std::string_view reference) {
  std::string result;
  AppendResolvedIri(result, base, reference);
  return result;
}

IriResolver::IriResolver(std::string_view base)
    : document_(ResolveIri(base, "")), directory_(ResolveIri(base, "x")) {
  directory_.pop_back();
}

std::pair<std::string_view, std::string_view> IriResolver::Resolve(std::string_view reference) {
  if (reference.empty() || reference[0] == '#') return {document_, reference};
  const char first = reference[0];
  if (first != '/' && first != '?' && first != '.' &&
      reference.find("/.") == std::string_view::npos) {
    return {directory_, reference};
  }
  buffer_.clear();
  AppendResolvedIri(buffer_, document_, reference);
  return {buffer_, {}};
}

std::string FileIri(std::string_view path) {
  std::string iri = "file://";
  for (const char c : path) {
    if (IsAsciiAlphanumeric(c) || std::string_view("/-._~").find(c) != std::string_view::npos) {
      iri += c;
    } else {
      AppendPercentEncoded(iri, c);
    }
  }
  return iri;
}

}  // namespace ingot
