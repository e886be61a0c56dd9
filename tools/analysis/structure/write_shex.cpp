// The structure as ShEx 2.1, in its compact syntax. The shape of a class has the IRI of the class.
// A value is tested for its class alone, not for that class's shape: one fault then fails one
// resource, and no shape depends on itself through EXTRA, which ShEx forbids.

#include <set>

#include "tools/analysis/scan/sorted.h"
#include "tools/analysis/structure/hierarchy.h"
#include "tools/analysis/structure/shapes.h"

namespace ingot::analysis {
namespace {

// PyShEx reads them in an IRI only as escapes.
std::string WithoutEqualsSigns(std::string iri) {
  for (size_t at = 0; (at = iri.find('=', at)) != std::string::npos;) iri.replace(at, 1, "\\u003D");
  return iri;
}

class ShexWriter {
 public:
  ShexWriter(const Structure& structure, Text& out)
      : structure_(structure), shapes_(structure, {}), ancestry_(structure.classes), out_(out) {}

  void Write() {
    for (const Prefix& prefix : shapes_.names().prefixes()) {
      out_.Add("PREFIX {}: <{}>\n", prefix.name, WithoutEqualsSigns(prefix.iri));
    }
    for (ClassIndex i = 0; i < structure_.classes.size(); ++i) {
      if (shapes_.HasShape(i)) WriteShape(i);
    }
    out_.Add("\n");
    for (const Target target : tested_) WriteTest(target);
  }

 private:
  static std::string_view Repeats(bool at_least_one, bool at_most_one) {
    return at_least_one ? (at_most_one ? "" : " +") : (at_most_one ? " ?" : " *");
  }

  std::string Spelled(Target target) const {
    return WithoutEqualsSigns(shapes_.names().Spell(structure_.TermOf(target)));
  }

  std::string TestFor(Target target) {
    if (target.kind == Target::kDatatype) return Spelled(target);
    tested_.insert(target);
    if (target.kind == Target::kClass) return "@" + shapes_.NameOf(target.index);
    return "@shape:" + Spelled(target);
  }

  void WriteTest(Target target) {
    if (target.kind == Target::kExternal) {
      out_.Add("shape:external NONLITERAL AND CLOSED {{ }}\n");
    } else if (target.kind == Target::kInvalid) {
      // This lets external resources pass too: PyShEx gets NOT CLOSED right only once for a node.
      out_.Add("shape:invalid NONLITERAL AND {{ a . {{0}} }}\n");
    } else {
      std::vector<std::string> members;
      for (const ClassIndex member : shapes_.MembersOf(target.index)) {
        members.push_back(Spelled({Target::kClass, member}));
      }
      out_.Add("{} EXTRA a {{ a {} + }}\n", shapes_.NameOf(target.index),
               members.empty() ? "." : fmt::format("[ {} ]", Joined(members, " ")));
    }
  }

  void WriteShape(ClassIndex index) {
    const Target self{Target::kClass, index};
    out_.Add("\n{} {}", Spelled(self), TestFor(self));
    if (structure_.inherited) {
      // Of the classes on a cycle only one has properties, so these never lead back.
      for (const ClassIndex above : ancestry_.AtOrAbove(index)) {
        if (above == index || !shapes_.HasShape(above)) continue;
        if (structure_.classes[above].properties.empty()) continue;
        out_.Add(" AND @{}", Spelled({Target::kClass, above}));
      }
    }
    std::vector<std::string> lines;
    std::string quotas;
    for (const Property& property : structure_.classes[index].properties) {
      const std::string name =
          WithoutEqualsSigns(shapes_.names().Spell(structure_.predicates[property.predicate].term));
      const Constraint constraint = shapes_.ConstraintOf(property);
      lines.push_back(
          fmt::format("  {} {}{}", name, ValueTest(constraint),
                      Repeats(IsRequired(property.forward), IsSingle(property.forward))));
      for (Quota quota : constraint.quotas) {
        if (quota.target.kind == Target::kInvalid) {
          quota.at_most_one &= !property.open && !Contains(property.values, {Target::kExternal});
        }
        if (quota.at_least_one || quota.at_most_one) quotas += "\n  AND " + QuotaTest(name, quota);
      }
    }
    out_.Add(" AND {{{}{}\n}}{}\n", lines.empty() ? "" : "\n", Joined(lines, " ;\n"), quotas);
  }

  std::string QuotaTest(const std::string& predicate, const Quota& quota) {
    const std::string test = TestFor(quota.target);
    std::string some = fmt::format("EXTRA {0} {{ {0} {1}{2} }}", predicate, test,
                                   Repeats(true, quota.at_most_one));
    if (quota.at_least_one) return some;
    // The same as "?", for which PyShEx would try every subset of the values.
    return fmt::format("( {{ {} NOT {} * }} OR {} )", predicate, test, some);
  }

  std::string ValueTest(const Constraint& constraint) {
    std::vector<std::string> tests;
    if (constraint.any_literal) tests.emplace_back("LITERAL");
    for (const Target target : constraint.values) tests.push_back(TestFor(target));
    return tests.empty() ? "." : Joined(tests, " OR ");
  }

  const Structure& structure_;
  Shapes shapes_;
  Ancestry ancestry_;
  Text& out_;
  std::set<Target> tested_;
};

}  // namespace

void WriteShex(const Structure& structure, Text& out) { ShexWriter(structure, out).Write(); }

}  // namespace ingot::analysis
