#include "format/syntax/jsonld/statement_emitter.h"

#include <fmt/core.h>

#include <utility>

#include "format/rdf/iri.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/common/quote.h"

namespace ingot::jsonld {

std::string StatementEmitter::DropTerm(const char* kind, std::string_view text) const {
  if (out_.options().verify)
    throw InvalidInputError{kind, fmt::format("{}: {}", kind, Quoted(text))};
  return std::string(kDroppedTerm);
}

std::string StatementEmitter::MakeResource(const std::optional<std::string>& id) {
  if (!id) return std::string(kDroppedTerm);
  std::string term;
  if (IsBlankId(*id)) {
    out_.MakeBlankNode(term, std::string_view(*id).substr(2));
  } else if (IsWellFormedIri(*id)) {
    term.append("<").append(*id).append(">");
  } else if (out_.options().lenient && IsAbsoluteIri(*id)) {
    out_.MakeIri(term, *id, {});
  } else {
    return DropTerm(IsAbsoluteIri(*id) ? "bad IRI" : "relative IRI", *id);
  }
  return term;
}

std::string StatementEmitter::MakePredicate(const std::optional<std::string>& id) {
  return id && IsBlankId(*id) ? DropTerm("blank node as a predicate", *id) : MakeResource(id);
}

std::string StatementEmitter::MakeLiteral(const ValueObject& object) {
  const Json& value = *object.value;
  std::string term;
  if (object.type == "@json") {
    out_.RequireFits(CanonicalJsonBytes(value));
    BatchBuilder::MakeTypedLiteral(term, CanonicalJson(value), rdf::kJson);
    return term;
  }
  std::string datatype = object.type.empty() ? "" : MakeResource(std::string(object.type));
  if (datatype == kDroppedTerm) return datatype;
  std::string form;
  if (value.type == Json::Type::kNumber) {
    if (datatype != xsd::kDouble) form = IntegerForm(value.text);
    if (datatype.empty()) datatype = form.empty() ? xsd::kDouble : xsd::kInteger;
    if (form.empty()) form = DoubleForm(value.text);
  } else if (value.is_boolean() && datatype.empty()) {
    datatype = xsd::kBoolean;
  }
  if (!datatype.empty()) {
    BatchBuilder::MakeTypedLiteral(term, form.empty() ? value.text : form, datatype);
    return term;
  }
  try {
    out_.MakeLiteral(term, value.text, object.language);
  } catch (const InvalidInputError&) {
    return DropTerm("bad language tag", object.language);
  }
  if (object.has_direction) out_.CountFix("JSON-LD base direction left out");
  return term;
}

std::string StatementEmitter::MakeAnonymous(const Json& json, char role) const {
  std::string term;
  out_.MakeAnonymous(term, json.position.offset, role);
  return term;
}

void StatementEmitter::Add(const std::string& graph, std::string_view subject,
                           std::string_view predicate, std::string_view object) {
  if (graph == kDroppedTerm || subject == kDroppedTerm || predicate == kDroppedTerm ||
      object == kDroppedTerm) {
    return out_.CountFix("JSON-LD statement with a relative or ill-formed term left out");
  }
  out_.Add({subject, predicate, object, graph});
}

void StatementEmitter::AddToTarget(Target& target, std::string_view term, const Json& json) {
  if (target.kind == Target::Kind::kProperty) {
    Add(*target.graph, *target.subject, target.predicate, term);
  } else if (target.kind == Target::Kind::kReverseProperty) {
    Add(*target.graph, term, target.predicate, *target.subject);
  } else if (target.kind == Target::Kind::kList) {
    AddCell(target, json);
    Add(*target.graph, *target.subject, rdf::kFirst, term);
  }
}

void StatementEmitter::AddCell(Target& list, const Json& json) {
  auto cell = std::make_shared<const std::string>(MakeAnonymous(json, 'c'));
  Add(*list.graph, *list.subject, list.predicate, *cell);
  // If the statement that points to a list is dropped, the whole list is dropped.
  if (*list.subject == kDroppedTerm || list.predicate == kDroppedTerm) {
    cell = std::make_shared<const std::string>(kDroppedTerm);
  }
  list.subject = std::move(cell);
  list.predicate = rdf::kRest;
}

void StatementEmitter::CloseList(const Target& list) {
  Add(*list.graph, *list.subject, list.predicate, rdf::kNil);
}

void StatementEmitter::OpenList(Task& task) {
  RequireValueAllowed(task);
  const bool is_nested = task.target->kind == Target::Kind::kList;
  if (is_nested) AddCell(*task.target, *task.json);
  task.target = std::make_shared<Target>(*task.target);
  if (is_nested) task.target->predicate = rdf::kFirst;
  task.target->kind = Target::Kind::kList;
  task.wraps_list = false;
  task.map_key = nullptr;
  tasks_.push_back({.step = Task::Step::kCloseList, .json = task.json, .target = task.target});
}

void StatementEmitter::AttachLiteral(Task& task, std::string_view term, const Json* value) {
  if (task.wraps_graph) {
    WrapInGraph(task);
    return DropFreeFloatingValue(task);
  }
  RequireValueAllowed(task);
  if (task.wraps_list) OpenList(task);
  AddToTarget(*task.target, term, value != nullptr ? *value : *task.json);
}

void StatementEmitter::RequireValueAllowed(const Task& task) {
  if (task.target->kind == Target::Kind::kReverseProperty) {
    ThrowInvalid("invalid reverse property value: it must be a node");
  }
  if (task.map_key && !task.map_key->predicate.empty()) {
    ThrowInvalid("invalid value object: the key of the enclosing map applies only to nodes");
  }
}

void StatementEmitter::DropFreeFloatingValue(const Task& task) {
  if (task.target->kind == Target::Kind::kIncluded) ThrowInvalid("invalid @included value");
  out_.CountFix("JSON-LD value outside any property left out");
}

SharedTerm StatementEmitter::AttachNode(Task& task, std::optional<std::string> id,
                                        bool is_own_graph) {
  if (task.wraps_list) OpenList(task);
  if (task.wraps_graph && !is_own_graph) WrapInGraph(task);
  return Link(task, std::move(id), '\0');
}

void StatementEmitter::WrapInGraph(Task& task) {
  task.target = std::make_shared<Target>(Target{.graph = Link(task, std::nullopt, 'g')});
  task.map_key = nullptr;
}

SharedTerm StatementEmitter::Link(const Task& task, std::optional<std::string> id, char role) {
  const MapKey* key = task.map_key.get();
  if (!id && key != nullptr) id = key->id;
  SharedTerm node =
      std::make_shared<const std::string>(id ? std::move(*id) : MakeAnonymous(*task.json, role));
  AddToTarget(*task.target, *node, *task.json);
  if (key != nullptr && !key->predicate.empty()) {
    Add(*task.target->graph, *node, key->predicate, key->object);
  }
  return node;
}

}  // namespace ingot::jsonld
