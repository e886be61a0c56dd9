#include "format/syntax/turtle/scope.h"

namespace ingot::turtle {
namespace {

std::string_view WithoutColon(std::string_view name) { return name.substr(0, name.size() - 1); }

std::string_view CopyToBatch(std::string_view text, StatementBatch& batch) {
  return text.empty() ? std::string_view() : batch.arena.Copy(text);
}

}  // namespace

void Scope::Start(const TextContext& context, bool speculative, StatementBatch& batch) {
  context_ = &context;
  batch_ = &batch;
  speculative_ = speculative;
  reads_ = {};
  ClearNamespaceCache();
  base_.reset();
  resolver_.reset();
  graph_changed_ = false;
  graph_ = CopyToBatch(context.graph.name, batch);
  in_graph_.reset();
  statement_ = {};
  if (speculative) return;
  in_graph_ = context.graph.open;
  const auto& [subject, predicate, inverse] = context.statement;
  statement_ = {CopyToBatch(subject, batch), CopyToBatch(predicate, batch), inverse};
}

void Scope::ClearNamespaceCache() {
  if (!prefixes_.empty()) prefixes_ = decltype(prefixes_)();
  for (const size_t slot : slots_used_) slots_[slot] = {};
  slots_used_.clear();
  texts_.Clear();
}

ContextChange Scope::Change() const {
  ContextChange change{.base = base_};
  for (const auto& [name, entry] : prefixes_) {
    if (!entry.declared) continue;
    change.prefixes.push_back({std::string(WithoutColon(name)), std::string(entry.iri.substr(1))});
  }
  if (graph_changed_) change.graph = {in_graph_ == true, std::string(graph_)};
  change.statement = {std::string(statement_.subject), std::string(statement_.predicate),
                      statement_.inverse};
  return change;
}

ContextReadSet Scope::TakeReadSet() {
  if (!graph_changed_) reads_.statements_in_graph = batch_->statements.size();
  return std::move(reads_);
}

std::string_view Scope::FindNamespace(std::string_view name) {
  if (const auto found = prefixes_.find(name); found != prefixes_.end()) return found->second.iri;
  if (speculative_) reads_.prefixes.emplace_back(WithoutColon(name));
  return CacheNamespace(name, context_->prefixes.Find(WithoutColon(name))).iri;
}

void Scope::Declare(std::string_view name, std::string_view iri) {
  const auto found = prefixes_.find(name);
  const bool same =
      found != prefixes_.end() && !found->second.iri.empty() && found->second.iri.substr(1) == iri;
  (same ? found->second : CacheNamespace(name, iri)).declared = true;
  batch_->prefixes.push_back({std::string(WithoutColon(name)), std::string(iri)});
}

Scope::Entry& Scope::CacheNamespace(std::string_view name, std::optional<std::string_view> iri) {
  char* const copy = texts_.Reserve(name.size() + 1 + iri.value_or("").size() + kReadableBytes);
  name.copy(copy, name.size());
  Entry& entry = prefixes_[texts_.Commit(name.size())];
  if (!iri) return entry;
  copy[name.size()] = '<';
  iri->copy(copy + name.size() + 1, iri->size());
  entry.iri = texts_.Commit(1 + iri->size());

  if (name.size() > ShortKey::kMaxBytes) return entry;
  const ShortKey key = ShortKey::Of(copy, name.size());
  const size_t slot = SlotOf(key);
  if (slots_[slot].iri.empty()) {
    if (slots_used_.size() == kSlots / 2) return entry;
    slots_used_.push_back(slot);
  }
  slots_[slot] = {key, entry.iri};
  return entry;
}

IriResolver* Scope::Base() {
  if (resolver_) return &*resolver_;
  if (!base_) reads_.base = true;
  const std::string& base = base_ ? *base_ : context_->base;
  return base.empty() ? nullptr : &resolver_.emplace(base);
}

bool Scope::InGraph(bool likely) {
  if (!in_graph_) reads_.in_graph = in_graph_ = likely;
  return *in_graph_;
}

void Scope::SetGraph(bool open, std::string_view name) {
  if (!graph_changed_) reads_.statements_in_graph = batch_->statements.size();
  graph_changed_ = true;
  in_graph_ = open;
  graph_ = name;
}

}  // namespace ingot::turtle
