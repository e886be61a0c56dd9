#include "tools/analysis/summary/path_evaluator.h"

#include <deque>
#include <map>
#include <set>

#include "format/rdf/term.h"
#include "tools/analysis/scan/sorted_vector.h"

namespace ingot::analysis {

struct PathEvaluator::Transition {
  uint32_t to;
  const Path* step = nullptr;  // A link or a negated set. Null for an epsilon transition.
  std::vector<Vertex> predicates;
};

// A nondeterministic finite automaton that accepts the predicate sequences of a path.
struct PathEvaluator::Automaton {
  static constexpr uint32_t kStart = 0;
  static constexpr uint32_t kEnd = 1;

  Automaton(const Summary& summary, const Path& path) {
    NewState();
    NewState();
    Add(summary, kStart, path, kEnd);
  }

  uint32_t NewState() {
    for (auto& of_state : transitions) of_state.emplace_back();
    return static_cast<uint32_t>(transitions[0].size() - 1);
  }

  void Connect(uint32_t from, Transition transition) {
    transitions[1][transition.to].push_back({from, transition.step, transition.predicates});
    transitions[0][from].push_back(std::move(transition));
  }

  void Add(const Summary& summary, uint32_t from, const Path& path, uint32_t to) {
    if (path.kind == Path::kLink || path.kind == Path::kNegatedSet) {
      Transition transition{to, &path};
      for (const std::string& term : path.predicates)
        transition.predicates.push_back(summary.Find(term));
      SortDistinct(transition.predicates);
      Connect(from, std::move(transition));
    } else if (path.kind == Path::kRepeat) {
      const uint32_t before = NewState();
      const uint32_t after = NewState();
      Add(summary, before, path.parts[0], after);
      Connect(from, {before});
      Connect(after, {to});
      if (path.transitive) Connect(after, {before});
      if (path.reflexive) Connect(from, {to});
    } else {
      for (const Path& part : path.parts) {
        const bool last = path.kind == Path::kAlternative || &part == &path.parts.back();
        const uint32_t next = last ? to : NewState();
        Add(summary, from, part, next);
        if (!last) from = next;
      }
    }
  }

