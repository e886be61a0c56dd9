#include "tools/analysis/structure/links.h"

#include <set>

#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "tools/analysis/scan/sorted.h"

namespace ingot::analysis {
namespace {

// With the slack of the vectors that hold them.
constexpr uint64_t kRouteBytes = 160;
constexpr uint64_t kLinkBytes = 128;
constexpr uint64_t kPropertyBytes = 320;

Multiplicity Among(uint64_t population, const Tally& tally) {
  if (tally.resources == population) {
    return tally.repeated ? Multiplicity::kOneOrMore : Multiplicity::kOne;
  }
  return tally.repeated ? Multiplicity::kAny : Multiplicity::kZeroOrOne;
}

template <class T>
void InsertOnce(std::vector<T>& sorted, const T& value) {
  if (!Contains(sorted, value)) sorted.insert(sorted.begin() + RankOf(sorted, value), value);
}

// A long literal with its text cut short.
std::string Abridged(std::string_view term) {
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

bool HasUntypedSource(const Cell& cell) { return cell.subject == kUntypedMark; }
bool HasUntypedTarget(const Cell& cell) {
  return cell.object == kUntypedMark && !HasUntypedSource(cell);
}

}  // namespace

Linker::Linker(const Triples& triples, std::vector<Id> typing, std::map<Mark, Meaning> meanings,
               Structure& structure, Budget& budget, Progress& progress)
    : typing_(std::move(typing)),
      meanings_(std::move(meanings)),
      structure_(structure),
      budget_(budget),
      progress_(progress),
      dictionary_(triples.image()),
      readers_{PairReader(triples, kBySubject, progress), PairReader(triples, kByObject, progress)},
      simplifier_(structure.classes, budget),
      tallies_(Flaw::kExamples, budget) {}

void Linker::Add(std::span<const Cell> cells, bool also_a_class) {
  uint64_t count = 0;
  uint64_t sources = 0;
  uint64_t targets = 0;
  for (const Cell& cell : cells) {
    count += cell.triples;
    if (HasUntypedSource(cell)) sources += cell.triples;
    if (HasUntypedTarget(cell)) targets += cell.triples;
  }
  predicates_.push_back(cells[0].predicate);
  structure_.predicates.push_back({budget_.Keep(dictionary_.Term(cells[0].predicate)), count});
  const uint32_t source_tally = sources > 0 ? AddFlaw(Flaw::kUntypedSource, sources) : 0;
  const uint32_t target_tally = targets > 0 ? AddFlaw(Flaw::kUntypedTarget, targets) : 0;
  const uint32_t class_tally = also_a_class ? AddFlaw(Flaw::kClassAsPredicate, count) : 0;

  const size_t first_place = places_.size();
  AddProperties(RoutesOf(cells));
  std::vector<uint32_t> tallies;
  for (const Cell& cell : cells) {
    progress_.ThrowIfStopRequested();
    tallies.clear();
    if (also_a_class) tallies.push_back(class_tally);
    if (HasUntypedTarget(cell)) tallies.push_back(target_tally);
    if (HasUntypedSource(cell)) {
      tallies.push_back(source_tally);
    } else {
      CountCell(cell, std::span(places_).subspan(first_place), tallies);
    }
    tallies_.Feed(cell, tallies);
  }
}

uint32_t Linker::AddFlaw(Flaw::Kind kind, uint64_t count) {
  budget_.Take(kPropertyBytes);
  structure_.flaws.push_back({kind, static_cast<uint32_t>(predicates_.size() - 1), count});
  return flaw_tallies_.emplace_back(tallies_.Add(true));
}

std::vector<Route> Linker::RoutesOf(std::span<const Cell> cells) {
  Loan loan(budget_);
  std::set<Route> distinct;
  for (const Cell& cell : cells) {
    if (HasUntypedSource(cell)) continue;
    progress_.ThrowIfStopRequested();
    const Meaning& object = meanings_.at(cell.object);
    for (const Target source : meanings_.at(cell.subject).own) {
      for (const Target target : object.own) {
        if (distinct.insert({source.index, target}).second) loan.Take(kRouteBytes);
      }
    }
  }
  std::vector<Route> routes(distinct.begin(), distinct.end());
  if (structure_.simplified) return simplifier_.Merge(routes);
  return routes;
}

void Linker::AddProperties(const std::vector<Route>& routes) {
  for (size_t i = 0; i < routes.size(); ++i) {
    const Route& route = routes[i];
    std::vector<Property>& properties = structure_.classes[route.source].properties;
    if (i == 0 || routes[i - 1].source != route.source) {
      budget_.Take(kPropertyBytes);
      places_.push_back({route.source, properties.size(), tallies_.Add()});
      properties.push_back({.predicate = static_cast<uint32_t>(predicates_.size() - 1)});
    }
    budget_.Take(kLinkBytes);
    tallies_.Add();
    properties.back().links.push_back({route.target});
    properties.back().values.push_back(route.target);
  }
}

void Linker::CountCell(const Cell& cell, std::span<const Place> places,
                       std::vector<uint32_t>& tallies) {
  const Meaning& object = meanings_.at(cell.object);
  std::vector<Property*> without_link;
  std::optional<Target> linked;
  for (const Target source : meanings_.at(cell.subject).all) {
    const auto place = std::ranges::lower_bound(places, source.index, {}, &Place::source);
    if (place == places.end() || place->source != source.index) continue;
    Property& property = PropertyAt(*place);
    property.count += cell.triples;
    if (IsIllTypedMark(cell.object)) InsertOnce(property.ill_typed, object.own[0].index);
    tallies.push_back(place->tally);
    const size_t before = tallies.size();
    for (const Target target : object.all) {
      const auto link = std::ranges::lower_bound(property.links, target, {}, &Link::target);
      if (link == property.links.end() || link->target != target) continue;
      link->count += cell.triples;
      tallies.push_back(place->tally + 1 + static_cast<uint32_t>(link - property.links.begin()));
      linked = target;
    }
    if (tallies.size() == before) without_link.push_back(&property);
  }
  for (Property* property : without_link) {
    property->open |= !linked;
    if (!linked || Contains(property->values, *linked)) continue;
    budget_.Take(2 * sizeof(Target));
    InsertOnce(property->values, *linked);
  }
}

Multiplicity Linker::Reverse(Target target, const Tally& tally) const {
  if (target.kind == Target::kClass) {
    return Among(structure_.Population(structure_.classes[target.index]), tally);
  }
  // That two things have the same name or address says something; the same size or date does not.
  if (target.kind == Target::kExternal || structure_.TermOf(target) == xsd::kString) {
    return tally.repeated ? Multiplicity::kSeveral : Multiplicity::kAtMostOne;
  }
  return Multiplicity::kNone;
}

void Linker::Measure(Job& job, Marks& marks) {
  const std::array<std::vector<Tally>, 2> tallies{tallies_.Count(job, marks, kBySubject),
                                                  tallies_.Count(job, marks, kByObject)};
  for (const Place& place : places_) {
    const uint64_t population = structure_.Population(structure_.classes[place.source]);
    Property& property = PropertyAt(place);
    uint32_t tally = place.tally;
    property.forward = Among(population, tallies[kBySubject][tally]);
    for (Link& link : property.links) {
      ++tally;
      link.forward = Among(population, tallies[kBySubject][tally]);
      link.reverse = Reverse(link.target, tallies[kByObject][tally]);
    }
  }
  for (size_t i = 0; i < structure_.flaws.size(); ++i) {
    Flaw& flaw = structure_.flaws[i];
    const Side side = flaw.kind == Flaw::kUntypedTarget ? kByObject : kBySubject;
    FindExamples(flaw, side, tallies[side][flaw_tallies_[i]].examples);
  }
}

bool Linker::HasClass(Id resource) {
  bool found = false;
  for (const Id predicate : typing_) {
    readers_[kBySubject].While(Range::Of(predicate, resource, resource + 1), [&](const Pairs&) {
      found = true;
      return false;
    });
  }
  return found;
}

void Linker::FindExamples(Flaw& flaw, Side side, const std::vector<Id>& resources) {
  // An untyped target may also have untyped subjects, whose triples are errors of another kind.
  const auto counts = [&](Id far) { return flaw.kind != Flaw::kUntypedTarget || HasClass(far); };
  for (const Id near : resources) {
    const Range range = Range::Of(predicates_[flaw.predicate], near, near + 1);
    readers_[side].While(range, [&](const Pairs& pairs) {
      const Id* const far = std::find_if(pairs.far, pairs.far + pairs.size, counts);
      if (far == pairs.far + pairs.size) return true;
      std::array<std::string, 2>& example = flaw.examples.emplace_back();
      example[side] = budget_.Keep(dictionary_.Term(near));
      example[1 - side] = budget_.Keep(Abridged(dictionary_.Term(*far)));
      return false;
    });
  }
}

}  // namespace ingot::analysis
