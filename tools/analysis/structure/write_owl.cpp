// The structure as an ontology. It says only what is true of the data.

#include <algorithm>

#include "tools/analysis/scan/sorted.h"
#include "tools/analysis/structure/formats.h"

namespace ingot::analysis {
namespace {

class OwlWriter {
 public:
  OwlWriter(const Structure& structure, Text& out)
      : structure_(structure),
        names_(NamesOf(structure, WellKnown({"rdfs", "xsd", "owl"}))),
        out_(out) {}

  void Write(bool reverse_cardinalities) {
    WritePrefixes(names_, out_);
    out_.Add("\n[] a owl:Ontology .\n");
    std::vector<Use> uses(structure_.predicates.size());
    for (ClassIndex i = 0; i < structure_.classes.size(); ++i) {
      for (const Property& property : structure_.classes[i].properties) {
        uses[property.predicate].Add(i, property);
      }
    }
    for (const Flaw& flaw : structure_.flaws) {
      if (flaw.kind == Flaw::kUntypedSource) uses[flaw.predicate].whole = false;
    }
    for (size_t i = 0; i < uses.size(); ++i) WriteProperty(structure_.predicates[i], uses[i]);
    for (ClassIndex i = 0; i < structure_.classes.size(); ++i) {
      if (IsNamed({Target::kClass, i})) WriteClass(i, reverse_cardinalities);
    }
  }

 private:
  struct Use {
    std::vector<Target> sources;
    std::vector<Target> values;
    bool whole = true;  // Whether these cover all its triples.

    void Add(ClassIndex source, const Property& property) {
      sources.push_back({Target::kClass, source});
      values.insert(values.end(), property.values.begin(), property.values.end());
      whole &= !property.open;
    }
  };

  static bool IsData(Target target) { return target.kind == Target::kDatatype; }

  bool IsNamed(Target target) const {
    if (target.kind != Target::kClass) return IsData(target);
    return HasIri(structure_.classes[target.index]) && !structure_.classes[target.index].dropped;
  }

  // Empty if OWL can't say it.
  std::string AnyOf(const std::vector<Target>& targets) const {
    std::vector<std::string> members;
    for (const Target target : targets) {
      if (!IsNamed(target) || IsData(target) != IsData(targets[0])) return "";
      members.push_back(names_.Spell(structure_.TermOf(target)));
    }
    if (members.size() == 1) return members[0];
    return fmt::format("[ a {} ; owl:unionOf ( {} ) ]",
                       IsData(targets[0]) ? "rdfs:Datatype" : "owl:Class", Joined(members, " "));
  }

  void WriteProperty(const Predicate& predicate, Use& use) {
    if (use.sources.empty()) return;
    SortDistinct(use.values);
    std::vector<std::string_view> kinds;
    if (!std::ranges::all_of(use.values, IsData)) kinds.emplace_back("owl:ObjectProperty");
    if (std::ranges::any_of(use.values, IsData)) kinds.emplace_back("owl:DatatypeProperty");
    out_.Add("\n{} a {}", names_.Spell(predicate.term), Joined(kinds, ", "));
    if (use.whole && !structure_.lacks_instances) {
      AddUnlessEmpty("rdfs:domain", AnyOf(use.sources));
      AddUnlessEmpty("rdfs:range", AnyOf(use.values));
    }
    out_.Add(" .\n");
  }

  void AddUnlessEmpty(std::string_view predicate, const std::string& object) {
    if (!object.empty()) out_.Add(" ;\n  {} {}", predicate, object);
  }

  static std::string Restriction(const std::string& property, const std::string& rest) {
    return rest.empty()
               ? ""
               : fmt::format("[ a owl:Restriction ; owl:onProperty {} ;\n    {} ]", property, rest);
  }

  // Empty if it allows any number.
  std::string Cardinality(Multiplicity multiplicity, const std::optional<Target>& on) const {
    const bool least = IsRequired(multiplicity);
    const bool most = IsSingle(multiplicity);
    if ((!least && !most) || (on && !IsNamed(*on))) return "";
    constexpr std::string_view kNames[2][3] = {
        {"minCardinality", "maxCardinality", "cardinality"},
        {"minQualifiedCardinality", "maxQualifiedCardinality", "qualifiedCardinality"}};
    std::string text =
        fmt::format("owl:{} \"1\"^^xsd:nonNegativeInteger", kNames[on ? 1 : 0][least && most ? 2
                                                                               : most        ? 1
                                                                                             : 0]);
    if (!on) return text;
    return fmt::format("{} ; {} {}", text, IsData(*on) ? "owl:onDataRange" : "owl:onClass",
                       names_.Spell(structure_.TermOf(*on)));
  }

  void WriteClass(ClassIndex index, bool reverse_cardinalities) {
    const Class& type = structure_.classes[index];
    std::string reverse;
    out_.Add("\n{} a owl:Class", names_.Spell(type.term));
    for (const ClassIndex parent : type.parents) {
      AddUnlessEmpty("rdfs:subClassOf", AnyOf({{Target::kClass, parent}}));
    }
    for (const Property& property : type.properties) {
      const std::string name = names_.Spell(structure_.predicates[property.predicate].term);
      const auto restrict_to = [&](const std::string& rest) {
        AddUnlessEmpty("rdfs:subClassOf", Restriction(name, rest));
      };
      const std::string values = property.open ? "" : AnyOf(property.values);
      if (!values.empty()) restrict_to("owl:allValuesFrom " + values);
      restrict_to(Cardinality(property.forward, std::nullopt));
      for (const Link& link : property.links) {
        if (link.count != property.count) restrict_to(Cardinality(link.forward, link.target));
        if (!reverse_cardinalities || IsData(link.target) || !IsNamed(link.target)) continue;
        const std::string inverse =
            Restriction(fmt::format("[ owl:inverseOf {} ]", name),
                        Cardinality(link.reverse, {{Target::kClass, index}}));
        if (inverse.empty()) continue;
        reverse += fmt::format("{} rdfs:subClassOf {} .\n", AnyOf({link.target}), inverse);
      }
    }
    out_.Add(" .\n{}", reverse);
  }

  const Structure& structure_;
  Names names_;
  Text& out_;
};

}  // namespace

void WriteOwl(const Structure& structure, bool reverse_cardinalities, Text& out) {
  CHECK(structure.inherited);
  OwlWriter(structure, out).Write(reverse_cardinalities);
}

}  // namespace ingot::analysis
