// The structure as one page that needs no other file. Its script holds nothing from the data.

#include "tools/analysis/structure/formats.h"

namespace ingot::analysis {
namespace {

class HtmlWriter {
 public:
  HtmlWriter(const Structure& structure, Text& out)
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
{3}<figcaption><button id="closer" aria-label="Zoom in">+</button>
<button id="further" aria-label="Zoom out">−</button> <button id="whole">Fit</button>
Click a class for its details. Drag to move, scroll to zoom.</figcaption>
</figure>
<main>
)",
             Escaped(structure_.name), ReportFile("report.css"), Headline(structure_), svg);
    for (const ClassIndex index : order_) WriteDetails(index);
    WritePredicates();
    WriteFlaws();
    // Last, so that the style sheet can show it when no other is the target.
    WriteClasses();
    out_.Add("</main>\n<script>\n{}</script>\n</body>\n</html>\n", ReportFile("report.js"));
  }

 private:
  struct Incoming {
    ClassIndex source;
    uint32_t predicate;
    const Link* link;
  };

  std::string Named(std::string_view term) const {
    return fmt::format("<span title=\"{}\">{}</span>", Escaped(Bare(term)),
                       Escaped(names_.Label(term)));
  }

  std::string Named(Target target) const {
    if (target.kind == Target::kInvalid) return R"(<a class="bad" href="#errors">invalid</a>)";
    std::string name = Named(structure_.TermOf(target));
    if (target.kind != Target::kClass || !structure_.classes[target.index].listed) return name;
    return fmt::format("<a href=\"#about-{}\">{}</a>", target.index, name);
  }

  void WriteRelatives(std::string_view title, const std::vector<ClassIndex>& classes) {
    std::vector<std::string> links;
    links.reserve(classes.size());
    for (const ClassIndex index : classes) links.push_back(Named(Target{Target::kClass, index}));
    if (!links.empty()) out_.Add("<p>{} {}</p>\n", title, Joined(links, ", "));
  }

  void OpenLinks(std::string_view title, std::string_view first, std::string_view second) {
    out_.Add("<h3>{}</h3>\n<table><tr><th>{}<th>{}<th class=\"n\">Count<th>Forward<th>Reverse\n",
             title, first, second);
  }

  void WriteLink(const std::string& first, const std::string& second, const Link& link) {
    out_.Add("<tr><td>{}<td>{}<td class=\"n\">{}<td>{}<td>{}\n", first, second,
             FormatCount(link.count), Spell(link.forward), Spell(link.reverse));
  }

  void WriteDetails(ClassIndex index) {
    const Class& type = structure_.classes[index];
    out_.Add("<section id=\"about-{}\"><h2>{}</h2>\n<p><code>{}</code></p><p>{}</p>\n", index,
             Escaped(names_.Label(type.term)), Escaped(Bare(type.term)), DescribeInstances(type));
    WriteRelatives("Subclass of", type.parents);
    WriteRelatives("Superclass of", children_[index]);
    if (!type.properties.empty()) OpenLinks("Links", "Predicate", "Target");
    for (const Property& property : type.properties) {
      std::string predicate = Named(structure_.predicates[property.predicate].term);
      if (property.has_several_targets()) {
        out_.Add("<tr><td>{}<td><i>any</i><td class=\"n\">{}<td>{}<td>\n",
                 std::exchange(predicate, ""), FormatCount(property.count),
                 Spell(property.forward));
      }
      for (const Link& link : property.links) WriteLink(predicate, Named(link.target), link);
    }
    if (!type.properties.empty()) out_.Add("</table>\n");
    if (!incoming_[index].empty()) OpenLinks("Links to it", "Class", "Predicate");
    for (const Incoming& in : incoming_[index]) {
      WriteLink(Named(Target{Target::kClass, in.source}),
                Named(structure_.predicates[in.predicate].term), *in.link);
    }
    out_.Add("{}</section>\n", incoming_[index].empty() ? "" : "</table>\n");
  }

  void OpenList(std::string_view id, std::string_view title) {
    out_.Add(
        "<section id=\"{}\"><h2>{}</h2>\n"
        "<input type=\"search\" placeholder=\"Filter\" aria-label=\"Filter\">\n<table>",
        id, title);
  }

  void WriteClasses() {
    OpenList("classes", "Classes");
    out_.Add("<tr><th>Class<th class=\"n\">Instances<th class=\"n\">With subclasses\n");
    for (const ClassIndex index : order_) {
      const Class& type = structure_.classes[index];
      out_.Add("<tr><td>{}<td class=\"n\">{}<td class=\"n\">{}\n",
               Named(Target{Target::kClass, index}), FormatCount(type.instances),
               FormatCount(type.instances_with_subclasses));
    }
    out_.Add("</table></section>\n");
  }

  void WritePredicates() {
    OpenList("predicates", "Predicates");
    out_.Add("<tr><th>Predicate<th class=\"n\">Statements\n");
    for (const Predicate& predicate : structure_.predicates) {
      out_.Add("<tr><td>{}<td class=\"n\">{}\n", Escaped(Bare(predicate.term)),
               FormatCount(predicate.count));
    }
    out_.Add("</table></section>\n");
  }

  void WriteFlaws() {
    out_.Add("<section id=\"errors\"><h2>Errors</h2>\n{}",
             structure_.flaws.empty() ? "<p>None.</p>\n" : "");
    for (const Flaw& flaw : structure_.flaws) {
      const std::string& predicate = structure_.predicates[flaw.predicate].term;
      out_.Add("<h3>{} <span class=\"bad\">{}</span></h3>\n<p>{} {}, such as:</p>\n<ul>\n",
               Named(predicate), Spell(flaw.kind), FormatCountOf(flaw.count, "statement"),
               Explain(flaw.kind));
      for (const auto& [subject, object] : flaw.examples) {
        out_.Add("<li><code>{} {} {}</code>\n", Escaped(subject), Named(predicate),
                 Escaped(object));
      }
      out_.Add("</ul>\n");
    }
    out_.Add("</section>\n");
  }

  const Structure& structure_;
  Names names_;
  std::vector<ClassIndex> order_;
  std::vector<std::vector<Incoming>> incoming_;
  std::vector<std::vector<ClassIndex>> children_;
  Text& out_;
};

}  // namespace

void WriteHtml(const Structure& structure, std::string_view svg, Text& out) {
  HtmlWriter(structure, out).Write(svg);
}

}  // namespace ingot::analysis
