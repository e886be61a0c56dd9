#pragma once

// Splits, resolves and percent-encodes IRIs. The IRIs here have no angle brackets.

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace ingot {

// True for the bytes that N-Quads does not allow in an IRI: controls, the space and <>"{}|^`\.
constexpr bool IsForbiddenInIri(char c) {
  return static_cast<uint8_t>(c) <= ' ' || c == '<' || c == '>' || c == '"' || c == '{' ||
         c == '}' || c == '|' || c == '^' || c == '`' || c == '\\';
}

// Returns the offset of the first forbidden byte, or npos.
size_t FindForbiddenInIri(std::string_view iri);
// Appends "%20" for a space, for example.
void AppendPercentEncoded(std::string& out, char byte);
// Percent-encodes each forbidden byte, which is how --lenient fixes an IRI.
std::string EncodeForbiddenInIri(std::string_view iri);
// The key under which the report counts that fix.
inline constexpr char kFixedIriCharacter[] = "forbidden character in an IRI";

// Whether `iri` starts with a scheme.
bool IsAbsoluteIri(std::string_view iri);

// Both functions follow RFC 3986, section 5.2, except that an absolute `reference` is not
// normalized, as RDF requires.
// Requires: `base` or `reference` is absolute, and neither points into `out`.
void AppendResolvedIri(std::string& out, std::string_view base, std::string_view reference);
std::string ResolveIri(std::string_view base, std::string_view reference);

// Resolves many references against one base. Most of them need only a precomputed prefix.
class IriResolver {
 public:
  // Requires: `base` is absolute.
  explicit IriResolver(std::string_view base);

  // Returns two strings whose concatenation equals the result of ResolveIri. They are valid until
  // the next call, and no longer than `reference`. Requires: `reference` is relative.
  std::pair<std::string_view, std::string_view> Resolve(std::string_view reference);

 private:
  std::string document_;   // The base without its fragment.
  std::string directory_;  // The base up to the last segment of its path.
  std::string buffer_;     // Holds the result of the slow path.
};

// Returns an IRI such as "file:///data/a%20b.ttl".
// Requires: `path` is absolute. It may contain any bytes.
std::string FileIri(std::string_view path);

// The five components of RFC 3986. Each includes its delimiter, so they concatenate to the IRI.
struct IriParts {
  std::string_view scheme;     // "http:"
  std::string_view authority;  // "//example.org"
  std::string_view path;       // "/a/b"
  std::string_view query;      // "?q"
  std::string_view fragment;   // "#f"
};
IriParts SplitIri(std::string_view iri);

}  // namespace ingot