  // The outgoing (index 0) and incoming (index 1) transitions of each state.
  std::array<std::vector<std::vector<Transition>>, 2> transitions;
};

PathEvaluator::PathEvaluator(const Summary& quotient, MemoryAccount& memory, Progress& progress)
    : summary_(quotient),
      memory_(memory),
      progress_(progress),
      values_(quotient.terms.size() + quotient.nodes.size() + 1),
      reversed_(quotient.edges),
      terms_in_(quotient.nodes.size()) {
  CHECK(quotient.node_of_term.size() == quotient.terms.size());
  for (Edge& edge : reversed_) std::swap(edge.subject, edge.object);
  MergeEdges(reversed_);
  for (Vertex term = 0; term < quotient.terms.size(); ++term) {
    const Vertex node = quotient.node_of_term[term];
    if (node != kNoVertex) terms_in_[node - quotient.terms.size()].push_back(term);
  }
}

void PathEvaluator::Charge(uint64_t work) {
  progress_.ThrowIfStopRequested();
  if ((work_ += work) > kMaxWork) throw WorkLimitError();
}

ValueSet PathEvaluator::CandidatesFor(const Slot& slot) const {
  ValueSet values(values_, slot.term.empty());
  if (slot.term.empty()) return values;
  if (const Vertex term = summary_.Find(slot.term); term != kNoVertex) {
    values[term] = true;
    return values;
  }
  const bool literal = KindOf(slot.term) == TermKind::kLiteral;
  for (size_t i = 0; i < summary_.nodes.size(); ++i) {
    const SummaryNode& node = summary_.nodes[i];
    values[summary_.terms.size() + i] =
        literal ? node.literals > 0 : node.literals < node.resources;
  }
  values.back() = true;
  return values;
}

// Calls `visit(step, value)` for each edge by which `transition` can be taken from `value`.
template <class Visit>
void PathEvaluator::Follow(Vertex value, const Transition& transition, bool backwards,
                           Visit visit) {
  const bool link = transition.step->kind == Path::kLink;
  const std::vector<Edge>& edges =
      transition.step->inverse != backwards ? reversed_ : summary_.edges;
  for (const Vertex start :
       {value, summary_.IsTerm(value) ? summary_.node_of_term[value] : kNoVertex}) {
    const Edge first{start, link ? transition.predicates[0] : 0, 0};
    auto edge = std::ranges::lower_bound(edges, first.triple(), {}, &Edge::triple);
    for (; edge != edges.end() && edge->subject == start; ++edge) {
      if (link && edge->predicate != first.predicate) break;
      Charge(1);
      if (!link && Contains(transition.predicates, edge->predicate)) continue;
      const Step step{edge->predicate, transition.step->inverse};
      // `visit` returns false for a value that it has seen. The node's terms were visited then.
      if (!visit(step, edge->object) || summary_.IsTerm(edge->object)) continue;
      const std::vector<Vertex>& terms = terms_in_[edge->object - summary_.terms.size()];
      Charge(terms.size());
      for (const Vertex term : terms) visit(step, term);
    }
  }
}

// Runs a breadth-first search from the values in `start`, beginning at the start state or, if
// `backwards`, at the end state.
PathEvaluator::Distances PathEvaluator::Search(const Automaton& automaton, const ValueSet& start,
                                               bool backwards) {
  const auto& transitions = automaton.transitions[backwards ? 1 : 0];
  const uint64_t size = transitions.size() * values_;
  Charge(size + 200);
  // Each position enters the queue at most twice.
  const MemoryReservation reservation(&memory_, size * 2 * sizeof(Position));
  Distances found{MemoryReservation(&memory_, size * sizeof(uint32_t)),
                  std::vector(size, Distances::kUnreachable)};
  ValueSet stepped_to(size);
  std::deque<Position> pending;  // By ascending distance.
  const auto reach = [&](Position position, uint32_t steps, bool by_step) {
    if (found.steps[position] <= steps) return;
    found.steps[position] = steps;
    pending.insert(by_step ? pending.end() : pending.begin(), position);
  };
  for (size_t value = 0; value < values_; ++value) {
    if (start[value])
      reach((backwards ? Automaton::kEnd : Automaton::kStart) * values_ + value, 0, false);
  }
  while (!pending.empty()) {
    const Position position = pending.front();
    pending.pop_front();
    const uint32_t steps = found.steps[position];
    const auto value = static_cast<Vertex>(position % values_);
    for (const Transition& transition : transitions[position / values_]) {
      Charge(8);
      if (transition.step == nullptr) {
        reach(transition.to * values_ + value, steps, false);
        continue;
      }
      Follow(value, transition, backwards, [&](Step, Vertex end) {
        const Position next = transition.to * values_ + end;
        const bool is_new = !stepped_to[next];
        stepped_to[next] = true;
        reach(next, steps + 1, true);
        return is_new;
      });
    }
  }
  return found;
}

void PathEvaluator::Narrow(ValueSet& from, const Path& path, ValueSet& to) {
  const Automaton automaton(summary_, path);
  Charge(100 * automaton.transitions[0].size());
  const Distances forwards = Search(automaton, from, false);
  for (size_t value = 0; value < values_; ++value) {
    if (!forwards.Has(Automaton::kEnd * values_ + value)) to[value] = false;
  }
  const Distances backwards = Search(automaton, to, true);
  for (size_t value = 0; value < values_; ++value) {
    if (!backwards.Has(Automaton::kStart * values_ + value)) from[value] = false;
  }
}

// Adds the `live` positions that are reachable by epsilon transitions.
void PathEvaluator::AddEpsilonClosure(const Automaton& automaton, const Distances& live,
                                      std::vector<Position>& positions) {
  std::set<Position> known(positions.begin(), positions.end());
  for (size_t next = 0; next < positions.size(); ++next) {
    for (const Transition& transition : automaton.transitions[0][positions[next] / values_]) {
      Charge(8);
      const Position position = transition.to * values_ + positions[next] % values_;
      if (transition.step == nullptr && live.Has(position) && known.insert(position).second) {
        positions.push_back(position);
      }
    }
  }
}

Unfolding PathEvaluator::Unfold(const ValueSet& from, const Path& path, const ValueSet& to,
                                uint64_t limit) {
  constexpr uint64_t kPositionBytes = 64;
  const Automaton automaton(summary_, path);
  const Distances live = Search(automaton, to, true);
  // `pending` holds sequence prefixes, ordered by the length of their shortest completion. So the
  // first prefix always leads to the next result, and those beyond `limit` are never needed.
  struct SequencePrefix {
    MemoryReservation reservation;
    std::vector<Position> positions;
  };
  std::map<std::pair<uint64_t, std::vector<Step>>, SequencePrefix> pending;
  const auto enqueue = [&](const std::vector<Step>& steps, std::vector<Position> positions) {
    if (positions.empty()) return;
    Charge(positions.size() + steps.size() + 100);
    uint64_t rest = Distances::kUnreachable;
    for (const Position position : positions) rest = std::min<uint64_t>(rest, live.steps[position]);
    MemoryReservation reservation(&memory_, 256 + 16 * (positions.size() + steps.size()));
    pending.try_emplace({steps.size() + rest, steps},
                        SequencePrefix{std::move(reservation), std::move(positions)});
    if (pending.size() - 1 > limit) pending.erase(std::prev(pending.end()));
  };
  std::vector<Position> first;
  for (size_t value = 0; value < values_; ++value) {
    if (from[value] && live.Has(value)) first.push_back(value);
  }
  enqueue({}, std::move(first));
  Unfolding unfolding;
  while (!pending.empty() && unfolding.sequences.size() < limit) {
    auto entry = pending.extract(pending.begin());
    std::vector<Step>& steps = entry.key().second;
    SequencePrefix& prefix = entry.mapped();
    AddEpsilonClosure(automaton, live, prefix.positions);
    std::map<Step, std::set<Position>> successors;
    for (const Position position : prefix.positions) {
      for (const Transition& transition : automaton.transitions[0][position / values_]) {
        if (transition.step == nullptr) continue;
        Follow(static_cast<Vertex>(position % values_), transition, false,
               [&](Step step, Vertex value) {
                 const Position next = transition.to * values_ + value;
                 if (live.Has(next) && successors[step].insert(next).second)
                   prefix.reservation.Add(kPositionBytes);
                 return true;
               });
      }
    }
    if (entry.key().first == steps.size()) {
      memory_.Reserve(kPositionBytes * (steps.size() + 2));
      unfolding.sequences.push_back(steps);
    }
    for (const auto& [step, positions] : successors) {
      steps.push_back(step);
      enqueue(steps, {positions.begin(), positions.end()});
      steps.pop_back();
    }
  }
  unfolding.complete = pending.empty();
  return unfolding;
}

}  // namespace ingot::analysis
