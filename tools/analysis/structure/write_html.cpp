// Writes a Structure as a self-contained HTML page. No data is interpolated into its script.

#include "tools/analysis/structure/document.h"

namespace ingot::analysis {
namespace {

class HtmlWriter {
 public:
  HtmlWriter(const Structure& structure, TextWriter& out)
      : structure_(structure),
        names_(NamesOf(structure)),
        order_(LargestFirst(structure)),
        incoming_(structure.classes.size()),
        children_(structure.classes.size()),
        out_(out) {
    for (const ClassIndex index : order_) {
      for (const ClassIndex parent : ListedParents(structure, index)) {
        children_[parent].push_back(index);
      }
      for (const Property& property : structure.classes[index].properties) {
        for (const Link& link : property.links) {
          if (link.target.kind != Target::kClass) continue;
          incoming_[link.target.index].push_back({index, property.predicate, &link});
        }
      }
    }
  }

  void Write(std::string_view svg) {
    out_.Add(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>Structure of {0}</title>
<style>
{1}</style>
</head>
<body>
<header><h1>{0}</h1><p>{2}</p>
<nav><a href="#classes">Classes</a> <a href="#predicates">Predicates</a>
<a href="#errors">Errors</a></nav></header>
<figure id="diagram">
{3}<figcaption><button id="zoom-in" aria-label="Zoom in">+</button>
<button id="zoom-out" aria-label="Zoom out">−</button> <button id="fit">Fit</button>
Click a class for its details. Drag to move, scroll to zoom.</figcaption>
</figure>
<main>
)",
             EscapeXml(structure_.name), ReportAsset("report.css"), Headline(structure_), svg);
    for (const ClassIndex index : order_) WriteDetails(index);
    WritePredicates();
    WriteViolations();
    // This section comes last, so that the style sheet can hide it when another is the :target.
    WriteClasses();
    out_.Add("</main>\n<script>\n{}</script>\n</body>\n</html>\n", ReportAsset("report.js"));
  }

 private:
  struct Incoming {
    ClassIndex source;
    uint32_t predicate;
    const Link* link;
  };

  std::string NameHtml(std::string_view term) const {
    return fmt::format("<span title=\"{}\">{}</span>", EscapeXml(WithoutBrackets(term)),
                       EscapeXml(names_.Label(term)));
  }

  std::string NameHtml(Target target) const {
    if (target.kind == Target::kInvalid) return R"(<a class="bad" href="#errors">invalid</a>)";
    std::string name = NameHtml(structure_.TermOf(target));
    if (target.kind != Target::kClass || !structure_.classes[target.index].listed) return name;
    return fmt::format("<a href=\"#about-{}\">{}</a>", target.index, name);
  }

  void WriteClassLinks(std::string_view title, const std::vector<ClassIndex>& classes) {
    const auto link = [&](ClassIndex index) { return NameHtml(Target{Target::kClass, index}); };
    if (!classes.empty()) out_.Add("<p>{} {}</p>\n", title, Join(classes, ", ", link));
  }

  void BeginLinkTable(std::string_view title, std::string_view first, std::string_view second) {
    out_.Add("<h3>{}</h3>\n<table><tr><th>{}<th>{}<th class=\"n\">Count<th>Forward<th>Reverse\n",
             title, first, second);
  }

  void WriteLink(const std::string& first, const std::string& second, const Link& link) {
    out_.Add("<tr><td>{}<td>{}<td class=\"n\">{}<td>{}<td>{}\n", first, second,
             FormatCount(link.count), ToString(link.forward), ToString(link.reverse));
  }

  void WriteDetails(ClassIndex index) {
    const Class& type = structure_.classes[index];
    out_.Add("<section id=\"about-{}\"><h2>{}</h2>\n<p><code>{}</code></p><p>{}</p>\n", index,
             EscapeXml(names_.Label(type.term)), EscapeXml(WithoutBrackets(type.term)),
             DescribeInstances(type));
    WriteClassLinks("Subclass of", type.parents);
    WriteClassLinks("Superclass of", children_[index]);
    if (!type.properties.empty()) BeginLinkTable("Links", "Predicate", "Target");
    for (const Property& property : type.properties) {
      std::string predicate = NameHtml(structure_.PredicateOf(property));
      if (property.has_several_targets()) {
        out_.Add("<tr><td>{}<td><i>any</i><td class=\"n\">{}<td>{}<td>\n",
                 std::exchange(predicate, ""), FormatCount(property.count),
                 ToString(property.forward));
      }
      for (const Link& link : property.links) WriteLink(predicate, NameHtml(link.target), link);
    }
    if (!type.properties.empty()) out_.Add("</table>\n");
    if (!incoming_[index].empty()) BeginLinkTable("Links to it", "Class", "Predicate");
    for (const Incoming& in : incoming_[index]) {
      WriteLink(NameHtml(Target{Target::kClass, in.source}),
                NameHtml(structure_.predicates[in.predicate].term), *in.link);
    }
    out_.Add("{}</section>\n", incoming_[index].empty() ? "" : "</table>\n");
  }

  void BeginList(std::string_view id, std::string_view title) {
    out_.Add(
        "<section id=\"{}\"><h2>{}</h2>\n"
        "<input type=\"search\" placeholder=\"Filter\" aria-label=\"Filter\">\n<table>",
        id, title);
  }

  void WriteClasses() {
    BeginList("classes", "Classes");
    out_.Add("<tr><th>Class<th class=\"n\">Instances<th class=\"n\">With subclasses\n");
    for (const ClassIndex index : order_) {
      const Class& type = structure_.classes[index];
      out_.Add("<tr><td>{}<td class=\"n\">{}<td class=\"n\">{}\n",
               NameHtml(Target{Target::kClass, index}), FormatCount(type.instances),
               FormatCount(type.instances_with_subclasses));
    }
    out_.Add("</table></section>\n");
  }

  void WritePredicates() {
    BeginList("predicates", "Predicates");
    out_.Add("<tr><th>Predicate<th class=\"n\">Statements\n");
    for (const Predicate& predicate : structure_.predicates) {
      out_.Add("<tr><td>{}<td class=\"n\">{}\n", EscapeXml(WithoutBrackets(predicate.term)),
               FormatCount(predicate.count));
    }
    out_.Add("</table></section>\n");
  }

  void WriteViolations() {
    out_.Add("<section id=\"errors\"><h2>Errors</h2>\n{}",
             structure_.violations.empty() ? "<p>None.</p>\n" : "");
    for (const Violation& violation : structure_.violations) {
      const std::string& predicate = structure_.PredicateOf(violation);
      out_.Add("<h3>{} <span class=\"bad\">{}</span></h3>\n<p>{}, such as:</p>\n<ul>\n",
               NameHtml(predicate), ToString(violation.kind), ExplainViolation(violation));
      for (const auto& [subject, object] : violation.examples) {
        out_.Add("<li><code>{} {} {}</code>\n", EscapeXml(subject), NameHtml(predicate),
                 EscapeXml(object));
      }
      out_.Add("</ul>\n");
    }
    out_.Add("</section>\n");
  }

  const Structure& structure_;
  TermNames names_;
  std::vector<ClassIndex> order_;
  std::vector<std::vector<Incoming>> incoming_;
  std::vector<std::vector<ClassIndex>> children_;
  TextWriter& out_;
};

}  // namespace

void WriteHtml(const Structure& structure, std::string_view svg, TextWriter& out) {
  HtmlWriter(structure, out).Write(svg);
}

}  // namespace ingot::analysis
