// Writes a Structure as an OWL ontology, with only those axioms that the data satisfies.

#include <algorithm>

#include "tools/analysis/scan/sorted_vector.h"
#include "tools/analysis/structure/document.h"

namespace ingot::analysis {
namespace {

class OwlWriter {
 public:
  OwlWriter(const Structure& structure, TextWriter& out)
      : structure_(structure),
        names_(NamesOf(structure, WellKnownPrefixes({"rdfs", "xsd", "owl"}))),
        out_(out) {}

  void Write(bool reverse_cardinalities) {
    WritePrefixes(names_, out_);
    out_.Add("\n[] a owl:Ontology .\n");
    std::vector<PredicateUse> uses(structure_.predicates.size());
    for (ClassIndex i = 0; i < structure_.classes.size(); ++i) {
      for (const Property& property : structure_.classes[i].properties) {
        uses[property.predicate].Add(i, property);
      }
    }
    for (const Violation& violation : structure_.violations) {
      if (violation.kind == Violation::kUntypedSource) uses[violation.predicate].complete = false;
    }
    for (size_t i = 0; i < uses.size(); ++i) WriteProperty(structure_.predicates[i], uses[i]);
    for (ClassIndex i = 0; i < structure_.classes.size(); ++i) {
      if (IsNamed({Target::kClass, i})) WriteClass(i, reverse_cardinalities);
    }
  }

 private:
  struct PredicateUse {
    std::vector<Target> sources;
    std::vector<Target> values;
    bool complete = true;  // Whether `sources` and `values` cover all triples of the predicate.

    void Add(ClassIndex source, const Property& property) {
      sources.push_back({Target::kClass, source});
      values.insert(values.end(), property.values.begin(), property.values.end());
      complete &= !property.open;
    }
  };

  static bool IsDatatype(Target target) { return target.kind == Target::kDatatype; }

  bool IsNamed(Target target) const {
    if (target.kind != Target::kClass) return IsDatatype(target);
    return HasIri(structure_.classes[target.index]) && !structure_.classes[target.index].dropped;
  }

  // Returns the union of `targets`, or an empty string if OWL cannot express it.
  std::string UnionOf(const std::vector<Target>& targets) const {
    std::vector<std::string> members;
    for (const Target target : targets) {
      if (!IsNamed(target) || IsDatatype(target) != IsDatatype(targets[0])) return "";
      members.push_back(names_.Serialize(structure_.TermOf(target)));
    }
    if (members.size() == 1) return members[0];
    return fmt::format("[ a {} ; owl:unionOf ( {} ) ]",
                       IsDatatype(targets[0]) ? "rdfs:Datatype" : "owl:Class", Join(members, " "));
  }

  void WriteProperty(const Predicate& predicate, PredicateUse& use) {
    if (use.sources.empty()) return;
    SortDistinct(use.values);
    std::vector<std::string_view> kinds;
    if (!std::ranges::all_of(use.values, IsDatatype)) kinds.emplace_back("owl:ObjectProperty");
    if (std::ranges::any_of(use.values, IsDatatype)) kinds.emplace_back("owl:DatatypeProperty");
    out_.Add("\n{} a {}", names_.Serialize(predicate.term), Join(kinds, ", "));
    if (use.complete && !structure_.lacks_instances) {
      AddUnlessEmpty("rdfs:domain", UnionOf(use.sources));
      AddUnlessEmpty("rdfs:range", UnionOf(use.values));
    }
    out_.Add(" .\n");
  }

  void AddUnlessEmpty(std::string_view predicate, const std::string& object) {
    if (!object.empty()) out_.Add(" ;\n  {} {}", predicate, object);
  }

  static std::string Restriction(const std::string& property, const std::string& rest) {
    if (rest.empty()) return "";
    return fmt::format("[ a owl:Restriction ; owl:onProperty {} ;\n    {} ]", property, rest);
  }

  // Returns the cardinality restriction, or an empty string if none applies.
  std::string Cardinality(Multiplicity multiplicity, const std::optional<Target>& qualifier) const {
    const bool has_min = IsRequired(multiplicity);
    const bool has_max = IsSingle(multiplicity);
    if ((!has_min && !has_max) || (qualifier && !IsNamed(*qualifier))) return "";
    constexpr std::string_view kNames[2][3] = {
        {"minCardinality", "maxCardinality", "cardinality"},
        {"minQualifiedCardinality", "maxQualifiedCardinality", "qualifiedCardinality"}};
    const std::string_view name = kNames[qualifier ? 1 : 0][!has_max ? 0 : !has_min ? 1 : 2];
    std::string text = fmt::format("owl:{} \"1\"^^xsd:nonNegativeInteger", name);
    if (!qualifier) return text;
    return fmt::format("{} ; {} {}", text,
                       IsDatatype(*qualifier) ? "owl:onDataRange" : "owl:onClass",
                       names_.Serialize(structure_.TermOf(*qualifier)));
  }

  void WriteClass(ClassIndex index, bool reverse_cardinalities) {
    const Class& type = structure_.classes[index];
    std::string reverse;
    out_.Add("\n{} a owl:Class", names_.Serialize(type.term));
    for (const ClassIndex parent : type.parents) {
      AddUnlessEmpty("rdfs:subClassOf", UnionOf({{Target::kClass, parent}}));
    }
    for (const Property& property : type.properties) {
      const std::string name = names_.Serialize(structure_.PredicateOf(property));
      const auto restrict_to = [&](const std::string& rest) {
        AddUnlessEmpty("rdfs:subClassOf", Restriction(name, rest));
      };
      const std::string values = property.open ? "" : UnionOf(property.values);
      if (!values.empty()) restrict_to("owl:allValuesFrom " + values);
      restrict_to(Cardinality(property.forward, std::nullopt));
      for (const Link& link : property.links) {
        if (link.count != property.count) restrict_to(Cardinality(link.forward, link.target));
        if (!reverse_cardinalities || IsDatatype(link.target) || !IsNamed(link.target)) continue;
        const std::string inverse =
            Restriction(fmt::format("[ owl:inverseOf {} ]", name),
                        Cardinality(link.reverse, {{Target::kClass, index}}));
        if (inverse.empty()) continue;
        reverse += fmt::format("{} rdfs:subClassOf {} .\n", UnionOf({link.target}), inverse);
      }
    }
    out_.Add(" .\n{}", reverse);
  }

  const Structure& structure_;
  TermNames names_;
  TextWriter& out_;
};

}  // namespace

void WriteOwl(const Structure& structure, bool reverse_cardinalities, TextWriter& out) {
  CHECK(structure.inherited);
  OwlWriter(structure, out).Write(reverse_cardinalities);
}

}  // namespace ingot::analysis
