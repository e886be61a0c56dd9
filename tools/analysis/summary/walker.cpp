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

// The positions that can be reached from `start` at the first state, or backwards from the last.
ValueSet Walker::Explore(const Automaton& automaton, const ValueSet& start, bool backwards) {
  const auto& moves = automaton.moves[backwards ? 1 : 0];
  const uint64_t size = moves.size() * values_;
  Spend(values_ + size / 64 + 200);
  Loan loan(budget_, size / 4);
  ValueSet reached(size);
  ValueSet stepped_to(size);
  std::vector<Position> waiting;
  const auto reach = [&](uint32_t state, Vertex value) {
    const Position position = state * values_ + value;
    if (reached[position]) return;
    reached[position] = true;
    if (waiting.size() == waiting.capacity()) loan.Take(2 * sizeof(Position) * waiting.size());
    waiting.push_back(position);
  };
  for (Vertex value = 0; value < values_; ++value) {
    if (start[value]) reach(backwards ? Automaton::kEnd : Automaton::kStart, value);
  }
  while (!waiting.empty()) {
    const Position position = waiting.back();
    waiting.pop_back();
    const auto value = static_cast<Vertex>(position % values_);
    for (const Move& move : moves[position / values_]) {
      Spend(8);
      if (move.step == nullptr) {
        reach(move.to, value);
        continue;
      }
      Follow(value, move, backwards, [&](Step, Vertex next) {
        const bool fresh = !stepped_to[move.to * values_ + next];
        stepped_to[move.to * values_ + next] = true;
        reach(move.to, next);
        return fresh;
      });
    }
  }
  return reached;
}

void Walker::Narrow(ValueSet& from, const Path& path, ValueSet& to) {
  const Automaton automaton(summary_, path);
  Spend(100 * automaton.moves[0].size());
  const ValueSet forwards = Explore(automaton, from, false);
  for (size_t value = 0; value < values_; ++value) {
    if (!forwards[Automaton::kEnd * values_ + value]) to[value] = false;
  }
  const ValueSet backwards = Explore(automaton, to, true);
  for (size_t value = 0; value < values_; ++value) {
    if (!backwards[Automaton::kStart * values_ + value]) from[value] = false;
  }
}

// Adds the `live` positions that take no step to reach.
void Walker::Close(const Automaton& automaton, const ValueSet& live,
                   std::vector<Position>& positions) {
  std::set<Position> known(positions.begin(), positions.end());
  for (size_t next = 0; next < positions.size(); ++next) {
    for (const Move& move : automaton.moves[0][positions[next] / values_]) {
      Spend(8);
      const Position position = move.to * values_ + positions[next] % values_;
      if (move.step == nullptr && live[position] && known.insert(position).second) {
        positions.push_back(position);
      }
    }
  }
}

Unfolding Walker::Unfold(const ValueSet& from, const Path& path, const ValueSet& to,
                         uint64_t limit) {
  // The start of a sequence. As its positions are live, it leads to at least one.
  struct Prefix {
    std::vector<Step> steps;
    std::vector<Position> positions;
    Loan loan;
  };
  constexpr uint64_t kPositionBytes = 64;
  const Automaton automaton(summary_, path);
  const ValueSet live = Explore(automaton, to, true);
  std::deque<Prefix> waiting;
  waiting.push_back({{}, {}, Loan(budget_)});
  for (size_t value = 0; value < values_; ++value) {
    if (from[value] && live[value]) waiting[0].positions.push_back(value);
  }
  Unfolding unfolding;
  for (; !waiting.empty() && unfolding.sequences.size() < limit; waiting.pop_front()) {
    Prefix& prefix = waiting.front();
    Close(automaton, live, prefix.positions);
    std::map<Step, std::set<Position>> onwards;
    bool ends = false;
    for (const Position position : prefix.positions) {
      ends |= position / values_ == Automaton::kEnd;
      for (const Move& move : automaton.moves[0][position / values_]) {
        if (move.step == nullptr) continue;
        Follow(static_cast<Vertex>(position % values_), move, false, [&](Step step, Vertex value) {
          const Position next = move.to * values_ + value;
          if (live[next] && onwards[step].insert(next).second) prefix.loan.Take(kPositionBytes);
          return true;
        });
      }
    }
    if (ends) {
      budget_.Take(kPositionBytes * (prefix.steps.size() + 2));
      unfolding.sequences.push_back(prefix.steps);
    }
    for (const auto& [step, positions] : onwards) {
      if (waiting.size() - 1 > limit) break;
      waiting.push_back({prefix.steps,
                         {positions.begin(), positions.end()},
                         Loan(budget_, 128 + 16 * (positions.size() + prefix.steps.size()))});
      waiting.back().steps.push_back(step);
    }
  }
  unfolding.complete = waiting.empty();
  return unfolding;
}

}  // namespace ingot::analysis
