#pragma once

// The checks that --verify applies to each term.

#include <optional>
#include <string>
#include <string_view>

namespace ingot {

// The reason why --verify rejects a term.
struct TermViolation {
  std::string kind;  // The report's key: "ill-typed literal", "bad language tag" or "bad IRI".
  std::string message;
};

// Checks what the RDF grammars do not: IRIs must conform to RFC 3987, language tags to BCP 47, and
// XSD literals to the lexical space of their datatype. Terms inside triple terms are checked too.
std::optional<TermViolation> VerifyTerm(std::string_view term);

}  // namespace ingot
