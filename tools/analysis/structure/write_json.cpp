// The structure as JSON, an element at a time, since there may be millions.

#include "tools/analysis/structure/formats.h"

namespace ingot::analysis {
namespace {

class JsonWriter {
 public:
  JsonWriter(const Structure& structure, Text& out) : structure_(structure), out_(out) {}

  void Write() {
    out_.Add(R"({{"simplified": {}, "classes": [)", structure_.simplified);
    for (const Class& type : structure_.classes) {
      if (type.listed) WriteClass(type);
    }
    NextList("predicates");
    for (const Predicate& predicate : structure_.predicates) {
      Element(R"("predicate": {}, "count": {})", Named(predicate.term), predicate.count);
    }
    NextList("properties");
    ForEachProperty([&](const std::string& start, const Property& property) {
      Element(R"({}, "count": {}, "forward": "{}")", start, property.count,
              Spell(property.forward));
    });
    NextList("links");
    ForEachProperty([&](const std::string& start, const Property& property) {
      for (const Link& link : property.links) {
        Element(R"({}, "target": {}, "count": {}, "forward": "{}", "reverse": "{}")", start,
                Named(structure_.TermOf(link.target)), link.count, Spell(link.forward),
                Spell(link.reverse));
      }
    });
    NextList("errors");
    for (const Flaw& flaw : structure_.flaws) WriteFlaw(flaw);
    out_.AddRaw("]}\n");
  }

 private:
  static std::string Named(std::string_view term) { return InQuotes(Bare(term)); }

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

  // With the members that name it.
  void ForEachProperty(const std::function<void(const std::string&, const Property&)>& take) const {
    for (const Class& type : structure_.classes) {
      for (const Property& property : type.properties) {
        take(fmt::format(R"("class": {}, "predicate": {})", Named(type.term),
                         Named(structure_.predicates[property.predicate].term)),
             property);
      }
    }
  }

  void WriteClass(const Class& type) {
    std::vector<std::string> parents;
    parents.reserve(type.parents.size());
    for (const ClassIndex i : type.parents) parents.push_back(Named(structure_.classes[i].term));
    Element(R"("class": {}, "instances": {}, "instances_with_subclasses": {}, )"
            R"("subclass_of": [{}], "concept": {})",
            Named(type.term), type.instances, type.instances_with_subclasses, Joined(parents, ", "),
            type.is_concept());
  }

  void WriteFlaw(const Flaw& flaw) {
    std::vector<std::string> examples = ExamplesOf(structure_, flaw);
    for (std::string& example : examples) example = InQuotes(example);
    Element(R"("kind": "{}", "predicate": {}, "count": {}, "examples": [{}])", Spell(flaw.kind),
            Named(structure_.predicates[flaw.predicate].term), flaw.count, Joined(examples, ", "));
  }

  const Structure& structure_;
  Text& out_;
  bool first_ = true;
};

}  // namespace

void WriteJson(const Structure& structure, Text& out) { JsonWriter(structure, out).Write(); }

}  // namespace ingot::analysis
