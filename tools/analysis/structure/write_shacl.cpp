// Writes a Structure as SHACL Core shapes.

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
  ShaclWriter(const Structure& structure, TextWriter& out)
      : structure_(structure), shapes_(structure, WellKnownPrefixes({"rdf", "sh"})), out_(out) {}

  void Write() {
    WritePrefixes(shapes_.names(), out_);
    for (ClassIndex i = 0; i < structure_.classes.size(); ++i) {
      if (shapes_.HasShape(i)) WriteShape(i);
    }
    if (uses_untyped_) out_.AddRaw(kShaclUntyped);
  }

 private:
  std::string SerializeTarget(Target target) const {
    return shapes_.names().Serialize(structure_.TermOf(target));
  }

  // Whether the shape must exempt the instances of subclasses, which SHACL otherwise includes.
  bool ExemptsSubclasses(ClassIndex index) const {
    const Class& type = structure_.classes[index];
    return structure_.Population(type) != type.instances_with_subclasses;
  }

  std::string TestFor(Target target) {
    if (target.kind == Target::kDatatype) return "sh:datatype " + SerializeTarget(target);
    if (target.kind != Target::kClass) {
      uses_untyped_ = true;
      return "sh:node shape:" + SerializeTarget(target);
    }
    if (!ExemptsSubclasses(target.index)) return "sh:class " + SerializeTarget(target);
    return fmt::format("sh:node [ sh:property [ sh:path rdf:type ; sh:hasValue {} ] ]",
                       SerializeTarget(target));
  }

  void WriteShape(ClassIndex index) {
    const Class& type = structure_.classes[index];
    const Target self{Target::kClass, index};
    out_.Add("\n{} a sh:NodeShape ;\n  sh:targetClass {}", shapes_.NameOf(index),
             SerializeTarget(self));
    const bool guarded = ExemptsSubclasses(index) && !type.properties.empty();
    if (guarded) out_.Add(" ;\n  sh:or ( [ sh:not [ {} ] ] [ a sh:NodeShape", TestFor(self));
    for (const Property& property : type.properties) WriteProperty(property);
    out_.Add("{} .\n", guarded ? " ] )" : "");
  }

  void WriteProperty(const Property& property) {
    const std::string path = shapes_.names().Serialize(structure_.PredicateOf(property));
    const Constraint constraint = shapes_.ConstraintOf(property);
    std::vector<std::string> tests;
    if (constraint.any_literal) tests.emplace_back("sh:nodeKind sh:Literal");
    for (const Target target : constraint.values) tests.push_back(TestFor(target));
    out_.Add(" ;\n  sh:property [ sh:path {}{}{}", path,
             IsRequired(property.forward) ? " ; sh:minCount 1" : "",
             IsSingle(property.forward) ? " ; sh:maxCount 1" : "");
    if (tests.size() == 1) out_.Add(" ; {}", tests[0]);
    if (tests.size() > 1) out_.Add(" ;\n    sh:or ( [ {} ] )", Join(tests, " ] [ "));
    out_.Add(" ]");
    for (const QualifiedCardinality& cardinality : constraint.cardinalities) {
      out_.Add(" ;\n  sh:property [ sh:path {} ; sh:qualifiedValueShape [ {} ]{}{} ]", path,
               TestFor(cardinality.target),
               cardinality.at_least_one ? " ; sh:qualifiedMinCount 1" : "",
               cardinality.at_most_one ? " ; sh:qualifiedMaxCount 1" : "");
    }
  }

  const Structure& structure_;
  Shapes shapes_;
  TextWriter& out_;
  bool uses_untyped_ = false;
};

}  // namespace

void WriteShacl(const Structure& structure, TextWriter& out) {
  ShaclWriter(structure, out).Write();
}

}  // namespace ingot::analysis
