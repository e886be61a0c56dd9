// Converts JSON-LD 1.1 to RDF. The specification expands a document, flattens it, and then lists
// its statements. This reader converts each value directly to statements. An explicit stack of
// tasks replaces recursion, so that it can suspend anywhere and nesting cannot overflow the stack.

#include <algorithm>
#include <utility>

#include "format/rdf/vocabulary.h"
#include "format/syntax/common/batch_builder.h"
#include "format/syntax/jsonld/expanded_object.h"
#include "format/syntax/jsonld/factories.h"
#include "format/syntax/jsonld/json_document.h"
#include "format/syntax/jsonld/statement_emitter.h"

namespace ingot::jsonld {
namespace {

using enum Keyword;
using Step = Task::Step;

class JsonLdReader final : public BatchingReader {
 public:
  JsonLdReader(ByteSource& source, const ReadOptions& options)
      : BatchingReader(options), document_(source, out_) {}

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

  Diagnostic CurrentLocation() const override { return document_.CurrentLocation(); }
  MemoryRequirement EstimateRemaining() override {
    return document_.EstimateRemaining(object_.longest_iri());
  }

  void PushNextElement() {
    Task& array = tasks_.back();
    const Json* element = array.json->streamed ? document_.NextElement(*array.json) : array.cursor;
    if (element == nullptr) return tasks_.pop_back();
    array.cursor = element->next;
    Task task = array;
    task.step = Step::kValue;
    task.json = element;
    task.wraps_list = element->is_array() && task.HasContainer(kList);
    tasks_.push_back(std::move(task));
  }

  void RunLastTask() {
    Task task = std::move(tasks_.back());
    tasks_.pop_back();
    const Json& json = *task.json;
    const auto before = static_cast<ptrdiff_t>(tasks_.size());
    try {
      Run(task);
    } catch (InvalidInputError& error) {
      // Discard the tasks that this one pushed, except those that close a list.
      tasks_.erase(std::remove_if(tasks_.begin() + before, tasks_.end(),
                                  [](const Task& next) { return next.step != Step::kCloseList; }),
                   tasks_.end());
      // A streamed graph cannot be skipped, because its text would be missing from the diagnostic.
      const Json* graph = json.Find("@graph");
      error.fatal |= graph != nullptr && graph->streamed;
      Diagnostic location =
          document_.LocationOf((error_value_ != nullptr ? *error_value_ : json).position);
      location.skipped = JsonExcerpt(json);
      error_value_ = nullptr;
      out_.Report(std::move(error), std::move(location));
    }
  }

  void Run(Task& task) {
    if (task.step == Step::kCloseList) return emitter_.CloseList(*task.target);
    if (task.step == Step::kReverseMap) return ExpandReverseMap(task);
    if (task.step == Step::kMapEntry) return ExpandMapEntry(task);
    if (task.step == Step::kProperty) return ExpandProperty(task);
    ExpandValue(task);
  }

  void ExpandProperty(Task& task) {
    const TermDefinition* term = task.term();
    task.step = Step::kValue;
    if (term == nullptr) return ExpandValue(task);
    task.wraps_list = term->container.Has(kList);
    task.wraps_graph = term->container.Has(kGraph);
    if (term->type == "@json") return EmitLiteral(task, {task.json, "@json"});
    if (term->container.AllIn(KeywordSet(kList, kSet, kGraph))) return ExpandValue(task);
    if (!task.json->is_object()) {
      task.wraps_graph = false;
      return ExpandValue(task);
    }
    const auto first = static_cast<ptrdiff_t>(tasks_.size());
    task.step = Step::kMapEntry;
    for ([[maybe_unused]] const Json& entry : Children(*task.json)) {
      task.outer_bytes += 2 * sizeof(Task);
    }
    out_.memory().Reserve(MemoryUse::kJsonKeys, task.outer_bytes);
    for (const Json& entry : Children(*task.json)) tasks_.emplace_back(task).json = &entry;
    std::reverse(tasks_.begin() + first, tasks_.end());
  }

