#pragma once

// Derives the structure of an image's explicit statements: the classes, the links between them, and
// the violations (docs/analysis.md, "Structure"). The method is van Dam and others' RDF2Graph.

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/image/image.h"
#include "tools/analysis/scan/analysis_memory.h"

namespace ingot::analysis {

struct ScanTuning;

struct StructureOptions {
  std::optional<std::string> graph;  // An IRI, or "default".
  // Whether the links of a class also cover the instances of its subclasses.
  bool inherit = false;
  bool simplify = false;  // Implies `inherit`.
  bool concept_classes = false;
  bool subclasses_as_instances = false;
  bool drop_owl_classes = false;
  bool all_predicates = false;
  const ScanTuning* tuning = nullptr;
};

// The number of triples that each resource at one end of a link has.
enum class Multiplicity : uint8_t {
  kOne,
  kOneOrMore,
  kZeroOrOne,
  kAny,
  // The remaining values are for reverse multiplicities whose lower bound is unknown.
  kAtMostOne,
  kMaybeSeveral,
  kNone,
};

inline std::string_view ToString(Multiplicity multiplicity) {
  constexpr std::string_view kNames[] = {"1..1", "1..N", "0..1", "0..N", "X..1", "X..N", "none"};
  return kNames[static_cast<size_t>(multiplicity)];
}
inline bool IsRequired(Multiplicity m) { return m <= Multiplicity::kOneOrMore; }
inline bool IsSingle(Multiplicity m) {
  return m == Multiplicity::kOne || m == Multiplicity::kZeroOrOne || m == Multiplicity::kAtMostOne;
}

// An index into Structure::classes.
using ClassIndex = uint32_t;

// The type of a link's objects.
struct Target {
  enum Kind : uint8_t {
    kClass,
    kDatatype,
    kTripleTerm,
    kExternal,  // A resource that is not the subject of any triple.
    kInvalid,   // A resource that has properties but no class.
  };

  Kind kind = kExternal;
  uint32_t index = 0;  // An index into Structure::classes or Structure::datatypes.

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
  // Unless `open` is set, each value matches one of these targets. They include the targets of
  // `links`, and may include those of a link at a subclass or superclass. Sorted.
  std::vector<Target> values;
  bool open = false;                // Whether some values belong only to dropped classes.
  std::vector<uint32_t> ill_typed;  // The datatypes that have an ill-typed value. Sorted.

  // Whether the property has triples that its first link does not cover.
  bool has_several_targets() const { return links.size() > 1 || links[0].count != count; }
};

struct Class {
  std::string term;
  uint64_t instances = 0;
  uint64_t instances_with_subclasses = 0;
  std::vector<ClassIndex> parents;  // Sorted. There may be cycles.
  bool listed = false;              // Unlisted classes only connect the hierarchy.
  bool dropped = false;             // Set by StructureOptions::drop_owl_classes.
  std::vector<Property> properties;

  bool is_concept() const { return instances_with_subclasses == 0; }
};

struct Predicate {
  std::string term;
  uint64_t count = 0;
};

// One kind of irregularity in the use of one predicate. The reports call it an "error".
struct Violation {
  enum Kind : uint8_t { kUntypedSource, kUntypedTarget, kClassAsPredicate };
  static constexpr size_t kExamples = 3;

  Kind kind = kUntypedSource;
  uint32_t predicate = 0;
  uint64_t count = 0;                                // The number of triples.
  std::vector<std::array<std::string, 2>> examples;  // Pairs of subject and object.
};

inline std::string_view ToString(Violation::Kind kind) {
  constexpr std::string_view kNames[] = {"untyped-source", "untyped-target", "class-as-predicate"};
  return kNames[kind];
}

// The result of the analysis. All lists are sorted by term.
struct Structure {
  std::string name;  // The name of the image.
  std::map<std::string, std::string> prefixes;
  bool inherited = false;
  bool simplified = false;
  bool lacks_instances = false;  // Whether some resources have only dropped classes.
  std::vector<Class> classes;
  std::vector<Predicate> predicates;
  std::vector<std::string> datatypes;
  std::vector<Violation> violations;

  // Returns the term of a class or datatype, or else "external" or "invalid".
  std::string_view TermOf(Target target) const;
  // Returns the term of the predicate of a Property or a Violation.
  const std::string& PredicateOf(const auto& use) const { return predicates[use.predicate].term; }
  // Returns the number of instances that the links of `type` describe.
  uint64_t Population(const Class& type) const {
    return inherited ? type.instances_with_subclasses : type.instances;
  }
};

// Returns the memory account for a structure and its diagram.
AnalysisMemory StructureMemory(Job& job, const Image& image);

// Throws Error if the result exceeds `memory`. Also throws DamageError and Interrupted.
Structure AnalyzeStructure(Job& job, const Image& image, const StructureOptions& options,
                           MemoryAccount& memory);

}  // namespace ingot::analysis
