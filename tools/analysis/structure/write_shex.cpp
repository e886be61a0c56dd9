// Writes a Structure as ShEx 2.1 in compact syntax. The shape of a class has the IRI of the class.
// A value is tested only for its class, not for that class's shape. One violation then fails only
// one resource, and no shape depends on itself through EXTRA, which ShEx forbids.

#include <set>

#include "tools/analysis/scan/sorted_vector.h"
#include "tools/analysis/structure/hierarchy.h"
#include "tools/analysis/structure/shapes.h"

namespace ingot::analysis {
namespace {

// PyShEx accepts "=" in an IRI only if it is escaped.
std::string EscapeEqualsSigns(std::string iri) {
  for (size_t at = 0; (at = iri.find('=', at)) != std::string::npos;) iri.replace(at, 1, "\\u003D");
  return iri;
}

class ShexWriter {
 public:
  ShexWriter(const Structure& structure, TextWriter& out)
      : structure_(structure), shapes_(structure, {}), ancestry_(structure.classes), out_(out) {}

  void Write() {
    for (const Prefix& prefix : shapes_.names().prefixes()) {
      out_.Add("PREFIX {}: <{}>\n", prefix.name, EscapeEqualsSigns(prefix.iri));
    }
    for (ClassIndex i = 0; i < structure_.classes.size(); ++i) {
      if (shapes_.HasShape(i)) WriteShape(i);
    }
    out_.Add("\n");
    for (const Target target : tested_) WriteTest(target);
  }

 private:
  static std::string_view CardinalitySuffix(bool at_least_one, bool at_most_one) {
    return at_least_one ? (at_most_one ? "" : " +") : (at_most_one ? " ?" : " *");
  }

  std::string SerializeTarget(Target target) const {
    return EscapeEqualsSigns(shapes_.names().Serialize(structure_.TermOf(target)));
  }

  std::string TestFor(Target target) {
    if (target.kind == Target::kDatatype) return SerializeTarget(target);
    tested_.insert(target);
    if (target.kind == Target::kClass) return "@" + shapes_.NameOf(target.index);
    return "@shape:" + SerializeTarget(target);
  }

  void WriteTest(Target target) {
    if (target.kind == Target::kExternal) {
      out_.Add("shape:external NONLITERAL AND CLOSED {{ }}\n");
    } else if (target.kind == Target::kInvalid) {
      // This also accepts external resources. NOT CLOSED would exclude them, but PyShEx evaluates
      // it correctly only once for each node.
      out_.Add("shape:invalid NONLITERAL AND {{ a . {{0}} }}\n");
    } else {
      std::vector<std::string> members;
      for (const ClassIndex member : shapes_.MembersOf(target.index)) {
        members.push_back(SerializeTarget({Target::kClass, member}));
      }
      out_.Add("{} EXTRA a {{ a {} + }}\n", shapes_.NameOf(target.index),
               members.empty() ? "." : fmt::format("[ {} ]", Join(members, " ")));
    }
  }

  void WriteShape(ClassIndex index) {
    const Target self{Target::kClass, index};
    out_.Add("\n{} {}", SerializeTarget(self), TestFor(self));
    if (structure_.inherited) {
      // Only one class on a cycle has properties, so these references are never circular.
      for (const ClassIndex ancestor : ancestry_.WithAncestors(index)) {
        if (ancestor == index || !shapes_.HasShape(ancestor)) continue;
        if (structure_.classes[ancestor].properties.empty()) continue;
        out_.Add(" AND @{}", SerializeTarget({Target::kClass, ancestor}));
      }
    }
    std::vector<std::string> lines;
    std::string cardinalities;
    for (const Property& property : structure_.classes[index].properties) {
      const std::string name =
          EscapeEqualsSigns(shapes_.names().Serialize(structure_.PredicateOf(property)));
      const Constraint constraint = shapes_.ConstraintOf(property);
      lines.push_back(
          fmt::format("  {} {}{}", name, ValueTest(constraint),
                      CardinalitySuffix(IsRequired(property.forward), IsSingle(property.forward))));
      for (QualifiedCardinality cardinality : constraint.cardinalities) {
        if (cardinality.target.kind == Target::kInvalid) {
          cardinality.at_most_one &=
              !property.open && !Contains(property.values, {Target::kExternal});
        }
        if (cardinality.at_least_one || cardinality.at_most_one)
          cardinalities += "\n  AND " + CardinalityTest(name, cardinality);
      }
    }
    out_.Add(" AND {{{}{}\n}}{}\n", lines.empty() ? "" : "\n", Join(lines, " ;\n"), cardinalities);
  }

  std::string CardinalityTest(const std::string& predicate,
                              const QualifiedCardinality& cardinality) {
    const std::string test = TestFor(cardinality.target);
    std::string one_or_more = fmt::format("EXTRA {0} {{ {0} {1}{2} }}", predicate, test,
                                          CardinalitySuffix(true, cardinality.at_most_one));
    if (cardinality.at_least_one) return one_or_more;
    // This is equivalent to "?", for which PyShEx would try every subset of the values.
    return fmt::format("( {{ {} NOT {} * }} OR {} )", predicate, test, one_or_more);
  }

  std::string ValueTest(const Constraint& constraint) {
    std::vector<std::string> tests;
    if (constraint.any_literal) tests.emplace_back("LITERAL");
    for (const Target target : constraint.values) tests.push_back(TestFor(target));
    return tests.empty() ? "." : Join(tests, " OR ");
  }

  const Structure& structure_;
  Shapes shapes_;
  Ancestry ancestry_;
  TextWriter& out_;
  std::set<Target> tested_;
};

}  // namespace

void WriteShex(const Structure& structure, TextWriter& out) { ShexWriter(structure, out).Write(); }

}  // namespace ingot::analysis
