#pragma once

// Well-known IRIs as terms, that is, with angle brackets. The namespace IRIs have no brackets.

#include <string_view>

namespace ingot {

namespace rdf {
inline constexpr std::string_view kNamespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
inline constexpr std::string_view kType = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
inline constexpr std::string_view kFirst = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#first>";
inline constexpr std::string_view kRest = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#rest>";
inline constexpr std::string_view kNil = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#nil>";
inline constexpr std::string_view kReifies = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies>";
inline constexpr std::string_view kStatement =
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#Statement>";
inline constexpr std::string_view kSubject = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#subject>";
inline constexpr std::string_view kPredicate =
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#predicate>";
inline constexpr std::string_view kObject = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#object>";
inline constexpr std::string_view kValue = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#value>";
inline constexpr std::string_view kLangString =
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>";
inline constexpr std::string_view kDirLangString =
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString>";
inline constexpr std::string_view kXmlLiteral =
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>";
inline constexpr std::string_view kJson = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON>";
}  // namespace rdf

namespace xsd {
inline constexpr std::string_view kNamespace = "http://www.w3.org/2001/XMLSchema#";
inline constexpr std::string_view kString = "<http://www.w3.org/2001/XMLSchema#string>";
inline constexpr std::string_view kBoolean = "<http://www.w3.org/2001/XMLSchema#boolean>";
inline constexpr std::string_view kInteger = "<http://www.w3.org/2001/XMLSchema#integer>";
inline constexpr std::string_view kDecimal = "<http://www.w3.org/2001/XMLSchema#decimal>";
inline constexpr std::string_view kDouble = "<http://www.w3.org/2001/XMLSchema#double>";
inline constexpr std::string_view kFloat = "<http://www.w3.org/2001/XMLSchema#float>";
inline constexpr std::string_view kDate = "<http://www.w3.org/2001/XMLSchema#date>";
inline constexpr std::string_view kDateTime = "<http://www.w3.org/2001/XMLSchema#dateTime>";

// Returns the local name of an IRI term in this namespace, such as "date". The result is empty for
// any other IRI term, and for an empty `term`.
constexpr std::string_view LocalName(std::string_view term) {
  constexpr size_t kStart = kNamespace.size() + 1;
  if (term.size() <= kStart || !term.substr(1).starts_with(kNamespace)) return {};
  return term.substr(kStart, term.size() - kStart - 1);
}
}  // namespace xsd

namespace owl {
inline constexpr std::string_view kNamespace = "http://www.w3.org/2002/07/owl#";
inline constexpr std::string_view kSameAs = "<http://www.w3.org/2002/07/owl#sameAs>";
}  // namespace owl

}  // namespace ingot
