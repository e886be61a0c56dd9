// The structure as SHACL Core.

#include "tools/analysis/structure/shapes.h"

namespace ingot::analysis {
namespace {

constexpr std::string_view kShaclUntyped = R"(
# Nothing is said of it.
shape:external a sh:NodeShape ; sh:nodeKind sh:BlankNodeOrIRI ; sh:closed true .

# It has properties, but no class.
shape:invalid a sh:NodeShape ; sh:nodeKind sh:BlankNodeOrIRI ; sh:not shape:external ;
  sh:property [ sh:path rdf:type ; sh:maxCount 0 ] .
)";

class ShaclWriter {
 public:
  ShaclWriter(const Structure& structure, Text& out)
      : structure_(structure), shapes_(structure, WellKnown({"rdf", "sh"})), out_(out) {}

  void Write() {
    WritePrefixes(shapes_.names(), out_);
    for (ClassIndex i = 0; i < structure_.classes.size(); ++i) {
      if (shapes_.HasShape(i)) WriteShape(i);
    }
    if (uses_untyped_) out_.AddRaw(kShaclUntyped);
  }

 private:
  std::string Spelled(Target target) const {
    return shapes_.names().Spell(structure_.TermOf(target));
  }

  // To SHACL, the instances of a subclass are always instances of the class.
  bool SparesSubclasses(ClassIndex index) const {
    const Class& type = structure_.classes[index];
    return structure_.Population(type) != type.instances_with_subclasses;
  }

  std::string TestFor(Target target) {
    if (target.kind == Target::kDatatype) return "sh:datatype " + Spelled(target);
    if (target.kind != Target::kClass) {
      uses_untyped_ = true;
      return "sh:node shape:" + Spelled(target);
    }
    if (!SparesSubclasses(target.index)) return "sh:class " + Spelled(target);
    return fmt::format("sh:node [ sh:property [ sh:path rdf:type ; sh:hasValue {} ] ]",
                       Spelled(target));
  }

  void WriteShape(ClassIndex index) {
    const Class& type = structure_.classes[index];
    const Target self{Target::kClass, index};
    out_.Add("\n{} a sh:NodeShape ;\n  sh:targetClass {}", shapes_.NameOf(index), Spelled(self));
    const bool guarded = SparesSubclasses(index) && !type.properties.empty();
    if (guarded) out_.Add(" ;\n  sh:or ( [ sh:not [ {} ] ] [ a sh:NodeShape", TestFor(self));
    for (const Property& property : type.properties) WriteProperty(property);
    out_.Add("{} .\n", guarded ? " ] )" : "");
  }

  void WriteProperty(const Property& property) {
    const std::string path = shapes_.names().Spell(structure_.predicates[property.predicate].term);
    const Constraint constraint = shapes_.ConstraintOf(property);
    std::vector<std::string> tests;
    if (constraint.any_literal) tests.emplace_back("sh:nodeKind sh:Literal");
    for (const Target target : constraint.values) tests.push_back(TestFor(target));
    out_.Add(" ;\n  sh:property [ sh:path {}{}{}", path,
             IsRequired(property.forward) ? " ; sh:minCount 1" : "",
             IsSingle(property.forward) ? " ; sh:maxCount 1" : "");
    if (tests.size() == 1) out_.Add(" ; {}", tests[0]);
    if (tests.size() > 1) out_.Add(" ;\n    sh:or ( [ {} ] )", Joined(tests, " ] [ "));
    out_.Add(" ]");
    for (const Quota& quota : constraint.quotas) {
      out_.Add(" ;\n  sh:property [ sh:path {} ; sh:qualifiedValueShape [ {} ]{}{} ]", path,
               TestFor(quota.target), quota.at_least_one ? " ; sh:qualifiedMinCount 1" : "",
               quota.at_most_one ? " ; sh:qualifiedMaxCount 1" : "");
    }
  }

  const Structure& structure_;
  Shapes shapes_;
  Text& out_;
  bool uses_untyped_ = false;
};

}  // namespace

void WriteShacl(const Structure& structure, Text& out) { ShaclWriter(structure, out).Write(); }

}  // namespace ingot::analysis
