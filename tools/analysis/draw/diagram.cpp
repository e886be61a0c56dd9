#include "tools/analysis/draw/diagram.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <span>

#include "base/units.h"
#include "format/rdf/utf8.h"
#include "tools/analysis/draw/text.h"

namespace ingot::analysis {
namespace {

constexpr size_t kMaxNameCharacters = 36;
constexpr size_t kMaxTooltipCharacters = 300;
constexpr size_t kNamesOnArrow = 3;
// Beside those that hold the picture together. Each crosses some others.
constexpr size_t kExtraArrows = 15;
// With more boxes than this, ranks grow too long to follow, and springs lay them out instead.
constexpr size_t kMaxRankedBoxes = 60;
// With the slack of their vectors. An arrow may also need a bundle and a line.
constexpr uint64_t kLineBytes = 256;
constexpr uint64_t kArrowBytes = 512;
constexpr std::string_view kGrey = "#667085";

// The arrows of one style between two boxes, drawn as one.
struct Bundle {
  std::vector<const Arrow*> arrows;  // The heaviest first.
  uint64_t weight = 0;
  bool drawn = false;

  const Arrow& first() const { return *arrows[0]; }
};

std::string Clipped(std::string_view text, size_t characters) {
  size_t size = 0;
  for (; size < text.size() && characters > 0; --characters) {
    size += std::max<size_t>(DecodeUtf8(text.substr(size)).size, 1);
  }
  return std::string(text.substr(0, size)) + (size < text.size() ? "…" : "");
}

// Graphviz reads entities in every string, and then replaces \N and its like.
std::string ForDot(std::string_view text, size_t characters, std::string_view backslash) {
  std::string safe;
  for (const char c : Escaped(Clipped(text, characters))) {
    safe += c == '\\' ? backslash : std::string_view(&c, 1);
  }
  return safe;
}

std::string InLabel(std::string_view text, size_t characters = kMaxNameCharacters) {
  // An empty font element is a syntax error.
  return text.empty() ? " " : ForDot(text, characters, "\\\\");
}

// It replaces them twice over in a tooltip, so that gets a sign that looks the same.
std::string InTooltip(std::string_view text) { return ForDot(text, kMaxTooltipCharacters, "⧵"); }

std::string Faint(std::string_view text) {
  return fmt::format("<font color=\"{}\">{}</font>", kGrey, InLabel(text, 2 * kMaxNameCharacters));
}

std::vector<bool> ChooseBoxes(const std::vector<Box>& boxes, uint64_t limit) {
  std::vector<size_t> order(boxes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t i) { return boxes[i].weight; });
  std::vector<bool> drawn(boxes.size());
  for (size_t i = 0; i < std::min<uint64_t>(limit, order.size()); ++i) drawn[order[i]] = true;
  return drawn;
}

std::vector<Bundle> BundleArrows(std::vector<Arrow>& arrows, const std::vector<bool>& drawn) {
  std::ranges::stable_sort(arrows, std::greater(), &Arrow::weight);
  std::map<std::tuple<size_t, size_t, Arrow::Style>, size_t> numbers;
  std::vector<Bundle> bundles;
  for (const Arrow& arrow : arrows) {
    if (!drawn[arrow.from]) continue;
    const auto [entry, fresh] =
        numbers.try_emplace({arrow.from, arrow.to, arrow.style}, bundles.size());
    Bundle& bundle = fresh ? bundles.emplace_back() : bundles[entry->second];
    bundle.arrows.push_back(&arrow);
    bundle.weight += arrow.weight;
  }
  std::ranges::stable_sort(bundles, std::greater(), &Bundle::weight);
  return bundles;
}

// First the hierarchy, then the heaviest arrows that hold the picture together, then the heaviest
// `extra` of the rest. Returns how many were left out for want of room.
size_t ChooseArrows(std::vector<Bundle>& bundles, const std::vector<bool>& drawn, uint64_t limit,
                    uint64_t extra) {
  std::vector<size_t> group(drawn.size());
  std::iota(group.begin(), group.end(), 0);
  const auto find = [&](size_t box) {
    while (group[box] != box) box = group[box] = group[group[box]];
    return box;
  };
  size_t left_out = 0;
  for (int round = 0; round < 3; ++round) {
    if (round == 2) limit = std::min(limit, extra);
    for (Bundle& bundle : bundles) {
      const Arrow& arrow = bundle.first();
      if (bundle.drawn || !drawn[arrow.to] || arrow.from == arrow.to) continue;
      if (round == 0 && arrow.style != Arrow::kSubclass) continue;
      if (round == 1 && find(arrow.from) == find(arrow.to)) continue;
      if (limit == 0) {
        left_out += round == 2 ? 1 : 0;
        continue;
      }
      --limit;
      bundle.drawn = true;
      group[find(arrow.from)] = find(arrow.to);
    }
  }
  return left_out;
}

void TurnIntoLines(const Bundle& bundle, std::vector<Box>& boxes) {
  for (const Arrow* arrow :
       std::span(bundle.arrows)
           .subspan(bundle.drawn ? std::min(kNamesOnArrow, bundle.arrows.size()) : 0)) {
    boxes[arrow->from].lines.push_back({arrow->name,
                                        "→ " + Clipped(boxes[arrow->to].title, kMaxNameCharacters),
                                        arrow->note, arrow->weight});
  }
}

void WriteBox(Box& box, size_t max_lines, Text& out) {
  constexpr std::string_view kFills[] = {"#dbe7f6", "#f2f4f7", "#fdf1d6"};
  std::ranges::stable_sort(box.lines, std::greater(),
                           [](const Line& line) { return std::pair(line.alarming, line.weight); });
  out.Add(
      "  \"{0}\" [id=\"{0}\" tooltip=\"{1}\" label=<<table border=\"1\" cellborder=\"0\" "
      "cellspacing=\"0\" cellpadding=\"3\" color=\"#7d8ba1\" bgcolor=\"white\">\n"
      "    <tr><td colspan=\"3\" bgcolor=\"{2}\" cellpadding=\"6\">"
      "<font point-size=\"15\"><{3}>{4}</{3}></font><br/>{5}</td></tr>\n",
      box.id, InTooltip(box.tooltip), kFills[box.style], box.style == Box::kHollow ? "i" : "b",
      InLabel(box.title), Faint(box.note));
  const size_t shown = box.lines.size() <= max_lines + 1 ? box.lines.size() : max_lines;
  for (const Line& line : std::span(box.lines).first(shown)) {
    out.Add(
        "    <tr><td align=\"left\">{}</td><td align=\"left\"><font color=\"{}\">{}</font></td>"
        "<td align=\"right\">{}</td></tr>\n",
        InLabel(line.name), line.alarming ? "#c0262d" : "#1f5fa8", InLabel(line.value),
        Faint(line.note));
  }
  if (shown < box.lines.size()) {
    out.Add("    <tr><td colspan=\"3\">{}</td></tr>\n",
            Faint(fmt::format("and {} more", FormatCount(box.lines.size() - shown))));
  }
  out.Add("  </table>>]\n");
}

void WriteBundle(const Bundle& bundle, const std::vector<Box>& boxes, bool ranked, Text& out) {
  const Box& from = boxes[bundle.first().from];
  const Box& to = boxes[bundle.first().to];
  const std::string tooltip = InTooltip(fmt::format(
      "{} {} {}", from.title, Clipped(bundle.first().name, kMaxNameCharacters), to.title));
  if (bundle.first().style == Arrow::kSubclass) {
    // Backwards, so that a class comes before its subclasses.
    out.Add(
        "  \"{}\" -> \"{}\" [dir=back arrowtail=empty arrowsize=1.2 color=\"#3b82d6\" weight=3 "
        "tooltip=\"{}\"]\n",
        to.id, from.id, tooltip);
    return;
  }
  std::string label = R"(<table border="0" cellspacing="0" cellpadding="1">)";
  for (size_t i = 0; i < std::min(kNamesOnArrow, bundle.arrows.size()); ++i) {
    label += fmt::format(R"(<tr><td align="left">{}</td><td align="right"> {}</td></tr>)",
                         InLabel(bundle.arrows[i]->name), Faint(bundle.arrows[i]->note));
  }
  label += "</table>";
  const std::string look = fmt::format(
      "tooltip=\"{}\"{}", tooltip, bundle.first().style == Arrow::kDashed ? " style=dashed" : "");
  if (ranked) return out.Add("  \"{}\" -> \"{}\" [label=<{}> {}]\n", from.id, to.id, label, look);
  // Springs make room for nodes, but not for the labels of edges.
  out.Add(
      "  \"{0}\" [label=<{1}> tooltip=\"{2}\"]\n  \"{3}\" -> \"{0}\" [dir=none {5}]\n"
      "  \"{0}\" -> \"{4}\" [{5}]\n",
      fmt::format("{} {} {}", from.id, to.id, int{bundle.first().style}), label, tooltip, from.id,
      to.id, look);
}

}  // namespace

