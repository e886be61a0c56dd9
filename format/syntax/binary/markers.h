#pragma once

// The constants of RDF4J's BinaryRDF format. A file consists of kMagic, a 4-byte big-endian
// version, and records up to Record::kEnd.
//
// In version 1, a number has 4 bytes, and a string is a count of code units followed by UTF-16BE.
// In version 2, a number is a varint, and a string is a count of bytes followed by those bytes. The
// first string, directly after the version, names the encoding of the strings.

#include <string_view>

namespace ingot::brf {

inline constexpr std::string_view kMagic = "BRDF";

enum class Record : char {
  kNamespace = 0,    // Two strings.
  kStatement = 1,    // Four values.
  kComment = 2,      // A string.
  kDeclaration = 3,  // A number, and the value that it refers to from now on.
  kEnd = 127,
};

enum class Value : char {
  kNone = 0,  // The default graph.
  kIri = 1,
  kBlankNode = 2,
  kPlainLiteral = 3,
  kLanguageLiteral = 4,  // Two strings.
  kTypedLiteral = 5,     // Two strings.
  kReference = 6,        // A declared number.
  kTriple = 7,           // Three values.
};

}  // namespace ingot::brf
