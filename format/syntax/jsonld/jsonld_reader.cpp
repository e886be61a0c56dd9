// JSON-LD 1.1 to RDF. The specification expands a document, flattens it and then lists its
// statements. Here each value goes straight to its statements, and a stack of tasks takes the place
// of recursion, so that the reader can stop anywhere and depth costs no machine stack.

#include <algorithm>
#include <utility>

#include "format/rdf/vocabulary.h"
#include "format/syntax/jsonld/json_document.h"
#include "format/syntax/jsonld/object_keys.h"
#include "format/syntax/jsonld/placement.h"
#include "format/syntax/readers.h"

namespace ingot::jsonld {
namespace {

using enum Keyword;

using Step = Task::Step;

class JsonLdReader final : public CollectingReader {
 public:
  JsonLdReader(ByteSource& source, const ReadOptions& options)
      : CollectingReader(options), document_(source, out_) {}

 private:
  bool Fill() override {
    while (!out_.full()) {
      if (tasks_.empty()) {
        const Json* root = document_.NextValue();
        if (root == nullptr) return false;
        tasks_.push_back({.is_root = true, .json = root, .context = initial_, .target = top_});
      } else if (tasks_.back().step == Step::kElements) {
        PushNextElement();
      } else {
        RunLastTask();
      }
    }
    return true;
  }

  Problem Place() const override { return document_.Place(); }
  MemoryNeed EstimateRest() override { return document_.EstimateRest(keys_.longest_iri()); }

  void PushNextElement() {
    Task& array = tasks_.back();
    const Json* element = array.json->streamed ? document_.NextElement(*array.json) : array.cursor;
    if (element == nullptr) return tasks_.pop_back();
    array.cursor = element->next;
    Task task = array;
    task.step = Step::kValue;
    task.json = element;
    task.wraps_list = element->is_array() && task.Container(kList);
    tasks_.push_back(std::move(task));
  }

  void RunLastTask() {
    Task task = std::move(tasks_.back());
    tasks_.pop_back();
    const Json& json = *task.json;
    const auto before = static_cast<ptrdiff_t>(tasks_.size());
    try {
      Run(task);
    } catch (BadInput& fault) {
      // A list that was opened is still closed.
      tasks_.erase(std::remove_if(tasks_.begin() + before, tasks_.end(),
                                  [](const Task& next) { return next.step != Step::kCloseList; }),
                   tasks_.end());
      // Of a graph that is streamed, nothing could be shown.
      const Json* graph = json.Find("@graph");
      fault.fatal |= graph != nullptr && graph->streamed;
      Problem place = document_.PlaceOf((blamed_ != nullptr ? *blamed_ : json).position);
      place.skipped = JsonExcerpt(json);
      blamed_ = nullptr;
      out_.Report(std::move(fault), std::move(place));
    }
  }

  void Run(Task& task) {
    if (task.step == Step::kCloseList) return statements_.CloseList(*task.target);
    if (task.step == Step::kReverseMap) return ReverseMap(task);
    if (task.step == Step::kMapEntry) return MapEntry(task);
    if (task.step == Step::kProperty) return Property(task);
    Value(task);
  }

  void Property(Task& task) {
    const Definition* term = task.term();
    task.step = Step::kValue;
    if (term == nullptr) return Value(task);
    task.wraps_list = term->container.Has(kList);
    task.wraps_graph = term->container.Has(kGraph);
    if (term->type == "@json") return Literal(task, {task.json, "@json"});
    if (term->container.AllIn(Keywords(kList, kSet, kGraph))) return Value(task);
    if (!task.json->is_object()) {
      task.wraps_graph = false;
      return Value(task);
    }
    const auto first = static_cast<ptrdiff_t>(tasks_.size());
    task.step = Step::kMapEntry;
    for ([[maybe_unused]] const Json& entry : Children(*task.json)) {
      task.outer_bytes += 2 * sizeof(Task);
    }
    out_.memory().Reserve(Held::kJsonKeys, task.outer_bytes);
    for (const Json& entry : Children(*task.json)) tasks_.emplace_back(task).json = &entry;
    std::reverse(tasks_.begin() + first, tasks_.end());
  }

