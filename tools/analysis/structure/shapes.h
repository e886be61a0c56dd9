#pragma once

// What SHACL and ShEx have in common: which constraints the data meets, and names for the shapes.

#include <optional>
#include <string>
#include <vector>

#include "tools/analysis/structure/formats.h"

namespace ingot::analysis {

// Some of the values of a property are of one target.
struct Quota {
  Target target;
  bool at_least_one;
  bool at_most_one;
};

// What the shape of a class asks of one predicate, beside Property::forward.
struct Constraint {
  std::vector<Target> values;  // Each value is one of these. Empty if it may be anything.
  bool any_literal = false;    // Or else a literal: validators refuse ill-typed ones a datatype.
  std::vector<Quota> quotas;
};

class Shapes {
 public:
  // The namespace of the shapes that are made up, as "shape:".
  static constexpr std::string_view kNamespace = "urn:ingot:shape:";

  Shapes(const Structure& structure, std::vector<Prefix> prefixes);

  const Names& names() const { return names_; }
  // Whether a validator can tell the instances of a class.
  bool HasShape(ClassIndex index) const;
  // "shape:" and a name that no other class has.
  const std::string& NameOf(ClassIndex index) const { return shape_names_[index]; }
  // The classes whose own instances make up the population of a class, or none if one lacks an IRI.
  std::vector<ClassIndex> MembersOf(ClassIndex index) const;
  Constraint ConstraintOf(const Property& property) const;

 private:
  bool CanTell(Target target) const;

  const Structure& structure_;
  Names names_;
  std::vector<std::string> shape_names_;
  std::vector<std::vector<ClassIndex>> children_;
  std::vector<bool> has_nameless_members_;
};

}  // namespace ingot::analysis
