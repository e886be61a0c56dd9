// Writes a Structure as JSON. Elements are streamed, because there may be millions.

#include "tools/analysis/structure/document.h"

namespace ingot::analysis {
namespace {

class JsonWriter {
 public:
  JsonWriter(const Structure& structure, TextWriter& out) : structure_(structure), out_(out) {}

  void Write() {
    out_.Add(R"({{"simplified": {}, "classes": [)", structure_.simplified);
    for (const Class& type : structure_.classes) {
      if (type.listed) WriteClass(type);
    }
    NextList("predicates");
    for (const Predicate& predicate : structure_.predicates) {
      Element(R"("predicate": {}, "count": {})", JsonTerm(predicate.term), predicate.count);
    }
    NextList("properties");
    ForEachProperty([&](const std::string& identity, const Property& property) {
      Element(R"({}, "count": {}, "forward": "{}")", identity, property.count,
              ToString(property.forward));
    });
    NextList("links");
    ForEachProperty([&](const std::string& identity, const Property& property) {
      for (const Link& link : property.links) {
        Element(R"({}, "target": {}, "count": {}, "forward": "{}", "reverse": "{}")", identity,
                JsonTerm(structure_.TermOf(link.target)), link.count, ToString(link.forward),
                ToString(link.reverse));
      }
    });
    NextList("errors");
    for (const Violation& violation : structure_.violations) {
      Element(R"("kind": "{}", "predicate": {}, "count": {}, "examples": [{}])",
              ToString(violation.kind), JsonTerm(structure_.PredicateOf(violation)),
              violation.count, Join(ExamplesOf(structure_, violation), ", ", QuoteString));
    }
    out_.AddRaw("]}\n");
  }

 private:
  static std::string JsonTerm(std::string_view term) { return QuoteString(WithoutBrackets(term)); }

  void NextList(std::string_view key) {
    out_.Add(R"(], "{}": [)", key);
    first_ = true;
  }

  template <class... Values>
  void Element(fmt::format_string<Values...> members, Values&&... values) {
    out_.AddRaw(std::exchange(first_, false) ? "{" : ", {");
    out_.Add(members, std::forward<Values>(values)...);
    out_.AddRaw("}");
  }

  // `visit` also receives the JSON members that identify the property.
  void ForEachProperty(
      const std::function<void(const std::string&, const Property&)>& visit) const {
    for (const Class& type : structure_.classes) {
      for (const Property& property : type.properties) {
        visit(fmt::format(R"("class": {}, "predicate": {})", JsonTerm(type.term),
                          JsonTerm(structure_.PredicateOf(property))),
              property);
      }
    }
  }

  void WriteClass(const Class& type) {
    const auto parent = [&](ClassIndex i) { return JsonTerm(structure_.classes[i].term); };
    Element(R"("class": {}, "instances": {}, "instances_with_subclasses": {}, )"
            R"("subclass_of": [{}], "concept": {})",
            JsonTerm(type.term), type.instances, type.instances_with_subclasses,
            Join(type.parents, ", ", parent), type.is_concept());
  }

  const Structure& structure_;
  TextWriter& out_;
  bool first_ = true;
};

}  // namespace

void WriteJson(const Structure& structure, TextWriter& out) { JsonWriter(structure, out).Write(); }

}  // namespace ingot::analysis
