#include "tools/analysis/structure/structure.h"

#include "base/path.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/analysis/scan/rdfs.h"
#include "tools/analysis/scan/sorted.h"
#include "tools/analysis/structure/links.h"

namespace ingot::analysis {
namespace {

// The predicates that make no links: those that give classes, and RDF's own plumbing.
std::vector<Id> PassedOver(const Triples& triples, std::vector<Id> typing, bool all_predicates) {
  if (!all_predicates) {
    for (const std::string_view term : {rdf::kFirst, rdf::kRest, rdf::kSubject, rdf::kPredicate,
                                        rdf::kObject, rdf::kValue, rdfs::kDomain, rdfs::kRange}) {
      typing.push_back(triples.Find(term));
    }
  }
  SortDistinct(typing);
  return typing;
}

bool IsDropped(const Class& type, const StructureOptions& options) {
  return options.drop_owl_classes && KindOf(type.term) == TermKind::kIri &&
         IriOf(type.term).starts_with(owl::kNamespace) &&
         IriOf(type.term).substr(owl::kNamespace.size()) != "Class";
}

// Counts the instances of each class, and returns what the marks of type sets mean.
std::map<Mark, Meaning> CountInstances(const Census& census, const std::vector<Id>& class_ids,
                                       const StructureOptions& options, Structure& structure,
                                       Budget& budget) {
  const auto targets = [&](const std::vector<ClassIndex>& indexes) {
    budget.Take(64 + 2 * sizeof(Target) * indexes.size());
    std::vector<Target> kept;
    for (const ClassIndex index : indexes) {
      if (!structure.classes[index].dropped) kept.push_back({Target::kClass, index});
    }
    return kept;
  };
  for (Class& type : structure.classes) type.dropped = IsDropped(type, options);
  std::map<Mark, Meaning> meanings;
  Ancestry ancestry(structure.classes);
  for (const TypeSets::Set& set : census.sets) {
    std::vector<ClassIndex> own;
    for (const Id id : set.classes) own.push_back(RankOf(class_ids, id));
    const std::vector<ClassIndex> all = ancestry.AtOrAbove(own);
    for (const ClassIndex i : own) structure.classes[i].instances += set.resources;
    for (const ClassIndex i : all) structure.classes[i].instances_with_subclasses += set.resources;
    meanings[set.mark] = {targets(own), targets(structure.inherited ? all : own)};
    structure.lacks_instances |= meanings[set.mark].own.empty();
  }
  for (Class& type : structure.classes) {
    type.listed = !type.dropped && (options.concept_classes || structure.Population(type) > 0);
  }
  return meanings;
}

// Lists the datatypes that the cells have, and adds what all other marks mean.
void AddOtherMeanings(const Census& census, const std::vector<Cell>& cells, Structure& structure,
                      std::map<Mark, Meaning>& meanings) {
  const auto add = [&](Mark mark, Target target) { meanings[mark] = {{target}, {target}}; };
  add(kExternalMark, {Target::kExternal});
  add(kUntypedMark, {Target::kInvalid});
  add(kTripleTermMark, {Target::kTripleTerm});
  std::vector<Mark> literals;
  for (const Cell& cell : cells) {
    if (IsLiteralMark(cell.object)) literals.push_back(cell.object);
  }
  SortDistinct(literals);
  const auto datatype = [&](Mark mark) { return census.datatypes[DatatypeOfMark(mark)]; };
  for (const Mark mark : literals) structure.datatypes.push_back(datatype(mark));
  SortDistinct(structure.datatypes);
  for (const Mark mark : literals) {
    add(mark, {Target::kDatatype, RankOf(structure.datatypes, datatype(mark))});
  }
}

}  // namespace

std::string_view Structure::TermOf(Target target) const {
  if (target.kind == Target::kClass) return classes[target.index].term;
  if (target.kind == Target::kDatatype) return datatypes[target.index];
  if (target.kind == Target::kTripleTerm) return rdfs::kProposition;
  return target.kind == Target::kExternal ? "external" : "invalid";
}

Budget StructureBudget(Job& job, const Image& image) {
  return {job, image.path() + ": its classes and links"};
}

Structure RecoverStructure(Job& job, const Image& image, const StructureOptions& options,
                           Budget& budget) {
  Structure structure{.name = std::string(BaseName(AbsolutePath(image.path()))),
                      .prefixes = image.manifest().prefixes,
                      .inherited = options.inherit || options.simplify,
                      .simplified = options.simplify};
  const Loan cursor(budget, TermCursorBytes(image));
  const Triples triples(image, options.graph);
  std::vector<Id> typing{triples.Find(rdf::kType)};
  if (options.subclasses_as_instances) typing.push_back(triples.Find(rdfs::kSubClassOf));

  Marks marks(job, triples, budget, options.tuning != nullptr ? *options.tuning : ScanTuning());
  const Census census = TakeCensus(job, triples, typing, marks, budget);
  marks.Prepare(kBySubject);
  marks.Prepare(kByObject);
  const std::vector<Id> passed_over = PassedOver(triples, typing, options.all_predicates);
  const std::vector<Cell> cells = marks.Cells([&](Id id) { return !Contains(passed_over, id); });

  job.progress().BeginPhase("link", cells.size());
  const std::vector<Id> class_ids =
      ReadClasses(triples, census.sets, options.concept_classes, structure, budget, job.progress());
  std::map<Mark, Meaning> meanings = CountInstances(census, class_ids, options, structure, budget);
  AddOtherMeanings(census, cells, structure, meanings);
  Linker linker(triples, typing, std::move(meanings), structure, budget, job.progress());
  for (auto first = cells.begin(); first != cells.end();) {
    const Id predicate = first->predicate;
    const auto end = std::ranges::upper_bound(first, cells.end(), predicate, {}, &Cell::predicate);
    linker.Add({first, end}, Contains(class_ids, predicate) &&
                                 structure.classes[RankOf(class_ids, predicate)].instances > 0);
    job.progress().Advance(static_cast<uint64_t>(end - first));
    first = end;
  }
  linker.Measure(job, marks);
  job.progress().EndPhase();
  return structure;
}

}  // namespace ingot::analysis
