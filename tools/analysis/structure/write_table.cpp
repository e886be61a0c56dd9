// Writes a Structure as a plain-text table.

#include <algorithm>

#include "format/rdf/utf8.h"
#include "tools/analysis/structure/document.h"

namespace ingot::analysis {
namespace {

// A longer name overflows its column instead of widening it for all rows.
constexpr size_t kMaxColumnCharacters = 44;

// The columns are the predicate, the target, the count and both multiplicities.
using TableRow = std::array<std::string, 5>;

void ForEachRow(const Structure& structure, const TermNames& names, const Class& type,
                const std::function<void(const TableRow&)>& visit) {
  for (const Property& property : type.properties) {
    std::string predicate = Printable(names.Serialize(structure.PredicateOf(property)));
    if (property.has_several_targets()) {
      visit({std::exchange(predicate, ""), "(any)", FormatCount(property.count),
             std::string(ToString(property.forward)), ""});
    }
    for (const Link& link : property.links) {
      visit({predicate, Printable(names.Serialize(structure.TermOf(link.target))),
             FormatCount(link.count), std::string(ToString(link.forward)),
             std::string(ToString(link.reverse))});
    }
  }
}

void WriteClassRows(const Structure& structure, const TermNames& names, TextWriter& out) {
  const TableRow header{"predicate", "target", "count", "forward", "reverse"};
  std::array<size_t, 5> widths{};
  const auto widen = [&](const TableRow& row) {
    for (size_t c = 0; c < row.size(); ++c) {
      const size_t width = CountCharacters(row[c]);
      if (width <= kMaxColumnCharacters) widths[c] = std::max(widths[c], width);
    }
  };
  const auto write = [&](const TableRow& row) {
    std::string line = fmt::format("  {:{}}  {:{}}  {:>{}}  {:{}}  {}", row[0], widths[0], row[1],
                                   widths[1], row[2], widths[2], row[3], widths[3], row[4]);
    out.Add("{}\n", line.erase(line.find_last_not_of(' ') + 1));
  };
  for (const Class& type : structure.classes) ForEachRow(structure, names, type, widen);
  if (widths[0] + widths[2] > 0) {
    widen(header);
    out.Add("\n");
    write(header);
  }
  const auto name_of = [&](ClassIndex i) { return names.Serialize(structure.classes[i].term); };
  for (const ClassIndex index : LargestFirst(structure)) {
    const Class& type = structure.classes[index];
    out.Add("\n{}: {}{}{}\n", Printable(name_of(index)), DescribeInstances(type),
            type.parents.empty() ? "" : "; subclass of ",
            Printable(Join(type.parents, ", ", name_of)));
    ForEachRow(structure, names, type, write);
  }
}

void WritePredicateRows(const Structure& structure, const TermNames& names, TextWriter& out) {
  if (structure.predicates.empty()) return;
  std::vector<const Predicate*> order;
  order.reserve(structure.predicates.size());
  for (const Predicate& predicate : structure.predicates) order.push_back(&predicate);
  std::ranges::stable_sort(order, std::greater(), &Predicate::count);
  const size_t width = FormatCount(order[0]->count).size();
  out.Add("\nPredicates\n");
  for (const Predicate* predicate : order) {
    out.Add("  {:>{}}  {}\n", FormatCount(predicate->count), width,
            Printable(names.Serialize(predicate->term)));
  }
}

void WriteViolationRows(const Structure& structure, const TermNames& names, TextWriter& out) {
  if (!structure.violations.empty()) out.Add("\nErrors\n");
  for (const Violation& violation : structure.violations) {
    const std::string predicate = Printable(names.Serialize(structure.PredicateOf(violation)));
    out.Add("  {} {}: {}\n", ToString(violation.kind), predicate, ExplainViolation(violation));
    for (const auto& [subject, object] : violation.examples) {
      out.Add("      {} {} {}\n", Shortened(names.Serialize(subject)), predicate,
              Shortened(names.Serialize(object)));
    }
  }
}

}  // namespace

void WriteTable(const Structure& structure, TextWriter& out) {
  const TermNames names = NamesOf(structure);
  out.Add("{}: {}\n", Printable(structure.name), Headline(structure));
  WriteClassRows(structure, names, out);
  WritePredicateRows(structure, names, out);
  WriteViolationRows(structure, names, out);
  if (!names.prefixes().empty()) out.Add("\nPrefixes\n");
  for (const Prefix& prefix : names.prefixes()) {
    out.Add("  {}: <{}>\n", prefix.name, Printable(prefix.iri));
  }
}

}  // namespace ingot::analysis
