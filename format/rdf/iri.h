#pragma once

// IRIs as text, without angle brackets.

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace ingot {

// Whether N-Quads has no way to write this byte in an IRI: controls, the space and <>"{}|^`\.
constexpr bool IsForbiddenInIri(char c) {
  return static_cast<uint8_t>(c) <= ' ' || c == '<' || c == '>' || c == '"' || c == '{' ||
         c == '}' || c == '|' || c == '^' || c == '`' || c == '\\';
}

// The place of the first forbidden byte, or npos.
size_t FindForbiddenInIri(std::string_view iri);
// "%20" for a space.
void AppendPercentEncoded(std::string& out, char byte);
// `iri` with each forbidden byte percent-encoded, which is how --lenient mends it.
std::string EncodeForbiddenInIri(std::string_view iri);
// The key of that mending in Batch::mended.
inline constexpr char kMendedIriCharacter[] = "forbidden character in an IRI";

// Whether it starts with a scheme.
bool IsAbsoluteIri(std::string_view iri);

// Resolves as in RFC 3986, section 5.2, except that an absolute `reference` stays exactly as it
// is, as RDF requires. Requires: `base` or `reference` is absolute, and neither is part of `out`.
void AppendResolvedIri(std::string& out, std::string_view base, std::string_view reference);
std::string ResolveIri(std::string_view base, std::string_view reference);

// Resolves many references against one base, most of them by putting a fixed text in front.
class IriResolver {
 public:
  // Requires: `base` is absolute.
  explicit IriResolver(std::string_view base);

  // ResolveIri is the two parts together. They live as long as `reference`, and until the next
  // call. Requires: `reference` is relative.
  std::pair<std::string_view, std::string_view> Resolve(std::string_view reference);

 private:
  std::string document_;   // The base without its fragment.
  std::string directory_;  // What comes before a file's name.
  std::string other_;
};

// "file:///data/a%20b.ttl". Requires: `path` starts at the root. It may hold any bytes.
std::string FileIri(std::string_view path);

// The five parts of RFC 3986, each with its delimiter, so that together they are the whole.
struct IriParts {
  std::string_view scheme;     // "http:"
  std::string_view authority;  // "//example.org"
  std::string_view path;       // "/a/b"
  std::string_view query;      // "?q"
  std::string_view fragment;   // "#f"
};
IriParts SplitIri(std::string_view iri);

}  // namespace ingot
