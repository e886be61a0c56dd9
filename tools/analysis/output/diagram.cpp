#include "tools/analysis/output/diagram.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <span>

#include "base/units.h"
#include "format/rdf/utf8.h"
#include "tools/analysis/output/text_writer.h"

namespace ingot::analysis {
namespace {

constexpr size_t kMaxNameCharacters = 36;
constexpr size_t kMaxTooltipCharacters = 300;
constexpr size_t kNamesOnArrow = 3;
// The arrows drawn in addition to the spanning forest. Each one adds crossings.
constexpr size_t kExtraArrows = 15;
// With more boxes, a layered layout is too long to follow, so a force-directed one is used.
constexpr size_t kMaxLayeredBoxes = 60;
// These estimates include unused vector capacity. An arrow may also need a bundle and a row.
constexpr uint64_t kRowBytes = 256;
constexpr uint64_t kArrowBytes = 512;
constexpr std::string_view kGrey = "#667085";

// The arrows of one style between two boxes, which are drawn as one arrow.
struct Bundle {
  std::vector<const Arrow*> arrows;  // By descending weight.
  uint64_t weight = 0;
  bool drawn = false;

  const Arrow& first() const { return *arrows[0]; }
};

std::string Truncate(std::string_view text, size_t characters) {
  size_t size = 0;
  for (; size < text.size() && characters > 0; --characters) {
    size += std::max<size_t>(DecodeUtf8(text.substr(size)).size, 1);
  }
  return std::string(text.substr(0, size)) + (size < text.size() ? "…" : "");
}

// Graphviz decodes XML entities in every string, and then expands escapes such as \N.
std::string EscapeForDot(std::string_view text, size_t characters, std::string_view backslash) {
  std::string escaped;
  for (const char c : EscapeXml(Truncate(text, characters))) {
    escaped += c == '\\' ? backslash : std::string_view(&c, 1);
  }
  return escaped;
}

std::string LabelText(std::string_view text, size_t characters = kMaxNameCharacters) {
  // An empty font element is a syntax error.
  return text.empty() ? " " : EscapeForDot(text, characters, "\\\\");
}

// Graphviz expands escapes twice in a tooltip, so a backslash is replaced by a look-alike.
std::string TooltipText(std::string_view text) {
  return EscapeForDot(text, kMaxTooltipCharacters, "⧵");
}

std::string GreyText(std::string_view text) {
  return fmt::format("<font color=\"{}\">{}</font>", kGrey,
                     LabelText(text, 2 * kMaxNameCharacters));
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
  std::map<std::tuple<size_t, size_t, Arrow::Style>, size_t> bundle_indexes;
  std::vector<Bundle> bundles;
  for (const Arrow& arrow : arrows) {
    if (!drawn[arrow.from]) continue;
    const auto [entry, inserted] =
        bundle_indexes.try_emplace({arrow.from, arrow.to, arrow.style}, bundles.size());
    Bundle& bundle = inserted ? bundles.emplace_back() : bundles[entry->second];
    bundle.arrows.push_back(&arrow);
    bundle.weight += arrow.weight;
  }
  std::ranges::stable_sort(bundles, std::greater(), &Bundle::weight);
  return bundles;
}

// Chooses up to `limit` arrows in three rounds: the subclass arrows, then a maximum spanning
// forest, then the heaviest `extra` of the rest. Returns how many the limits excluded.
size_t ChooseArrows(std::vector<Bundle>& bundles, const std::vector<bool>& drawn, uint64_t limit,
                    uint64_t extra) {
  std::vector<size_t> component(drawn.size());
  std::iota(component.begin(), component.end(), 0);
  const auto find = [&](size_t box) {
    while (component[box] != box) box = component[box] = component[component[box]];
    return box;
  };
  size_t omitted = 0;
  for (int round = 0; round < 3; ++round) {
    if (round == 2) limit = std::min(limit, extra);
    for (Bundle& bundle : bundles) {
      const Arrow& arrow = bundle.first();
      if (bundle.drawn || !drawn[arrow.to] || arrow.from == arrow.to) continue;
      if (round == 0 && arrow.style != Arrow::kSubclass) continue;
      if (round == 1 && find(arrow.from) == find(arrow.to)) continue;
      if (limit == 0) {
        omitted += round == 2 ? 1 : 0;
        continue;
      }
      --limit;
      bundle.drawn = true;
      component[find(arrow.from)] = find(arrow.to);
    }
  }
  return omitted;
}

void AddPrunedArrowsAsRows(const Bundle& bundle, std::vector<Box>& boxes) {
  for (size_t i = bundle.drawn ? kNamesOnArrow : 0; i < bundle.arrows.size(); ++i) {
    const Arrow& arrow = *bundle.arrows[i];
    const std::string target = "→ " + Truncate(boxes[arrow.to].title, kMaxNameCharacters);
    boxes[arrow.from].rows.push_back({arrow.name, target, arrow.note, arrow.weight});
  }
}

void WriteBox(Box& box, size_t max_rows, TextWriter& out) {
  constexpr std::string_view kFills[] = {"#dbe7f6", "#f2f4f7", "#fdf1d6"};
  std::ranges::stable_sort(box.rows, std::greater(),
                           [](const BoxRow& row) { return std::pair(row.is_error, row.weight); });
  out.Add(
      "  \"{0}\" [id=\"{0}\" tooltip=\"{1}\" label=<<table border=\"1\" cellborder=\"0\" "
      "cellspacing=\"0\" cellpadding=\"3\" color=\"#7d8ba1\" bgcolor=\"white\">\n"
      "    <tr><td colspan=\"3\" bgcolor=\"{2}\" cellpadding=\"6\">"
      "<font point-size=\"15\"><{3}>{4}</{3}></font><br/>{5}</td></tr>\n",
      box.id, TooltipText(box.tooltip), kFills[box.style], box.style == Box::kHollow ? "i" : "b",
      LabelText(box.title), GreyText(box.note));
  const size_t shown = box.rows.size() <= max_rows + 1 ? box.rows.size() : max_rows;
  for (const BoxRow& row : std::span(box.rows).first(shown)) {
    out.Add(
        "    <tr><td align=\"left\">{}</td><td align=\"left\"><font color=\"{}\">{}</font></td>"
        "<td align=\"right\">{}</td></tr>\n",
        LabelText(row.name), row.is_error ? "#c0262d" : "#1f5fa8", LabelText(row.value),
        GreyText(row.note));
  }
  if (shown < box.rows.size()) {
    out.Add("    <tr><td colspan=\"3\">{}</td></tr>\n",
            GreyText(fmt::format("and {} more", FormatCount(box.rows.size() - shown))));
  }
  out.Add("  </table>>]\n");
}

void WriteBundle(const Bundle& bundle, const std::vector<Box>& boxes, bool layered,
                 TextWriter& out) {
  const Box& from = boxes[bundle.first().from];
  const Box& to = boxes[bundle.first().to];
  const std::string tooltip = TooltipText(fmt::format(
      "{} {} {}", from.title, Truncate(bundle.first().name, kMaxNameCharacters), to.title));
  if (bundle.first().style == Arrow::kSubclass) {
    // The edge is reversed, so that the layout places a class before its subclasses.
    out.Add(
        "  \"{}\" -> \"{}\" [dir=back arrowtail=empty arrowsize=1.2 color=\"#3b82d6\" weight=3 "
        "tooltip=\"{}\"]\n",
        to.id, from.id, tooltip);
    return;
  }
  std::string label = R"(<table border="0" cellspacing="0" cellpadding="1">)";
  for (size_t i = 0; i < std::min(kNamesOnArrow, bundle.arrows.size()); ++i) {
    label += fmt::format(R"(<tr><td align="left">{}</td><td align="right"> {}</td></tr>)",
                         LabelText(bundle.arrows[i]->name), GreyText(bundle.arrows[i]->note));
  }
  label += "</table>";
  const std::string attributes = fmt::format(
      "tooltip=\"{}\"{}", tooltip, bundle.first().style == Arrow::kDashed ? " style=dashed" : "");
  if (layered)
    return out.Add("  \"{}\" -> \"{}\" [label=<{}> {}]\n", from.id, to.id, label, attributes);
  // The force-directed layout makes room for nodes but not for edge labels, so the label is a node.
  out.Add(
      "  \"{0}\" [label=<{1}> tooltip=\"{2}\"]\n  \"{3}\" -> \"{0}\" [dir=none {5}]\n"
      "  \"{0}\" -> \"{4}\" [{5}]\n",
      fmt::format("{} {} {}", from.id, to.id, int{bundle.first().style}), label, tooltip, from.id,
      to.id, attributes);
}

}  // namespace

void Diagram::AddArrow(Arrow arrow) {
  memory.Reserve(kArrowBytes + 2 * arrow.name.size());
  arrows.push_back(std::move(arrow));
}

void Diagram::AddRow(size_t box, BoxRow row) {
  memory.Reserve(kRowBytes + row.name.size() + row.value.size());
  boxes[box].rows.push_back(std::move(row));
}

std::string ToDot(Diagram diagram, const DiagramLimits& limits) {
  const std::vector<bool> drawn = ChooseBoxes(diagram.boxes, limits.boxes);
  const uint64_t boxes = std::min<uint64_t>(diagram.boxes.size(), limits.boxes);
  const bool layered = boxes <= kMaxLayeredBoxes;
  std::vector<Bundle> bundles = BundleArrows(diagram.arrows, drawn);
  const size_t omitted =
      limits.arrows > 0
          ? ChooseArrows(bundles, drawn, limits.arrows, limits.arrows)
          : ChooseArrows(bundles, drawn, 2 * boxes + kExtraArrows, layered ? kExtraArrows : 0);
  for (const Bundle& bundle : bundles) AddPrunedArrowsAsRows(bundle, diagram.boxes);

  std::string caption = diagram.title;
  if (boxes < diagram.boxes.size()) {
    caption += fmt::format(". The {} largest of {} boxes are drawn", FormatCount(boxes),
                           FormatCount(diagram.boxes.size()));
  }
  if (omitted > 0) {
    caption += fmt::format(". Not drawn, but listed in the boxes where there is room: {}",
                           FormatCountOf(omitted, "arrow"));
  }
  std::string dot;
  TextWriter out([&](std::string_view text) { dot += text; });
  out.Add(
      "digraph ingot {{\n  graph [{} fontname=\"Helvetica\" fontsize=15 fontcolor=\"{}\" "
      "pad=0.2 outputorder=edgesfirst tooltip=\" \" labelloc=t labeljust=l label=<{}>]\n",
      layered ? "rankdir=LR nodesep=0.25 ranksep=0.5"
              : "layout=sfdp overlap=prism overlap_scaling=-2 sep=\"+14\"",
      kGrey, LabelText(caption, kMaxTooltipCharacters));
  out.Add(
      "  node [shape=plain fontname=\"Helvetica\" fontsize=12]\n"
      "  edge [fontname=\"Helvetica\" fontsize=12 color=\"#7d8ba1\" arrowhead=vee "
      "arrowsize=0.8]\n");
  for (size_t i = 0; i < diagram.boxes.size(); ++i) {
    if (drawn[i]) WriteBox(diagram.boxes[i], boxes <= 20 ? 12 : layered ? 6 : 3, out);
  }
  for (const Bundle& bundle : bundles) {
    if (bundle.drawn) WriteBundle(bundle, diagram.boxes, layered, out);
  }
  out.Add("}}\n");
  out.Flush();
  return dot;
}

}  // namespace ingot::analysis