  void MapEntry(Task& task) {
    const ContextRef active = task.context;
    const Definition& term = *task.term();
    const std::string_view key = task.json->key;
    const bool has_key = active->KeywordFor(key) != kNone;
    if (term.container.Has(kLanguage)) return LanguageEntry(task, term, has_key ? key : "");

    MapKey added;
    if (!term.container.Has(kIndex) && active->previous) task.context = active->previous;
    if (term.container.Has(kType)) {
      task.context = Scoped(task.context, task.context->Find(key), Scope::kType);
      added.predicate = rdf::kType;
      if (has_key) added.object = Resource(*active, key, Relative::kToVocabOrBase);
    } else if (has_key && term.container.Has(kId)) {
      added.id = Resource(*active, key, Relative::kToBase);
    } else if (has_key && !term.index.empty()) {
      added.predicate = statements_.Predicate(active->Expand(term.index, Relative::kToVocab));
      const Json text{.type = Json::Type::kString, .text = key};
      added.object = ScalarTerm(*active, active->Find(term.index), text);
    }
    if (has_key) task.map_key = std::make_shared<MapKey>(std::move(added));
    task.step = Step::kValue;
    task.in_map = true;
    Value(task);
  }

  void LanguageEntry(const Task& task, const Definition& term, std::string_view language) {
    const bool has_direction = !term.direction.value_or(task.context->direction).empty();
    for (const Json& item : AsArray(*task.json)) {
      if (!item.is_null() && !item.is_string()) ThrowInvalid("invalid language map value");
    }
    for (const Json& item : AsArray(*task.json)) {
      Task single = task;
      if (item.is_string()) Literal(single, {&item, {}, language, has_direction});
    }
  }

  void Value(Task& task) {
    const Json& json = *task.json;
    if (json.is_null()) return;
    if (json.is_object()) return Object(task);
    if (json.is_array()) {
      if (task.wraps_list) placement_.OpenList(task);
      task.step = Step::kElements;
      task.cursor = json.first;
      task.is_root = false;
      return tasks_.push_back(std::move(task));
    }
    if (!task.target->takes_values()) return placement_.FreeValue(task);
    task.context = Scoped(task.context, task.term(), Scope::kProperty);
    const Definition* term = task.term();
    std::string value = ScalarTerm(*task.context, term, json);
    if (NamesNode(term, json)) {
      placement_.Node(task, std::move(value), false);
    } else {
      placement_.DeliverLiteral(task, value);
    }
  }

  static bool NamesNode(const Definition* term, const Json& json) {
    return term != nullptr && json.is_string() && (term->type == "@id" || term->type == "@vocab");
  }

  // "Value Expansion".
  std::string ScalarTerm(const Context& context, const Definition* term, const Json& json) {
    if (NamesNode(term, json)) {
      return Resource(context, json.text,
                      term->type == "@id" ? Relative::kToBase : Relative::kToVocabOrBase);
    }
    if (term != nullptr && !term->type.empty() && !IsKeyword(term->type)) {
      return statements_.Literal({&json, term->type});
    }
    const auto& language = term != nullptr && term->language ? *term->language : context.language;
    const auto& direction =
        term != nullptr && term->direction ? *term->direction : context.direction;
    return statements_.Literal({&json, {}, language, !direction.empty()});
  }

  void Object(Task& task) {
    ReadKeys(task);
    switch (keys_.Classify()) {
      case ObjectKeys::Kind::kNothing:
        return;
      case ObjectKeys::Kind::kValue:
        return ValueOfKeys(task);
      case ObjectKeys::Kind::kList:
        if (!task.target->takes_values() || task.wraps_graph) return placement_.FreeValue(task);
        placement_.OpenList(task);
        return PushContent(task, *keys_.Find(kList));
      case ObjectKeys::Kind::kSet:
        return PushContent(task, *keys_.Find(kSet));
      case ObjectKeys::Kind::kNode:
        return NodeOfKeys(task);
    }
  }

  void ReadKeys(const Task& task) {
    const Json& object = *task.json;
    ContextRef active = task.context;
    if (active->previous && !task.in_map && StartsNewNode(object, *active))
      active = active->previous;
    active = Scoped(active, task.term(), Scope::kProperty);
    if (const Json* local = object.Find("@context")) {
      blamed_ = local;
      active =
          contexts_.Apply(active, {CompactJson(*local), out_.options().base}, Scope::kEmbedded);
      blamed_ = nullptr;
      if (!std::exchange(saw_context_, true) && active->terms) {
        for (const auto& [name, iri] : active->terms->Prefixes()) out_.AddPrefix(name, iri);
      }
    }
    keys_.Read(object, active, contexts_, task.outer_bytes);
    for (size_t i = 0; i < keys_.unmapped_keys(); ++i) {
      statements_.CountLeftOut("JSON-LD key that no context maps to an IRI left out");
    }
  }

