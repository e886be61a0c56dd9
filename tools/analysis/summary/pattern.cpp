#include "tools/analysis/summary/pattern.h"

#include <algorithm>
#include <map>

#include "tools/analysis/output/text_writer.h"
#include "tools/query/syntax/algebra.h"

namespace ingot::analysis {
namespace {

void Invert(Path& path) {
  path.inverse = !path.inverse;
  if (path.kind == Path::kSequence) std::ranges::reverse(path.parts);
  for (Path& part : path.parts) Invert(part);
}

void StartAt(uint32_t slot, Atom& atom) {
  if (atom.from == slot) return;
  std::swap(atom.from, atom.to);
  Invert(atom.path);
}

bool IsOneAtom(const Conjunction& pattern) {
  return pattern.atoms.size() == 1 && pattern.disjunctions.empty();
}

bool Connects(const Conjunction& pattern, uint32_t from, uint32_t to) {
  return IsOneAtom(pattern) &&
         std::minmax(pattern.atoms[0].from, pattern.atoms[0].to) == std::minmax(from, to);
}

// Requires: `first` ends where `second` starts.
void Append(Atom& first, Atom second) {
  Path sequence{.kind = Path::kSequence};
  for (Path* path : {&first.path, &second.path}) {
    if (path->kind == Path::kSequence) {
      std::ranges::move(path->parts, std::back_inserter(sequence.parts));
    } else {
      sequence.parts.push_back(std::move(*path));
    }
  }
  first = {first.from, std::move(sequence), second.to, true};
}

bool CountsMatches(const sparql::Select& select) { return select.grouped && select.keys.empty(); }

// Extracts the pattern, and reassembles the paths that the SPARQL parser has decomposed.
class PatternReader {
 public:
  explicit PatternReader(const sparql::Algebra& algebra) : algebra_(algebra) {}

  QueryPattern Read() && {
    Conjunction where = ReadGroup(algebra_.select.where);
    return {std::move(slots_), std::move(where),
            !CountsMatches(algebra_.select) &&
                std::ranges::all_of(algebra_.describe, &sparql::Node::is_variable)};
  }

 private:
  uint32_t SlotOf(const sparql::Node& node) {
    const auto next = static_cast<uint32_t>(slots_.size());
    const uint32_t slot = node.is_variable()
                              ? variables_.try_emplace(node.variable, next).first->second
                              : constants_.try_emplace(node.term, next).first->second;
    if (slot == next) {
      const std::string name = node.is_variable() ? algebra_.variables[node.variable].name : "";
      slots_.push_back({name.empty() ? "" : "?" + name, node.term});
    }
    return slot;
  }

  Conjunction ReadGroup(const sparql::Group& group) {
    Conjunction pattern;
    AddGroup(group, pattern);
    JoinSequences(pattern.atoms);
    return pattern;
  }

  void AddGroup(const sparql::Group& group, Conjunction& pattern) {
    for (const sparql::Element& element : group.elements) {
      const sparql::Pattern* const any = &element.pattern;
      if (const auto* triple = std::get_if<sparql::Triple>(any)) {
        pattern.atoms.push_back(ReadTriple(*triple, group));
      } else if (const auto* closure = std::get_if<sparql::Closure>(any)) {
        AddClosure(*closure, pattern);
      } else if (const auto* union_pattern = std::get_if<sparql::Union>(any)) {
        AddUnion(*union_pattern, pattern);
      } else if (const auto* in_graph = std::get_if<sparql::InGraph>(any)) {
        AddGroup(*in_graph->group, pattern);
      } else if (const auto* subquery = std::get_if<sparql::Subquery>(any)) {
        AddSubquery(*subquery->select, pattern);
      } else if (const auto* optional = std::get_if<sparql::Optional>(any)) {
        pattern.disjunctions.push_back({Conjunction(), ReadGroup(*optional->group)});
      }
    }
  }

  Atom ReadTriple(const sparql::Triple& triple, const sparql::Group& group) {
    const sparql::Node& predicate = triple.nodes[1];
    Atom atom{.from = SlotOf(triple.nodes[0]), .to = SlotOf(triple.nodes[2])};
    if (!predicate.is_variable()) {
      atom.path.predicates = {predicate.term};
      return atom;
    }
    atom.path.kind = Path::kNegatedSet;
    atom.is_path = algebra_.variables[predicate.variable].name.empty();
    for (const sparql::Expression& filter : group.filters) {
      if (filter.function == sparql::Function::kNotEqual &&
          filter.arguments[0].function == sparql::Function::kVariable &&
          filter.arguments[0].variable == predicate.variable &&
          filter.arguments[1].function == sparql::Function::kConstant) {
        atom.path.predicates.push_back(filter.arguments[1].text);
      }
    }
    return atom;
  }

