#pragma once

// The RDF Schema terms that the analyses interpret.

#include <string_view>

namespace ingot::analysis::rdfs {

inline constexpr std::string_view kSubClassOf = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";
inline constexpr std::string_view kSubPropertyOf =
    "<http://www.w3.org/2000/01/rdf-schema#subPropertyOf>";
inline constexpr std::string_view kDomain = "<http://www.w3.org/2000/01/rdf-schema#domain>";
inline constexpr std::string_view kRange = "<http://www.w3.org/2000/01/rdf-schema#range>";
inline constexpr std::string_view kResource = "<http://www.w3.org/2000/01/rdf-schema#Resource>";
inline constexpr std::string_view kProposition =
    "<http://www.w3.org/2000/01/rdf-schema#Proposition>";

}  // namespace ingot::analysis::rdfs
