#pragma once

// Derives an input's syntax, its IRI and whether to read it from its file name.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "format/rdf/syntax.h"

namespace ingot {

// Returns the syntax that the extension indicates, ignoring compression suffixes.
std::optional<Syntax> SyntaxOfName(std::string_view path);

// Returns whether the name has the suffix of a compressed file or an archive.
bool IsContainerName(std::string_view path);

// What to do with a file that is found in a directory or an archive.
enum class NameClass : uint8_t {
  kRead,
  kIgnore,
  kCheckContent,  // The extension is missing, numeric or .xml, so the file may or may not be RDF.
};
// `path` is relative to the directory or archive.
NameClass ClassifyName(std::string_view path);

// Returns whether the file or any directory in `path` is hidden.
bool IsHiddenName(std::string_view path);

// These functions return an empty IRI for standard input, unnamed pipes and their members.
std::string InputIri(const std::string& path);
std::string MemberIri(const std::string& archive_iri, std::string_view member_path);

}  // namespace ingot