  static bool StartsNewNode(const Json& object, const Context& context) {
    for (const Json& member : Children(object)) {
      const Keyword keyword = context.KeywordFor(member.key);
      const bool is_alone = &member == object.first && member.next == nullptr;
      if (keyword == kValue || (keyword == kId && is_alone)) return false;
    }
    return true;
  }

  void PushContent(Task& task, const Member& member) {
    task.json = member.value;
    task.context = member.context;
    task.in_map = false;
    tasks_.push_back(std::move(task));
  }

  void ValueOfKeys(Task& task) {
    const Member* language = keys_.Find(kLanguage);
    Literal(
        task,
        {keys_.Find(kValue)->value, keys_.types().empty() ? "" : std::string_view(keys_.types()[0]),
         language == nullptr ? "" : language->value->text, keys_.keywords().Has(kDirection)});
  }

  void Literal(Task& task, const ValueObject& value) {
    if (!task.target->takes_values()) return placement_.FreeValue(task);
    placement_.DeliverLiteral(task, statements_.Literal(value), value.value);
  }

  void NodeOfKeys(Task& task) {
    if (task.is_root && keys_.keywords() == Keywords(kGraph)) {
      task.is_root = false;
      return PushContent(task, *keys_.Find(kGraph));
    }
    std::optional<std::string> id;
    if (const Member* member = keys_.Find(kId)) {
      id = Resource(*member->context, member->value->text, Relative::kToBase);
    }
    const bool is_own_graph = task.in_map && keys_.IsGraphObject();
    const Text node = placement_.Node(task, std::move(id), is_own_graph);
    const Text& graph = task.target->graph;
    for (const std::string& type : keys_.types()) {
      statements_.Add(*graph, *node, rdf::kType, statements_.Resource(type));
    }
    PushMembers(graph, node, false);
  }

  void ReverseMap(const Task& task) {
    ReadKeys(task);
    if (!keys_.keywords().AllIn(Keywords(kNotKeyword)))
      ThrowInvalid("invalid reverse property map");
    PushMembers(task.target->graph, task.target->subject, true);
  }

  // Last first, so that they run in the order of the document.
  void PushMembers(const Text& graph, const Text& node, bool reversed) {
    for (auto member = keys_.members().rbegin(); member != keys_.members().rend(); ++member) {
      Task task{.outer_bytes = keys_.bytes() + node->size(),
                .json = member->value,
                .context = member->context};
      Target target{.graph = graph, .subject = node};
      if (member->keyword == kNotKeyword) {
        task.step = Step::kProperty;
        task.property = member->value->key;
        const bool is_reverse = task.term() != nullptr && task.term()->is_reverse;
        target.kind =
            is_reverse != reversed ? Target::Kind::kReverseProperty : Target::Kind::kProperty;
        target.predicate = statements_.Predicate(member->iri);
      } else if (member->keyword == kGraph) {
        target.graph = node;
      } else if (member->keyword == kIncluded) {
        target.kind = Target::Kind::kIncluded;
      } else if (member->keyword == kReverse) {
        task.step = Step::kReverseMap;
      } else {
        continue;
      }
      task.target = std::make_shared<Target>(std::move(target));
      tasks_.push_back(std::move(task));
    }
  }

  std::string Resource(const Context& context, std::string_view id, Relative relative) {
    return statements_.Resource(context.Expand(id, relative));
  }

  ContextRef Scoped(const ContextRef& active, const Definition* term, Scope scope) {
    return term != nullptr && term->context ? contexts_.Apply(active, *term->context, scope)
                                            : active;
  }

  JsonDocument document_;
  ContextProcessor contexts_{out_};
  Statements statements_{out_};
  ObjectKeys keys_{out_.memory()};
  const ContextRef initial_ = contexts_.Initial();
  const std::shared_ptr<Target> top_ =
      std::make_shared<Target>(Target{.graph = std::make_shared<const std::string>()});
  std::vector<Task> tasks_;
  Placement placement_{statements_, tasks_};
  const Json* blamed_ = nullptr;  // For a BadInput, in place of the task's whole value.
  bool saw_context_ = false;
};

}  // namespace
}  // namespace ingot::jsonld

namespace ingot {

std::unique_ptr<StatementReader> MakeJsonLdReader(ByteSource& source, const ReadOptions& options) {
  return std::make_unique<jsonld::JsonLdReader>(source, options);
}

}  // namespace ingot
