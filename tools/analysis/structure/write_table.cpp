// The structure for a terminal.

#include <algorithm>

#include "format/rdf/utf8.h"
#include "tools/analysis/structure/formats.h"

namespace ingot::analysis {
namespace {

// A longer name pushes its own row out, and no other.
constexpr size_t kMaxColumnCharacters = 44;

// The predicate, the target, the count and both multiplicities.
using Cells = std::array<std::string, 5>;

void ForEachRow(const Structure& structure, const Names& names, const Class& type,
                const std::function<void(const Cells&)>& take) {
  for (const Property& property : type.properties) {
    std::string predicate = Printable(names.Spell(structure.predicates[property.predicate].term));
    if (property.has_several_targets()) {
      take({std::exchange(predicate, ""), "(any)", FormatCount(property.count),
            std::string(Spell(property.forward)), ""});
    }
    for (const Link& link : property.links) {
      take({predicate, Printable(names.Spell(structure.TermOf(link.target))),
            FormatCount(link.count), std::string(Spell(link.forward)),
            std::string(Spell(link.reverse))});
    }
  }
}

void WriteClassRows(const Structure& structure, const Names& names, Text& out) {
  const Cells heads{"predicate", "target", "count", "forward", "reverse"};
  std::array<size_t, 5> widths{};
  const auto widen = [&](const Cells& cells) {
    for (size_t c = 0; c < cells.size(); ++c) {
      const size_t width = CountCharacters(cells[c]);
      if (width <= kMaxColumnCharacters) widths[c] = std::max(widths[c], width);
    }
  };
  const auto write = [&](const Cells& cells) {
    std::string line =
        fmt::format("  {:{}}  {:{}}  {:>{}}  {:{}}  {}", cells[0], widths[0], cells[1], widths[1],
                    cells[2], widths[2], cells[3], widths[3], cells[4]);
    out.Add("{}\n", line.erase(line.find_last_not_of(' ') + 1));
  };
  for (const Class& type : structure.classes) ForEachRow(structure, names, type, widen);
  if (widths[0] + widths[2] > 0) {
    widen(heads);
    out.Add("\n");
    write(heads);
  }
  for (const ClassIndex index : LargestFirst(structure)) {
    const Class& type = structure.classes[index];
    std::vector<std::string> parents;
    for (const ClassIndex i : type.parents)
      parents.push_back(names.Spell(structure.classes[i].term));
    out.Add("\n{}: {}{}{}\n", Printable(names.Spell(type.term)), DescribeInstances(type),
            parents.empty() ? "" : "; subclass of ", Printable(Joined(parents, ", ")));
    ForEachRow(structure, names, type, write);
  }
}

void WritePredicateRows(const Structure& structure, const Names& names, Text& out) {
  if (structure.predicates.empty()) return;
  std::vector<const Predicate*> order;
  order.reserve(structure.predicates.size());
  for (const Predicate& predicate : structure.predicates) order.push_back(&predicate);
  std::ranges::stable_sort(order, std::greater(), &Predicate::count);
  const size_t width = FormatCount(order[0]->count).size();
  out.Add("\nPredicates\n");
  for (const Predicate* predicate : order) {
    out.Add("  {:>{}}  {}\n", FormatCount(predicate->count), width,
            Printable(names.Spell(predicate->term)));
  }
}

void WriteFlawRows(const Structure& structure, const Names& names, Text& out) {
  if (!structure.flaws.empty()) out.Add("\nErrors\n");
  for (const Flaw& flaw : structure.flaws) {
    const std::string predicate = Printable(names.Spell(structure.predicates[flaw.predicate].term));
    out.Add("  {} {}: {} {}\n", Spell(flaw.kind), predicate, FormatCountOf(flaw.count, "statement"),
            Explain(flaw.kind));
    for (const auto& [subject, object] : flaw.examples) {
      out.Add("      {} {} {}\n", Shortened(names.Spell(subject)), predicate,
              Shortened(names.Spell(object)));
    }
  }
}

}  // namespace

void WriteTable(const Structure& structure, Text& out) {
  const Names names = NamesOf(structure);
  out.Add("{}: {}\n", Printable(structure.name), Headline(structure));
  WriteClassRows(structure, names, out);
  WritePredicateRows(structure, names, out);
  WriteFlawRows(structure, names, out);
  if (!names.prefixes().empty()) out.Add("\nPrefixes\n");
  for (const Prefix& prefix : names.prefixes()) {
    out.Add("  {}: <{}>\n", prefix.name, Printable(prefix.iri));
  }
}

}  // namespace ingot::analysis
