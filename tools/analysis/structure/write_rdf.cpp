// Writes a Structure as Turtle, in RDF2Graph's vocabulary.

#include "tools/analysis/structure/document.h"

namespace ingot::analysis {
namespace {

constexpr std::string_view kMultiplicityTerms[] = {
    "rs:Exactly-one", "rs:One-or-many", "rs:Zero-or-one", "rs:Zero-or-many",
    "RDF2Graph:x_1",  "RDF2Graph:x_n",  "RDF2Graph:none"};
constexpr std::string_view kViolationTerms[] = {"SourceNoTypeError", "DestNoTypeError",
                                                "ClassAsPredicateError"};

std::string_view TermOf(Multiplicity multiplicity) {
  return kMultiplicityTerms[static_cast<size_t>(multiplicity)];
}

std::string TypeTerm(const Structure& structure, const TermNames& names, Target target) {
  if (target.kind == Target::kClass) return SerializeClass(structure, names, target.index);
  if (target.kind == Target::kExternal) return "RDF2Graph:externalref";
  if (target.kind == Target::kInvalid) return "RDF2Graph:invalid";
  return names.Serialize(structure.TermOf(target));
}

void DescribeClass(const Structure& structure, const TermNames& names, ClassIndex index,
                   TextWriter& out) {
  const Class& type = structure.classes[index];
  out.Add("\n{} a {}", SerializeClass(structure, names, index),
          !type.listed        ? "rdfs:Class"
          : type.is_concept() ? "RDF2Graph:ConceptClass"
                              : "RDF2Graph:Class");
  out.Add(" ;\n  RDF2Graph:count {} ;\n  RDF2Graph:subClassOfInstanceCount {}", type.instances,
          type.instances_with_subclasses);
  for (const ClassIndex parent : type.parents) {
    out.Add(" ;\n  rdfs:subClassOf {}", SerializeClass(structure, names, parent));
  }
  for (const Property& property : type.properties) {
    out.Add(
        " ;\n  RDF2Graph:property [\n    a RDF2Graph:ClassProperty ; RDF2Graph:rdfProperty {} ;\n"
        "    RDF2Graph:count {} ; RDF2Graph:forwardMultiplicity {}",
        names.Serialize(structure.PredicateOf(property)), property.count, TermOf(property.forward));
    for (const Link& link : property.links) {
      out.Add(
          " ;\n    RDF2Graph:linkTo [\n"
          "      a RDF2Graph:TypeLink ; RDF2Graph:type {} ; RDF2Graph:count {} ;\n"
          "      RDF2Graph:forwardMultiplicity {} ; RDF2Graph:reverseMultiplicity {} ]",
          TypeTerm(structure, names, link.target), link.count, TermOf(link.forward),
          TermOf(link.reverse));
    }
    out.Add(" ]");
  }
  out.Add(" .\n");
}

void DescribeViolation(const Structure& structure, const TermNames& names,
                       const Violation& violation, TextWriter& out) {
  out.Add(
      "\n{0} RDF2Graph:error [\n  a RDF2Graph:{1} ; RDF2Graph:rdfProperty {0} ; "
      "RDF2Graph:count {2}",
      names.Serialize(structure.PredicateOf(violation)), kViolationTerms[violation.kind],
      violation.count);
  for (const std::string& example : ExamplesOf(structure, violation)) {
    out.Add(" ;\n  skos:example {}", QuoteString(example));
  }
  out.Add(" ] .\n");
}

}  // namespace

void WriteRdf(const Structure& structure, TextWriter& out) {
  std::vector<Prefix> prefixes = WellKnownPrefixes({"rdf", "rdfs", "skos"});
  prefixes.push_back({"RDF2Graph", "http://ssb.wur.nl/RDF2Graph/"});
  prefixes.push_back({"rs", "http://open-services.net/ns/core#"});
  const TermNames names = NamesOf(structure, prefixes);
  WritePrefixes(names, out);
  for (ClassIndex i = 0; i < structure.classes.size(); ++i) {
    if (!structure.classes[i].dropped) DescribeClass(structure, names, i, out);
  }
  out.Add(
      "\nRDF2Graph:externalref a RDF2Graph:ExternalReference .\n"
      "RDF2Graph:invalid a RDF2Graph:Invalid .\n");
  for (const std::string& datatype : structure.datatypes) {
    out.Add("{} a RDF2Graph:DataType .\n", names.Serialize(datatype));
  }
  for (const Predicate& predicate : structure.predicates) {
    out.Add("{} a rdf:Property ; RDF2Graph:count {} .\n", names.Serialize(predicate.term),
            predicate.count);
  }
  for (const Violation& violation : structure.violations)
    DescribeViolation(structure, names, violation, out);
}

}  // namespace ingot::analysis