  void ExpandMapEntry(Task& task) {
    const ContextRef active = task.context;
    const TermDefinition& term = *task.term();
    const std::string_view key = task.json->key;
    const bool has_key = active->KeywordFor(key) != kNone;
    if (term.container.Has(kLanguage))
      return ExpandLanguageMapEntry(task, term, has_key ? key : "");

    MapKey added;
    if (!term.container.Has(kIndex) && active->previous) task.context = active->previous;
    if (term.container.Has(kType)) {
      task.context =
          contexts_.ApplyScoped(task.context, task.context->Find(key), ContextScope::kType);
      added.predicate = rdf::kType;
      if (has_key) added.object = MakeResource(*active, key, ExpandMode::kToVocabOrBase);
    } else if (has_key && term.container.Has(kId)) {
      added.id = MakeResource(*active, key, ExpandMode::kToBase);
    } else if (has_key && !term.index.empty()) {
      added.predicate = emitter_.MakePredicate(active->Expand(term.index, ExpandMode::kToVocab));
      const Json text{.type = Json::Type::kString, .text = key};
      added.object = MakeScalarTerm(*active, active->Find(term.index), text);
    }
    if (has_key) task.map_key = std::make_shared<MapKey>(std::move(added));
    task.step = Step::kValue;
    task.in_map = true;
    ExpandValue(task);
  }

  void ExpandLanguageMapEntry(const Task& task, const TermDefinition& term,
                              std::string_view language) {
    const bool has_direction = !term.direction.value_or(task.context->direction).empty();
    for (const Json& item : AsArray(*task.json)) {
      if (!item.is_null() && !item.is_string()) ThrowInvalid("invalid language map value");
    }
    for (const Json& item : AsArray(*task.json)) {
      Task single = task;
      if (item.is_string()) EmitLiteral(single, {&item, {}, language, has_direction});
    }
  }

  void ExpandValue(Task& task) {
    const Json& json = *task.json;
    if (json.is_null()) return;
    if (json.is_object()) return ExpandObject(task);
    if (json.is_array()) {
      if (task.wraps_list) emitter_.OpenList(task);
      task.step = Step::kElements;
      task.cursor = json.first;
      task.is_root = false;
      return tasks_.push_back(std::move(task));
    }
    if (!task.target->takes_values()) return emitter_.DropFreeFloatingValue(task);
    task.context = contexts_.ApplyScoped(task.context, task.term(), ContextScope::kProperty);
    const TermDefinition* term = task.term();
    std::string value = MakeScalarTerm(*task.context, term, json);
    if (NamesNode(term, json)) {
      emitter_.AttachNode(task, std::move(value), false);
    } else {
      emitter_.AttachLiteral(task, value);
    }
  }

  static bool NamesNode(const TermDefinition* term, const Json& json) {
    return term != nullptr && json.is_string() && (term->type == "@id" || term->type == "@vocab");
  }

  // Implements "Value Expansion".
  std::string MakeScalarTerm(const Context& context, const TermDefinition* term, const Json& json) {
    if (NamesNode(term, json)) {
      return MakeResource(context, json.text,
                          term->type == "@id" ? ExpandMode::kToBase : ExpandMode::kToVocabOrBase);
    }
    if (term != nullptr && !term->type.empty() && !IsKeyword(term->type)) {
      return emitter_.MakeLiteral({&json, term->type});
    }
    const auto& language = term != nullptr && term->language ? *term->language : context.language;
    const auto& direction =
        term != nullptr && term->direction ? *term->direction : context.direction;
    return emitter_.MakeLiteral({&json, {}, language, !direction.empty()});
  }

  void ExpandObject(Task& task) {
    ExpandKeys(task);
    switch (object_.Classify()) {
      case ExpandedObject::Kind::kNothing:
        return;
      case ExpandedObject::Kind::kValue:
        return ExpandValueObject(task);
      case ExpandedObject::Kind::kList:
        if (!task.target->takes_values() || task.wraps_graph)
          return emitter_.DropFreeFloatingValue(task);
        emitter_.OpenList(task);
        return PushContent(task, *object_.Find(kList));
      case ExpandedObject::Kind::kSet:
        return PushContent(task, *object_.Find(kSet));
      case ExpandedObject::Kind::kNode:
        return ExpandNodeObject(task);
    }
  }

