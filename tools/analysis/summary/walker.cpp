#include "tools/analysis/summary/walker.h"

#include <deque>
#include <map>
#include <set>

#include "format/rdf/term.h"
#include "tools/analysis/scan/sorted.h"

namespace ingot::analysis {

struct Walker::Move {
  uint32_t to;
  const Path* step = nullptr;  // A link or a negated set. Null for a move that takes no step.
  std::vector<Vertex> predicates;
};

struct Walker::Automaton {
  static constexpr uint32_t kStart = 0;
  static constexpr uint32_t kEnd = 1;

  Automaton(const Summary& summary, const Path& path) {
    NewState();
    NewState();
    Add(summary, kStart, path, kEnd);
  }

  uint32_t NewState() {
    for (auto& of_state : moves) of_state.emplace_back();
    return static_cast<uint32_t>(moves[0].size() - 1);
  }

  void Connect(uint32_t from, Move move) {
    moves[1][move.to].push_back({from, move.step, move.predicates});
    moves[0][from].push_back(std::move(move));
  }

  void Add(const Summary& summary, uint32_t from, const Path& path, uint32_t to) {
    if (path.kind == Path::kLink || path.kind == Path::kNoneOf) {
      Move move{to, &path};
      for (const std::string& term : path.predicates) move.predicates.push_back(summary.Find(term));
      SortDistinct(move.predicates);
      Connect(from, std::move(move));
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

  // Forwards and backwards, for each state.
  std::array<std::vector<std::vector<Move>>, 2> moves;
};

Walker::Walker(const Summary& partition, Budget& budget, Progress& progress)
    : summary_(partition),
      budget_(budget),
      progress_(progress),
      values_(partition.terms.size() + partition.nodes.size() + 1),
      reversed_(partition.edges),
      terms_in_(partition.nodes.size()) {
  CHECK(partition.node_of_term.size() == partition.terms.size());
  for (Edge& edge : reversed_) std::swap(edge.subject, edge.object);
  MergeEdges(reversed_);
  for (Vertex term = 0; term < partition.terms.size(); ++term) {
    const Vertex node = partition.node_of_term[term];
    if (node != kNoVertex) terms_in_[node - partition.terms.size()].push_back(term);
  }
}

void Walker::Spend(uint64_t effort) {
  progress_.ThrowIfStopRequested();
  if ((effort_ += effort) > kMaxEffort) throw TooHard();
}

ValueSet Walker::CandidatesFor(const Slot& slot) const {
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

// Calls `take(step, value)` for each way to make `move` from `value`.
template <class Take>
void Walker::Follow(Vertex value, const Move& move, bool backwards, Take take) {
  const bool link = move.step->kind == Path::kLink;
  const std::vector<Edge>& edges = move.step->inverse != backwards ? reversed_ : summary_.edges;
  for (const Vertex start :
       {value, summary_.IsTerm(value) ? summary_.node_of_term[value] : kNoVertex}) {
    const Edge first{start, link ? move.predicates[0] : 0, 0};
    auto edge = std::ranges::lower_bound(edges, first.triple(), {}, &Edge::triple);
    for (; edge != edges.end() && edge->subject == start; ++edge) {
      if (link && edge->predicate != first.predicate) break;
      Spend(1);
      if (!link && Contains(move.predicates, edge->predicate)) continue;
      const Step step{edge->predicate, move.step->inverse};
      // False once the value is known, and with it the terms in it.
      if (!take(step, edge->object) || summary_.IsTerm(edge->object)) continue;
      const std::vector<Vertex>& terms = terms_in_[edge->object - summary_.terms.size()];
      Spend(terms.size());
      for (const Vertex term : terms) take(step, term);
    }
  }
}

// From `start` at the first state, or backwards from the last.
Walker::Distances Walker::Explore(const Automaton& automaton, const ValueSet& start,
                                  bool backwards) {
  const auto& moves = automaton.moves[backwards ? 1 : 0];
  const uint64_t size = moves.size() * values_;
  Spend(size + 200);
  // Each position waits at most twice.
  const Loan loan(budget_, size * 2 * sizeof(Position));
  Distances found{Loan(budget_, size * sizeof(uint32_t)), std::vector(size, Distances::kNever)};
  ValueSet stepped_to(size);
  std::deque<Position> waiting;  // The nearest first.
  const auto reach = [&](Position position, uint32_t steps, bool by_step) {
    if (found.steps[position] <= steps) return;
    found.steps[position] = steps;
    waiting.insert(by_step ? waiting.end() : waiting.begin(), position);
  };
  for (size_t value = 0; value < values_; ++value) {
    if (start[value])
      reach((backwards ? Automaton::kEnd : Automaton::kStart) * values_ + value, 0, false);
  }
  while (!waiting.empty()) {
    const Position position = waiting.front();
    waiting.pop_front();
    const uint32_t steps = found.steps[position];
    const auto value = static_cast<Vertex>(position % values_);
    for (const Move& move : moves[position / values_]) {
      Spend(8);
      if (move.step == nullptr) {
        reach(move.to * values_ + value, steps, false);
        continue;
      }
      Follow(value, move, backwards, [&](Step, Vertex end) {
        const Position next = move.to * values_ + end;
        const bool fresh = !stepped_to[next];
        stepped_to[next] = true;
        reach(next, steps + 1, true);
        return fresh;
      });
    }
  }
  return found;
}

void Walker::Narrow(ValueSet& from, const Path& path, ValueSet& to) {
  const Automaton automaton(summary_, path);
  Spend(100 * automaton.moves[0].size());
  const Distances forwards = Explore(automaton, from, false);
  for (size_t value = 0; value < values_; ++value) {
    if (!forwards.Has(Automaton::kEnd * values_ + value)) to[value] = false;
  }
  const Distances backwards = Explore(automaton, to, true);
  for (size_t value = 0; value < values_; ++value) {
    if (!backwards.Has(Automaton::kStart * values_ + value)) from[value] = false;
  }
}

// Adds the `live` positions that take no step to reach.
void Walker::Close(const Automaton& automaton, const Distances& live,
                   std::vector<Position>& positions) {
  std::set<Position> known(positions.begin(), positions.end());
  for (size_t next = 0; next < positions.size(); ++next) {
    for (const Move& move : automaton.moves[0][positions[next] / values_]) {
      Spend(8);
      const Position position = move.to * values_ + positions[next] % values_;
      if (move.step == nullptr && live.Has(position) && known.insert(position).second) {
        positions.push_back(position);
      }
    }
  }
}

Unfolding Walker::Unfold(const ValueSet& from, const Path& path, const ValueSet& to,
                         uint64_t limit) {
  constexpr uint64_t kPositionBytes = 64;
  const Automaton automaton(summary_, path);
  const Distances live = Explore(automaton, to, true);
  // The starts of sequences, by the length of the shortest that each leads to. So the first is
  // always on its way to the next result, and those beyond `limit` are never needed.
  struct Reached {
    Loan loan;
    std::vector<Position> positions;
  };
  std::map<std::pair<uint64_t, std::vector<Step>>, Reached> waiting;
  const auto offer = [&](const std::vector<Step>& steps, std::vector<Position> positions) {
    if (positions.empty()) return;
    Spend(positions.size() + steps.size() + 100);
    uint64_t rest = Distances::kNever;
    for (const Position position : positions) rest = std::min<uint64_t>(rest, live.steps[position]);
    Loan loan(budget_, 256 + 16 * (positions.size() + steps.size()));
    waiting.try_emplace({steps.size() + rest, steps},
                        Reached{std::move(loan), std::move(positions)});
    if (waiting.size() - 1 > limit) waiting.erase(std::prev(waiting.end()));
  };
  std::vector<Position> first;
  for (size_t value = 0; value < values_; ++value) {
    if (from[value] && live.Has(value)) first.push_back(value);
  }
  offer({}, std::move(first));
  Unfolding unfolding;
  while (!waiting.empty() && unfolding.sequences.size() < limit) {
    auto entry = waiting.extract(waiting.begin());
    std::vector<Step>& steps = entry.key().second;
    Reached& reached = entry.mapped();
    Close(automaton, live, reached.positions);
    std::map<Step, std::set<Position>> onwards;
    for (const Position position : reached.positions) {
      for (const Move& move : automaton.moves[0][position / values_]) {
        if (move.step == nullptr) continue;
        Follow(static_cast<Vertex>(position % values_), move, false, [&](Step step, Vertex value) {
          const Position next = move.to * values_ + value;
          if (live.Has(next) && onwards[step].insert(next).second)
            reached.loan.Take(kPositionBytes);
          return true;
        });
      }
    }
    if (entry.key().first == steps.size()) {
      budget_.Take(kPositionBytes * (steps.size() + 2));
      unfolding.sequences.push_back(steps);
    }
    for (const auto& [step, positions] : onwards) {
      steps.push_back(step);
      offer(steps, {positions.begin(), positions.end()});
      steps.pop_back();
    }
  }
  unfolding.complete = waiting.empty();
  return unfolding;
}

}  // namespace ingot::analysis
