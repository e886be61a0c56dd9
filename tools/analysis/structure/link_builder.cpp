#include "tools/analysis/structure/link_builder.h"

#include <set>

#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "tools/analysis/scan/analysis_memory.h"
#include "tools/analysis/scan/sorted_vector.h"

namespace ingot::analysis {
namespace {

// These estimates include unused vector capacity.
constexpr uint64_t kLinkKeyBytes = 160;
constexpr uint64_t kLinkBytes = 128;
constexpr uint64_t kPropertyBytes = 320;

Multiplicity MultiplicityOf(uint64_t population, const DistinctCount& count) {
  if (count.resources == population) {
    return count.repeated ? Multiplicity::kOneOrMore : Multiplicity::kOne;
  }
  return count.repeated ? Multiplicity::kAny : Multiplicity::kZeroOrOne;
}

template <class T>
void InsertOnce(std::vector<T>& sorted, const T& value) {
  if (!Contains(sorted, value)) sorted.insert(sorted.begin() + OrdinalOf(sorted, value), value);
}

// Truncates the lexical form of a long literal, and returns any other term unchanged.
std::string TruncateLiteral(std::string_view term) {
  constexpr size_t kMaxBytes = 200;
  if (term.size() <= kMaxBytes || KindOf(term) != TermKind::kLiteral) return std::string(term);
  const std::string_view escaped = SplitLiteral(term).escaped;
  if (escaped.size() <= kMaxBytes) return std::string(term);
  size_t size = 0;
  while (size < kMaxBytes) {
    const bool escape = escaped[size] == '\\';
    size += escape ? (escaped[size + 1] == 'u' ? 6 : 2) : DecodeUtf8(escaped.substr(size)).size;
  }
  return std::string(term.substr(0, 1 + size)).append("…").append(term.substr(1 + escaped.size()));
}

bool HasUntypedSource(const TripleGroup& group) { return group.subject == kUntypedCategory; }
bool HasUntypedTarget(const TripleGroup& group) {
  return group.object == kUntypedCategory && !HasUntypedSource(group);
}

}  // namespace

LinkBuilder::LinkBuilder(const TripleSet& triples, std::vector<Id> type_predicates,
                         std::map<Category, CategoryTargets> category_targets, Structure& structure,
                         MemoryAccount& memory, Progress& progress)
    : type_predicates_(std::move(type_predicates)),
      category_targets_(std::move(category_targets)),
      structure_(structure),
      memory_(memory),
      progress_(progress),
      dictionary_(triples.image()),
      readers_{PairReader(triples, kBySubject, progress), PairReader(triples, kByObject, progress)},
      simplifier_(structure.classes, memory),
      counters_(Violation::kExamples, memory) {}

void LinkBuilder::AddPredicate(std::span<const TripleGroup> groups, bool is_class) {
  uint64_t count = 0;
  uint64_t untyped_sources = 0;
  uint64_t untyped_targets = 0;
  for (const TripleGroup& group : groups) {
    count += group.triples;
    if (HasUntypedSource(group)) untyped_sources += group.triples;
    if (HasUntypedTarget(group)) untyped_targets += group.triples;
  }
  predicates_.push_back(groups[0].predicate);
  structure_.predicates.push_back(
      {RetainTerm(dictionary_.Term(groups[0].predicate), memory_), count});
  const uint32_t source_counter =
      untyped_sources > 0 ? AddViolation(Violation::kUntypedSource, untyped_sources) : 0;
  const uint32_t target_counter =
      untyped_targets > 0 ? AddViolation(Violation::kUntypedTarget, untyped_targets) : 0;
  const uint32_t class_counter = is_class ? AddViolation(Violation::kClassAsPredicate, count) : 0;

  const size_t first_property = properties_.size();
  AddProperties(LinkKeysOf(groups));
  std::vector<uint32_t> counters;
  for (const TripleGroup& group : groups) {
    progress_.ThrowIfStopRequested();
    counters.clear();
    if (is_class) counters.push_back(class_counter);
    if (HasUntypedTarget(group)) counters.push_back(target_counter);
    if (HasUntypedSource(group)) {
      counters.push_back(source_counter);
    } else {
      CountGroup(group, std::span(properties_).subspan(first_property), counters);
    }
    counters_.AssignGroup(group, counters);
  }
}

uint32_t LinkBuilder::AddViolation(Violation::Kind kind, uint64_t count) {
  memory_.Reserve(kPropertyBytes);
  structure_.violations.push_back({kind, static_cast<uint32_t>(predicates_.size() - 1), count});
  return violation_counters_.emplace_back(counters_.Add(true));
}

std::vector<LinkKey> LinkBuilder::LinkKeysOf(std::span<const TripleGroup> groups) {
  MemoryReservation reservation(&memory_);
  std::set<LinkKey> distinct;
  for (const TripleGroup& group : groups) {
    if (HasUntypedSource(group)) continue;
    progress_.ThrowIfStopRequested();
    const CategoryTargets& object = category_targets_.at(group.object);
    for (const Target source : category_targets_.at(group.subject).direct) {
      for (const Target target : object.direct) {
        if (distinct.insert({source.index, target}).second) reservation.Add(kLinkKeyBytes);
      }
    }
  }
  std::vector<LinkKey> keys(distinct.begin(), distinct.end());
  if (structure_.simplified) return simplifier_.Merge(keys);
  return keys;
}

void LinkBuilder::AddProperties(const std::vector<LinkKey>& keys) {
  for (size_t i = 0; i < keys.size(); ++i) {
    const LinkKey& key = keys[i];
    std::vector<Property>& properties = structure_.classes[key.source].properties;
    if (i == 0 || keys[i - 1].source != key.source) {
      memory_.Reserve(kPropertyBytes);
      properties_.push_back({key.source, properties.size(), counters_.Add()});
      properties.push_back({.predicate = static_cast<uint32_t>(predicates_.size() - 1)});
    }
    memory_.Reserve(kLinkBytes);
    counters_.Add();
    properties.back().links.push_back({key.target});
    properties.back().values.push_back(key.target);
  }
}

void LinkBuilder::CountGroup(const TripleGroup& group, std::span<const PropertyRef> refs,
                             std::vector<uint32_t>& counters) {
  const CategoryTargets& object = category_targets_.at(group.object);
  std::vector<Property*> without_link;
  std::optional<Target> linked;
  for (const Target source : category_targets_.at(group.subject).all) {
    const auto ref = std::ranges::lower_bound(refs, source.index, {}, &PropertyRef::source);
    if (ref == refs.end() || ref->source != source.index) continue;
    Property& property = PropertyAt(*ref);
    property.count += group.triples;
    if (IsIllTypedCategory(group.object)) InsertOnce(property.ill_typed, object.direct[0].index);
    counters.push_back(ref->counter);
    const size_t before = counters.size();
    for (const Target target : object.all) {
      const auto link = std::ranges::lower_bound(property.links, target, {}, &Link::target);
      if (link == property.links.end() || link->target != target) continue;
      link->count += group.triples;
      counters.push_back(ref->counter + 1 + static_cast<uint32_t>(link - property.links.begin()));
      linked = target;
    }
    if (counters.size() == before) without_link.push_back(&property);
  }
  for (Property* property : without_link) {
    property->open |= !linked;
    if (!linked || Contains(property->values, *linked)) continue;
    memory_.Reserve(2 * sizeof(Target));
    InsertOnce(property->values, *linked);
  }
}

Multiplicity LinkBuilder::ReverseMultiplicity(Target target, const DistinctCount& count) const {
  if (target.kind == Target::kClass) {
    return MultiplicityOf(structure_.Population(structure_.classes[target.index]), count);
  }
  // Uniqueness is informative for names and addresses, but not for values such as sizes or dates.
  if (target.kind == Target::kExternal || structure_.TermOf(target) == xsd::kString) {
    return count.repeated ? Multiplicity::kMaybeSeveral : Multiplicity::kAtMostOne;
  }
  return Multiplicity::kNone;
}

void LinkBuilder::ComputeMultiplicities(Job& job, CategoryMap& categories) {
  const std::array<std::vector<DistinctCount>, 2> counts{
      counters_.Count(job, categories, kBySubject), counters_.Count(job, categories, kByObject)};
  for (const PropertyRef& ref : properties_) {
    const uint64_t population = structure_.Population(structure_.classes[ref.source]);
    Property& property = PropertyAt(ref);
    uint32_t counter = ref.counter;
    property.forward = MultiplicityOf(population, counts[kBySubject][counter]);
    for (Link& link : property.links) {
      ++counter;
      link.forward = MultiplicityOf(population, counts[kBySubject][counter]);
      link.reverse = ReverseMultiplicity(link.target, counts[kByObject][counter]);
    }
  }
  for (size_t i = 0; i < structure_.violations.size(); ++i) {
    Violation& violation = structure_.violations[i];
    const Side side = violation.kind == Violation::kUntypedTarget ? kByObject : kBySubject;
    FindExamples(violation, side, counts[side][violation_counters_[i]].examples);
  }
}

bool LinkBuilder::HasClass(Id resource) {
  bool found = false;
  for (const Id predicate : type_predicates_) {
    readers_[kBySubject].ForEachWhile(PairRange::Of(predicate, resource, resource + 1),
                                      [&](const PairBatch&) {
                                        found = true;
                                        return false;
                                      });
  }
  return found;
}

void LinkBuilder::FindExamples(Violation& violation, Side side, const std::vector<Id>& resources) {
  // A triple whose subject is untyped too is an untyped-source violation, so it is not an example.
  const auto is_example = [&](Id value) {
    return violation.kind != Violation::kUntypedTarget || HasClass(value);
  };
  for (const Id key : resources) {
    const PairRange range = PairRange::Of(predicates_[violation.predicate], key, key + 1);
    readers_[side].ForEachWhile(range, [&](const PairBatch& pairs) {
      const Id* const value = std::find_if(pairs.values, pairs.values + pairs.size, is_example);
      if (value == pairs.values + pairs.size) return true;
      std::array<std::string, 2>& example = violation.examples.emplace_back();
      example[side] = RetainTerm(dictionary_.Term(key), memory_);
      example[1 - side] = RetainTerm(TruncateLiteral(dictionary_.Term(*value)), memory_);
      return false;
    });
  }
}

}  // namespace ingot::analysis