void Diagram::AddArrow(Arrow arrow, Budget& budget) {
  budget.Take(kArrowBytes + 2 * arrow.name.size());
  arrows.push_back(std::move(arrow));
}

void Diagram::AddLine(size_t box, Line line, Budget& budget) {
  budget.Take(kLineBytes + line.name.size() + line.value.size());
  boxes[box].lines.push_back(std::move(line));
}

std::string ToDot(Diagram diagram, const DiagramLimits& limits) {
  const std::vector<bool> drawn = ChooseBoxes(diagram.boxes, limits.boxes);
  const uint64_t boxes = std::min<uint64_t>(diagram.boxes.size(), limits.boxes);
  const bool ranked = boxes <= kMaxRankedBoxes;
  std::vector<Bundle> bundles = BundleArrows(diagram.arrows, drawn);
  const size_t left_out =
      limits.arrows > 0
          ? ChooseArrows(bundles, drawn, limits.arrows, limits.arrows)
          : ChooseArrows(bundles, drawn, 2 * boxes + kExtraArrows, ranked ? kExtraArrows : 0);
  for (const Bundle& bundle : bundles) TurnIntoLines(bundle, diagram.boxes);

  std::string caption = diagram.title;
  if (boxes < diagram.boxes.size()) {
    caption += fmt::format(". The {} largest of {} boxes are drawn", FormatCount(boxes),
                           FormatCount(diagram.boxes.size()));
  }
  if (left_out > 0) {
    caption += fmt::format(". Not drawn, but listed in the boxes where there is room: {}",
                           FormatCountOf(left_out, "arrow"));
  }
  std::string dot;
  Text out([&](std::string_view piece) { dot += piece; });
  out.Add(
      "digraph ingot {{\n  graph [{} fontname=\"Helvetica\" fontsize=15 fontcolor=\"{}\" "
      "pad=0.2 outputorder=edgesfirst tooltip=\" \" labelloc=t labeljust=l label=<{}>]\n",
      ranked ? "rankdir=LR nodesep=0.25 ranksep=0.5"
             : "layout=sfdp overlap=prism overlap_scaling=-2 sep=\"+14\"",
      kGrey, InLabel(caption, kMaxTooltipCharacters));
  out.Add(
      "  node [shape=plain fontname=\"Helvetica\" fontsize=12]\n"
      "  edge [fontname=\"Helvetica\" fontsize=12 color=\"#7d8ba1\" arrowhead=vee "
      "arrowsize=0.8]\n");
  for (size_t i = 0; i < diagram.boxes.size(); ++i) {
    if (drawn[i]) WriteBox(diagram.boxes[i], boxes <= 20 ? 12 : ranked ? 6 : 3, out);
  }
  for (const Bundle& bundle : bundles) {
    if (bundle.drawn) WriteBundle(bundle, diagram.boxes, ranked, out);
  }
  out.Add("}}\n");
  out.Flush();
  return dot;
}

}  // namespace ingot::analysis
