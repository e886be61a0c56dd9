#include "format/syntax/write/prefix_names.h"

#include <algorithm>
#include <vector>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/write/writers.h"

namespace ingot {
namespace {

constexpr size_t kMaxWordLetters = 12;

constexpr CustomaryPrefix kCustomaryPrefixes[] = {
    {"rdf", rdf::kNamespace},
    {"rdfs", "http://www.w3.org/2000/01/rdf-schema#"},
    {"xsd", xsd::kNamespace},
    {"owl", owl::kNamespace},
    {"as", "https://www.w3.org/ns/activitystreams#"},
    {"bf", "http://id.loc.gov/ontologies/bibframe/"},
    {"bibo", "http://purl.org/ontology/bibo/"},
    {"cc", "http://creativecommons.org/ns#"},
    {"crm", "http://www.cidoc-crm.org/cidoc-crm/"},
    {"csvw", "http://www.w3.org/ns/csvw#"},
    {"dbo", "http://dbpedia.org/ontology/"},
    {"dbp", "http://dbpedia.org/property/"},
    {"dbr", "http://dbpedia.org/resource/"},
    {"dc", "http://purl.org/dc/elements/1.1/"},
    {"dc11", "http://purl.org/dc/elements/1.1/"},
    {"dcat", "http://www.w3.org/ns/dcat#"},
    {"dct", "http://purl.org/dc/terms/"},
    {"dcterms", "http://purl.org/dc/terms/"},
    {"doap", "http://usefulinc.com/ns/doap#"},
    {"foaf", "http://xmlns.com/foaf/0.1/"},
    {"geo", "http://www.opengis.net/ont/geosparql#"},
    {"gn", "http://www.geonames.org/ontology#"},
    {"gr", "http://purl.org/goodrelations/v1#"},
    {"ldp", "http://www.w3.org/ns/ldp#"},
    {"oa", "http://www.w3.org/ns/oa#"},
    {"obo", "http://purl.obolibrary.org/obo/"},
    {"oboInOwl", "http://www.geneontology.org/formats/oboInOwl#"},
    {"odrl", "http://www.w3.org/ns/odrl/2/"},
    {"ontolex", "http://www.w3.org/ns/lemon/ontolex#"},
    {"org", "http://www.w3.org/ns/org#"},
    {"p", "http://www.wikidata.org/prop/"},
    {"pq", "http://www.wikidata.org/prop/qualifier/"},
    {"pr", "http://www.wikidata.org/prop/reference/"},
    {"prov", "http://www.w3.org/ns/prov#"},
    {"ps", "http://www.wikidata.org/prop/statement/"},
    {"qb", "http://purl.org/linked-data/cube#"},
    {"rr", "http://www.w3.org/ns/r2rml#"},
    {"schema", "http://schema.org/"},
    {"schema", "https://schema.org/"},
    {"sdo", "https://schema.org/"},
    {"sd", "http://www.w3.org/ns/sparql-service-description#"},
    {"sh", "http://www.w3.org/ns/shacl#"},
    {"sioc", "http://rdfs.org/sioc/ns#"},
    {"skos", "http://www.w3.org/2004/02/skos/core#"},
    {"skosxl", "http://www.w3.org/2008/05/skos-xl#"},
    {"sosa", "http://www.w3.org/ns/sosa/"},
    {"ssn", "http://www.w3.org/ns/ssn/"},
    {"time", "http://www.w3.org/2006/time#"},
    {"up", "http://purl.uniprot.org/core/"},
    {"vann", "http://purl.org/vocab/vann/"},
    {"vcard", "http://www.w3.org/2006/vcard/ns#"},
    {"void", "http://rdfs.org/ns/void#"},
    {"wd", "http://www.wikidata.org/entity/"},
    {"wds", "http://www.wikidata.org/entity/statement/"},
    {"wdt", "http://www.wikidata.org/prop/direct/"},
    {"wgs84", "http://www.w3.org/2003/01/geo/wgs84_pos#"},
    {"wikibase", "http://wikiba.se/ontology#"},
};

// These words do not tell one dataset from another.
constexpr std::string_view kGenericWords[] = {
    "core",     "data",   "def",   "entity", "ontologies", "ontology", "owl",        "property",
    "resource", "schema", "terms", "rdf",    "ttl",        "vocab",    "vocabulary", "www"};
// Parsers treat names that start like these specially, or readers take them for a scheme.
constexpr std::string_view kReservedStarts[] = {"base", "false",   "graph", "http", "prefix",
                                                "true", "version", "urn",   "xml"};

// Returns the words of a namespace in lower case, without its scheme and top-level domain.
std::vector<std::string> WordsOfNamespace(std::string_view iri) {
  const IriParts parts = SplitIri(iri);
  std::string text(parts.authority.substr(0, parts.authority.rfind('.')));
  text.append("/").append(parts.path).append(parts.query).append(parts.fragment);
  std::vector<std::string> words;
  for (size_t at = 0; at < text.size(); ++at) {
    std::string word;
    for (; at < text.size() && IsAsciiLetter(text[at]); ++at) word += AsciiLower(text[at]);
    const auto starts_word = [&](std::string_view start) { return word.starts_with(start); };
    if (word.size() > 2 && word.size() <= kMaxWordLetters &&
        std::ranges::none_of(kReservedStarts, starts_word)) {
      words.push_back(std::move(word));
    }
  }
  return words;
}

}  // namespace

std::span<const CustomaryPrefix> CustomaryPrefixes() { return kCustomaryPrefixes; }

std::string_view NamespaceOf(std::string_view iri) {
  const size_t size = iri.find_last_of("#/:") + 1;
  const bool only_scheme = iri.find_first_not_of('/', iri.find(':') + 1) >= size;
  return only_scheme || !IsTurtleLocalName(iri.substr(size)) ? "" : iri.substr(0, size);
}

std::string NewPrefixName(std::string_view namespace_iri, const std::set<std::string>& taken) {
  for (const auto& [name, iri] : kCustomaryPrefixes) {
    if (iri == namespace_iri && !taken.contains(std::string(name))) return std::string(name);
  }
  const auto is_free = [&](const std::string& name) {
    return !taken.contains(name) &&
           std::ranges::count(kCustomaryPrefixes, name, &CustomaryPrefix::name) == 0;
  };
  const std::vector<std::string> words = WordsOfNamespace(namespace_iri);
  std::string word = "ns";
  size_t chosen = words.size();
  for (size_t i = 0; i < words.size(); ++i) {
    if (std::ranges::count(kGenericWords, words[i]) == 0) word = words[chosen = i];
  }
  if (is_free(word)) return word;
  if (chosen < words.size() && words.size() > 1) {
    const size_t first = std::min(chosen, words.size() - 2);
    if (std::string two = words[first] + "-" + words[first + 1]; is_free(two)) return two;
  }
  for (int number = 2;; ++number) {
    if (std::string name = word + std::to_string(number); is_free(name)) return name;
  }
}

}  // namespace ingot
