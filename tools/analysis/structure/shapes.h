#pragma once

// Derives shape names and the constraints that the data satisfies, for the SHACL and ShEx writers.

#include <string>
#include <vector>

#include "tools/analysis/structure/document.h"

namespace ingot::analysis {

// Limits how many values of a property match one target.
struct QualifiedCardinality {
  Target target;
  bool at_least_one;
  bool at_most_one;
};

// The constraints of a class's shape on one predicate, in addition to Property::forward.
struct Constraint {
  std::vector<Target> values;  // Each value matches one of these. Empty if values are unrestricted.
  // Whether any literal is allowed too. Validators reject an ill-typed literal under its datatype.
  bool any_literal = false;
  std::vector<QualifiedCardinality> cardinalities;
};

class Shapes {
 public:
  // The namespace of the generated shapes, which has the prefix "shape:".
  static constexpr std::string_view kNamespace = "urn:ingot:shape:";

  Shapes(const Structure& structure, std::vector<Prefix> prefixes);

  const TermNames& names() const { return names_; }
  // Whether the class is listed, has an IRI and has instances.
  bool HasShape(ClassIndex index) const;
  // Returns a unique name with the prefix "shape:".
  const std::string& NameOf(ClassIndex index) const { return shape_names_[index]; }
  // Returns the classes whose direct instances make up the population of a class, or an empty list
  // if one of them has no IRI.
  std::vector<ClassIndex> MembersOf(ClassIndex index) const;
  Constraint ConstraintOf(const Property& property) const;

 private:
  // Whether a validator can test that a value matches `target`.
  bool IsTestable(Target target) const;

  const Structure& structure_;
  TermNames names_;
  std::vector<std::string> shape_names_;
  std::vector<std::vector<ClassIndex>> children_;
  std::vector<bool> has_anonymous_members_;
};

}  // namespace ingot::analysis
