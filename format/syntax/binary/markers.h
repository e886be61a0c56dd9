#pragma once

// RDF4J's BinaryRDF is kMagic, a 4-byte big-endian version, and records up to Record::kEnd.
// In version 1 a number has 4 bytes, and a string is its count of code units, then UTF-16BE.
// In version 2 a number is a varint, a string is its count of bytes, then those bytes, and the
// first string, right after the version, names their encoding.

#include <string_view>

namespace ingot::brf {

inline constexpr std::string_view kMagic = "BRDF";

enum class Record : char {
  kNamespace = 0,    // Two strings.
  kStatement = 1,    // Four values.
  kComment = 2,      // A string.
  kDeclaration = 3,  // A number, and the value that it stands for from now on.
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