  void AddClosure(const sparql::Closure& closure, Conjunction& pattern) {
    Conjunction step = ReadGroup(*closure.step);
    const uint32_t from = SlotOf({closure.from});
    if (!Connects(step, from, SlotOf({closure.to}))) return;
    StartAt(from, step.atoms[0]);
    Path path{
        .kind = Path::kRepeat, .reflexive = closure.reflexive, .transitive = closure.transitive};
    path.parts.push_back(std::move(step.atoms[0].path));
    pattern.atoms.push_back(
        {SlotOf(closure.subject), std::move(path), SlotOf(closure.object), true});
  }

  void AddUnion(const sparql::Union& union_pattern, Conjunction& pattern) {
    if (union_pattern.branches.size() == 1) return AddGroup(union_pattern.branches[0], pattern);
    std::vector<Conjunction> branches;
    branches.reserve(union_pattern.branches.size());
    for (const sparql::Group& branch : union_pattern.branches)
      branches.push_back(ReadGroup(branch));
    const auto same_ends = [&](const Conjunction& branch) {
      return Connects(branch, branches[0].atoms[0].from, branches[0].atoms[0].to);
    };
    if (!IsOneAtom(branches[0]) || !std::ranges::all_of(branches, same_ends)) {
      return pattern.disjunctions.push_back(std::move(branches));
    }
    Atom atom{
        branches[0].atoms[0].from, {.kind = Path::kAlternative}, branches[0].atoms[0].to, true};
    for (Conjunction& branch : branches) {
      StartAt(atom.from, branch.atoms[0]);
      atom.path.parts.push_back(std::move(branch.atoms[0].path));
    }
    pattern.atoms.push_back(std::move(atom));
  }

  // A subquery shares with the outer query only the variables that it projects unchanged.
  void AddSubquery(const sparql::Select& select, Conjunction& pattern) {
    if (CountsMatches(select)) return;
    std::map<sparql::Variable, uint32_t> shared;
    for (const sparql::Variable variable : select.projection) {
      if (select.grouped && std::ranges::count(select.keys, variable) == 0) continue;
      shared[variable] = SlotOf({variable});
    }
    std::swap(variables_, shared);
    AddGroup(select.where, pattern);
    std::swap(variables_, shared);
  }

  // Joins two atoms into a sequence path if they are the only users of an anonymous variable.
  void JoinSequences(std::vector<Atom>& atoms) const {
    std::map<uint32_t, std::vector<size_t>> users;
    for (size_t i = 0; i < atoms.size(); ++i) {
      for (const uint32_t slot : {atoms[i].from, atoms[i].to}) {
        if (slots_[slot].name.empty() && slots_[slot].term.empty()) users[slot].push_back(i);
      }
    }
    std::vector<size_t> merged_into(atoms.size());
    for (size_t i = 0; i < merged_into.size(); ++i) merged_into[i] = i;
    for (auto& [slot, pair] : users) {
      if (pair.size() != 2) continue;
      for (size_t& atom : pair) {
        while (merged_into[atom] != atom) atom = merged_into[atom];
      }
      const auto [first, second] = std::minmax(pair[0], pair[1]);
      if (first == second) continue;
      if (atoms[first].to != slot) StartAt(atoms[first].to, atoms[first]);
      StartAt(slot, atoms[second]);
      Append(atoms[first], std::move(atoms[second]));
      merged_into[second] = first;
    }
    std::vector<Atom> joined;
    for (size_t i = 0; i < atoms.size(); ++i) {
      if (merged_into[i] == i) joined.push_back(std::move(atoms[i]));
    }
    atoms = std::move(joined);
  }

  const sparql::Algebra& algebra_;
  std::vector<Slot> slots_;
  std::map<sparql::Variable, uint32_t> variables_;
  std::map<std::string, uint32_t> constants_;
};

std::string SerializePath(const Path& path, const TermSerializer& serialize, bool parenthesize) {
  std::vector<std::string> parts;
  for (const std::string& predicate : path.predicates) {
    parts.push_back((path.inverse ? "^" : "") + serialize(predicate));
  }
  for (const Path& part : path.parts) {
    const bool needs_parentheses = part.kind == Path::kAlternative ||
                                   (path.kind == Path::kRepeat && part.kind >= Path::kSequence);
    parts.push_back(SerializePath(part, serialize, needs_parentheses));
  }
  std::string text = Join(parts, path.kind == Path::kSequence ? "/" : "|");
  if (path.kind == Path::kNegatedSet) text = parts.size() == 1 ? "!" + text : "!(" + text + ")";
  if (path.kind == Path::kRepeat) text += !path.transitive ? '?' : path.reflexive ? '*' : '+';
  return parenthesize ? fmt::format("({})", text) : text;
}

}  // namespace

QueryPattern PatternOf(const sparql::Algebra& algebra) { return PatternReader(algebra).Read(); }

std::string SerializeAtom(const QueryPattern& pattern, const Atom& atom,
                          const TermSerializer& serialize) {
  const auto end = [&](uint32_t index) {
    const Slot& slot = pattern.slots[index];
    return !slot.term.empty() ? serialize(slot.term) : slot.name.empty() ? "[]" : slot.name;
  };
  return fmt::format("{} {} {}", end(atom.from), SerializePath(atom.path, serialize, false),
                     end(atom.to));
}

}  // namespace ingot::analysis
