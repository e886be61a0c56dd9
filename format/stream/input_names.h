#pragma once

// What the name of a file says about it.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "format/rdf/syntax.h"

namespace ingot {

// Looks past compression suffixes.
std::optional<Syntax> SyntaxOfName(std::string_view path);

// Whether the name promises compression or an archive.
bool IsPackedName(std::string_view path);

// For a file that is found in a directory or an archive.
enum class NameVerdict : uint8_t {
  kRead,
  kPassOver,
  kAskContent,  // It has no extension, as both README and part-00001 have, or it is some .xml.
};
// `path` starts at that directory or archive.
NameVerdict JudgeName(std::string_view path);

// Whether the file or one of the folders on `path` is hidden.
bool IsHiddenName(std::string_view path);

// Empty for standard input and pipes without a name.
std::string InputIri(const std::string& path);
std::string MemberIri(const std::string& archive_iri, std::string_view member_path);

}  // namespace ingot
