#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ingot {

// Why --verify refuses a term. The fields are those of a Problem.
struct TermFault {
  std::string kind;  // "ill-typed literal", "bad language tag" or "bad IRI".
  std::string message;
};

// Checks what the grammars leave open: that an IRI follows RFC 3987, a language tag BCP 47, and
// a literal of an XSD datatype that datatype's lexical space. Looks inside triple terms.
std::optional<TermFault> VerifyTerm(std::string_view term);

}  // namespace ingot
