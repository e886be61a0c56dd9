#pragma once

// The structure that an image's explicit statements have: classes, the links between them, and what
// breaks the pattern (docs/analysis.md). After van Dam and others, "RDF2Graph".

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/image/image.h"
#include "tools/analysis/scan/budget.h"

namespace ingot::analysis {

struct ScanTuning;

struct StructureOptions {
  std::optional<std::string> graph;  // An IRI, or "default".
  // Whether what is said of a class is also about the instances of its subclasses.
  bool inherit = false;
  bool simplify = false;  // Implies `inherit`.
  bool concept_classes = false;
  bool subclasses_as_instances = false;
  bool drop_owl_classes = false;
  bool all_predicates = false;
  const ScanTuning* tuning = nullptr;
};

// How many triples each resource at one end of a link has.
enum class Multiplicity : uint8_t {
  kOne,
  kOneOrMore,
  kZeroOrOne,
  kAny,
  // In reverse only, where the resources that have none can't be counted.
  kAtMostOne,
  kSeveral,
  kNone,
};

inline std::string_view Spell(Multiplicity multiplicity) {
  constexpr std::string_view kNames[] = {"1..1", "1..N", "0..1", "0..N", "X..1", "X..N", "none"};
  return kNames[static_cast<size_t>(multiplicity)];
}
inline bool IsRequired(Multiplicity m) { return m <= Multiplicity::kOneOrMore; }
inline bool IsSingle(Multiplicity m) {
  return m == Multiplicity::kOne || m == Multiplicity::kZeroOrOne || m == Multiplicity::kAtMostOne;
}

// Its place in Structure::classes.
using ClassIndex = uint32_t;

// What the object of a triple is.
struct Target {
  enum Kind : uint8_t {
    kClass,
    kDatatype,
    kTripleTerm,
    kExternal,  // Nothing is said of it.
    kInvalid,   // It has properties, but no class.
  };

  Kind kind = kExternal;
  uint32_t index = 0;  // Of the class or datatype.

  auto operator<=>(const Target&) const = default;  // NOLINT(modernize-use-nullptr)
};

struct Link {
  Target target;
  Multiplicity forward = Multiplicity::kAny;
  Multiplicity reverse = Multiplicity::kNone;
  uint64_t count = 0;
};

// The use of one predicate by the instances of one class.
struct Property {
  uint32_t predicate = 0;
  Multiplicity forward = Multiplicity::kAny;  // Over all targets.
  uint64_t count = 0;
  std::vector<Link> links;  // Sorted, never empty.
  // Each value is one of these, unless it is `open`. Beside the targets of `links` they may be
  // those of a link that stands at a subclass or a superclass. Sorted.
  std::vector<Target> values;
  bool open = false;                // Whether some values belong only to dropped classes.
  std::vector<uint32_t> ill_typed;  // The datatypes of which some value is not well-formed. Sorted.

  // Whether it says more than its first link.
  bool has_several_targets() const { return links.size() > 1 || links[0].count != count; }
};

struct Class {
  std::string term;
  uint64_t instances = 0;
  uint64_t instances_with_subclasses = 0;
  std::vector<ClassIndex> parents;  // Sorted. There may be cycles.
  bool listed = false;              // The others only connect the hierarchy.
  bool dropped = false;             // By StructureOptions::drop_owl_classes.
  std::vector<Property> properties;

  bool is_concept() const { return instances_with_subclasses == 0; }
};

struct Predicate {
  std::string term;
  uint64_t count = 0;
};

// One kind of error in the use of one predicate.
struct Flaw {
  enum Kind : uint8_t { kUntypedSource, kUntypedTarget, kClassAsPredicate };
  static constexpr size_t kExamples = 3;

  Kind kind = kUntypedSource;
  uint32_t predicate = 0;
  uint64_t count = 0;                                // Of triples.
  std::vector<std::array<std::string, 2>> examples;  // Subjects and objects.
};

inline std::string_view Spell(Flaw::Kind kind) {
  constexpr std::string_view kNames[] = {"untyped-source", "untyped-target", "class-as-predicate"};
  return kNames[kind];
}

// All lists are in the order of their terms.
struct Structure {
  std::string name;  // The image's.
  std::map<std::string, std::string> prefixes;
  bool inherited = false;
  bool simplified = false;
  bool lacks_instances = false;  // Whether those of some dropped class are left out.
  std::vector<Class> classes;
  std::vector<Predicate> predicates;
  std::vector<std::string> datatypes;
  std::vector<Flaw> flaws;

  // The term of a class or datatype, or "external" or "invalid".
  std::string_view TermOf(Target target) const;
  // How many instances the links of `type` speak of.
  uint64_t Population(const Class& type) const {
    return inherited ? type.instances_with_subclasses : type.instances;
  }
};

// All of the job's memory, for a structure and its picture.
Budget StructureBudget(Job& job, const Image& image);

// Throws Error if the result does not fit `budget`, DamageError, and Interrupted.
Structure RecoverStructure(Job& job, const Image& image, const StructureOptions& options,
                           Budget& budget);

}  // namespace ingot::analysis