  void ExpandKeys(const Task& task) {
    const Json& object = *task.json;
    ContextRef active = task.context;
    if (active->previous && !task.in_map && StartsNewNode(object, *active))
      active = active->previous;
    active = contexts_.ApplyScoped(active, task.term(), ContextScope::kProperty);
    if (const Json* local = object.Find("@context")) {
      error_value_ = local;
      active = contexts_.Apply(active, {CompactJson(*local), out_.options().base},
                               ContextScope::kEmbedded);
      error_value_ = nullptr;
      if (!std::exchange(saw_context_, true) && active->terms) {
        for (const auto& [name, iri] : active->terms->Prefixes()) out_.AddPrefix(name, iri);
      }
    }
    object_.Read(object, active, contexts_, task.outer_bytes);
    for (size_t i = 0; i < object_.unmapped_keys(); ++i) {
      out_.CountFix("JSON-LD key that no context maps to an IRI left out");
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

  void ExpandValueObject(Task& task) {
    const Member* language = object_.Find(kLanguage);
    EmitLiteral(task, {object_.Find(kValue)->value,
                       object_.types().empty() ? "" : std::string_view(object_.types()[0]),
                       language == nullptr ? "" : language->value->text,
                       object_.keywords().Has(kDirection)});
  }

  void EmitLiteral(Task& task, const ValueObject& value) {
    if (!task.target->takes_values()) return emitter_.DropFreeFloatingValue(task);
    emitter_.AttachLiteral(task, emitter_.MakeLiteral(value), value.value);
  }

  void ExpandNodeObject(Task& task) {
    if (task.is_root && object_.keywords() == KeywordSet(kGraph)) {
      task.is_root = false;
      return PushContent(task, *object_.Find(kGraph));
    }
    std::optional<std::string> id;
    if (const Member* member = object_.Find(kId)) {
      id = MakeResource(*member->context, member->value->text, ExpandMode::kToBase);
    }
    const bool is_own_graph = task.in_map && object_.IsGraphObject();
    const SharedTerm node = emitter_.AttachNode(task, std::move(id), is_own_graph);
    const SharedTerm& graph = task.target->graph;
    for (const std::string& type : object_.types()) {
      emitter_.Add(*graph, *node, rdf::kType, emitter_.MakeResource(type));
    }
    PushMembers(graph, node, false);
  }

  void ExpandReverseMap(const Task& task) {
    ExpandKeys(task);
    if (!object_.keywords().AllIn(KeywordSet(kNotKeyword)))
      ThrowInvalid("invalid reverse property map");
    PushMembers(task.target->graph, task.target->subject, true);
  }

  // Pushes the members in reverse, so that they are processed in document order.
  void PushMembers(const SharedTerm& graph, const SharedTerm& node, bool reversed) {
    for (auto member = object_.members().rbegin(); member != object_.members().rend(); ++member) {
      Task task{.outer_bytes = object_.bytes() + node->size(),
                .json = member->value,
                .context = member->context};
      Target target{.graph = graph, .subject = node};
      if (member->keyword == kNotKeyword) {
        task.step = Step::kProperty;
        task.property = member->value->key;
        const bool is_reverse = task.term() != nullptr && task.term()->is_reverse;
        target.kind =
            is_reverse != reversed ? Target::Kind::kReverseProperty : Target::Kind::kProperty;
        target.predicate = emitter_.MakePredicate(member->iri);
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

  std::string MakeResource(const Context& context, std::string_view id, ExpandMode mode) {
    return emitter_.MakeResource(context.Expand(id, mode));
  }

  JsonDocument document_;
  ContextProcessor contexts_{out_};
  ExpandedObject object_{out_.memory()};
  const ContextRef initial_ = contexts_.Initial();
  const std::shared_ptr<Target> top_ =
      std::make_shared<Target>(Target{.graph = std::make_shared<const std::string>()});
  std::vector<Task> tasks_;
  StatementEmitter emitter_{out_, tasks_};
  const Json* error_value_ = nullptr;  // If set, an error is located here instead of at the task.
  bool saw_context_ = false;
};

}  // namespace

std::unique_ptr<StatementReader> MakeJsonLdReader(ByteSource& source, const ReadOptions& options) {
  return std::make_unique<JsonLdReader>(source, options);
}

}  // namespace ingot::jsonld
