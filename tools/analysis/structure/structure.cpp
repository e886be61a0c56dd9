#include "tools/analysis/structure/structure.h"

#include "base/path.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/analysis/scan/rdfs.h"
#include "tools/analysis/scan/sorted_vector.h"
#include "tools/analysis/structure/link_builder.h"

namespace ingot::analysis {
namespace {

// Returns the predicates that produce no links: those that assign classes and, by default, those of
// lists, reification, rdf:value, domains and ranges.
std::vector<Id> SkippedPredicates(const TripleSet& triples, const std::vector<Id>& type_predicates,
                                  bool all_predicates) {
  std::vector<Id> skipped = type_predicates;
  if (!all_predicates) {
    for (const std::string_view term : {rdf::kFirst, rdf::kRest, rdf::kSubject, rdf::kPredicate,
                                        rdf::kObject, rdf::kValue, rdfs::kDomain, rdfs::kRange}) {
      skipped.push_back(triples.Find(term));
    }
  }
  SortDistinct(skipped);
  return skipped;
}

bool IsDropped(const Class& type, const StructureOptions& options) {
  return options.drop_owl_classes && KindOf(type.term) == TermKind::kIri &&
         IriOf(type.term).starts_with(owl::kNamespace) &&
         IriOf(type.term).substr(owl::kNamespace.size()) != "Class";
}

// Counts the instances of each class, and returns the targets of each type set's category.
std::map<Category, CategoryTargets> CountInstances(const TermClassification& classification,
                                                   const std::vector<Id>& class_ids,
                                                   const StructureOptions& options,
                                                   Structure& structure, MemoryAccount& memory) {
  const auto targets = [&](const std::vector<ClassIndex>& indexes) {
    memory.Reserve(64 + 2 * sizeof(Target) * indexes.size());
    std::vector<Target> result;
    for (const ClassIndex index : indexes) {
      if (!structure.classes[index].dropped) result.push_back({Target::kClass, index});
    }
    return result;
  };
  for (Class& type : structure.classes) type.dropped = IsDropped(type, options);
  std::map<Category, CategoryTargets> category_targets;
  Ancestry ancestry(structure.classes);
  for (const TypeSets::Set& set : classification.sets) {
    std::vector<ClassIndex> direct;
    for (const Id id : set.classes) direct.push_back(OrdinalOf(class_ids, id));
    const std::vector<ClassIndex> all = ancestry.WithAncestors(direct);
    for (const ClassIndex i : direct) structure.classes[i].instances += set.resources;
    for (const ClassIndex i : all) structure.classes[i].instances_with_subclasses += set.resources;
    category_targets[set.category] = {targets(direct), targets(structure.inherited ? all : direct)};
    structure.lacks_instances |= category_targets[set.category].direct.empty();
  }
  for (Class& type : structure.classes) {
    type.listed = !type.dropped && (options.concept_classes || structure.Population(type) > 0);
  }
  return category_targets;
}

// Lists the datatypes that occur in `groups`, and adds the targets of the remaining categories.
void AddOtherTargets(const TermClassification& classification,
                     const std::vector<TripleGroup>& groups, Structure& structure,
                     std::map<Category, CategoryTargets>& category_targets) {
  const auto add = [&](Category category, Target target) {
    category_targets[category] = {{target}, {target}};
  };
  add(kExternalCategory, {Target::kExternal});
  add(kUntypedCategory, {Target::kInvalid});
  add(kTripleTermCategory, {Target::kTripleTerm});
  std::vector<Category> literals;
  for (const TripleGroup& group : groups) {
    if (IsLiteralCategory(group.object)) literals.push_back(group.object);
  }
  SortDistinct(literals);
  const auto datatype = [&](Category category) {
    return classification.datatypes[DatatypeOfCategory(category)];
  };
  for (const Category category : literals) structure.datatypes.push_back(datatype(category));
  SortDistinct(structure.datatypes);
  for (const Category category : literals) {
    add(category, {Target::kDatatype, OrdinalOf(structure.datatypes, datatype(category))});
  }
}

}  // namespace

std::string_view Structure::TermOf(Target target) const {
  if (target.kind == Target::kClass) return classes[target.index].term;
  if (target.kind == Target::kDatatype) return datatypes[target.index];
  if (target.kind == Target::kTripleTerm) return rdfs::kProposition;
  return target.kind == Target::kExternal ? "external" : "invalid";
}

AnalysisMemory StructureMemory(Job& job, const Image& image) {
  return {job, image.path() + ": its classes and links"};
}

Structure AnalyzeStructure(Job& job, const Image& image, const StructureOptions& options,
                           MemoryAccount& memory) {
  Structure structure{.name = std::string(BaseName(AbsolutePath(image.path()))),
                      .prefixes = image.manifest().prefixes,
                      .inherited = options.inherit || options.simplify,
                      .simplified = options.simplify};
  const MemoryReservation cursor(&memory, TermCursorBytes(image));
  const TripleSet triples(image, options.graph);
  std::vector<Id> type_predicates{triples.Find(rdf::kType)};
  if (options.subclasses_as_instances) type_predicates.push_back(triples.Find(rdfs::kSubClassOf));

  CategoryMap categories(job, triples, memory,
                         options.tuning != nullptr ? *options.tuning : ScanTuning());
  const TermClassification classification =
      ClassifyTerms(job, triples, type_predicates, categories, memory);
  categories.PrepareScan(kBySubject);
  categories.PrepareScan(kByObject);
  const std::vector<Id> skipped =
      SkippedPredicates(triples, type_predicates, options.all_predicates);
  const std::vector<TripleGroup> groups =
      categories.CountGroups([&](Id id) { return !Contains(skipped, id); });

  job.progress().BeginPhase("link", groups.size());
  const std::vector<Id> class_ids = ReadClasses(
      triples, classification.sets, options.concept_classes, structure, memory, job.progress());
  std::map<Category, CategoryTargets> category_targets =
      CountInstances(classification, class_ids, options, structure, memory);
  AddOtherTargets(classification, groups, structure, category_targets);
  LinkBuilder links(triples, type_predicates, std::move(category_targets), structure, memory,
                    job.progress());
  for (auto first = groups.begin(); first != groups.end();) {
    const Id predicate = first->predicate;
    const auto end =
        std::ranges::upper_bound(first, groups.end(), predicate, {}, &TripleGroup::predicate);
    links.AddPredicate({first, end},
                       Contains(class_ids, predicate) &&
                           structure.classes[OrdinalOf(class_ids, predicate)].instances > 0);
    job.progress().Advance(static_cast<uint64_t>(end - first));
    first = end;
  }
  links.ComputeMultiplicities(job, categories);
  job.progress().EndPhase();
  return structure;
}

}  // namespace ingot::analysis
