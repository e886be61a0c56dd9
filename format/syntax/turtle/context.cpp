#include "format/syntax/turtle/context.h"

#include <algorithm>
#include <charconv>

#include "base/error.h"
#include "format/rdf/iri.h"
#include "format/rdf/utf8.h"

namespace ingot {
namespace turtle {

std::optional<std::string_view> PrefixMap::Find(std::string_view name) const {
  for (auto layer = layers_.rbegin(); layer != layers_.rend(); ++layer) {
    const auto found = layer->entries->find(name);
    if (found != layer->entries->end()) return found->second;
  }
  return std::nullopt;
}

void PrefixMap::Add(Entries entries) {
  if (entries.empty()) return;
  for (; !layers_.empty() && layers_.back().entries->size() <= 2 * entries.size();
       layers_.pop_back()) {
    entries.insert(layers_.back().entries->begin(), layers_.back().entries->end());
  }
  uint64_t total = bytes();
  for (const auto& [name, iri] : entries) {
    total += BytesFor(name.size() + iri.size());
    longest_iri_ = std::max<uint64_t>(longest_iri_, iri.size());
  }
  layers_.push_back({std::make_shared<const Entries>(std::move(entries)), total});
}

PrefixMap::Entries PrefixMap::All() const {
  Entries all;
  for (auto layer = layers_.rbegin(); layer != layers_.rend(); ++layer) {
    all.insert(layer->entries->begin(), layer->entries->end());
  }
  return all;
}

std::shared_ptr<const TextContext> Apply(const ContextChange& change,
                                         const std::shared_ptr<const TextContext>& context) {
  PrefixMap::Entries added;
  for (const auto& [name, iri] : change.prefixes) {
    if (context->prefixes.Find(name) != iri) added.emplace(name, iri);
  }
  const std::string& base = change.base ? *change.base : context->base;
  const GraphBlock& graph = change.graph ? *change.graph : context->graph;
  if (added.empty() && base == context->base && graph == context->graph &&
      change.statement == context->statement) {
    return context;
  }
  TextContext next{base, context->prefixes, graph, change.statement};
  next.prefixes.Add(std::move(added));
  return std::make_shared<const TextContext>(std::move(next));
}

}  // namespace turtle

namespace {

// A saved state has one field per line, which works because no field can contain a line break.
void AppendField(std::string& out, std::string_view text) { out.append(text).append("\n"); }
void AppendField(std::string& out, uint64_t number) { AppendField(out, std::to_string(number)); }

std::string ReadField(std::string_view& saved) {
  const size_t end = saved.find('\n');
  if (end == std::string_view::npos) throw DecodeError("the saved parser state is truncated");
  std::string text(saved.substr(0, end));
  saved.remove_prefix(end + 1);
  return text;
}

uint64_t ReadNumberField(std::string_view& saved, uint64_t max = UINT64_MAX) {
  const std::string text = ReadField(saved);
  uint64_t number = 0;
  const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || *rest != '\0' || number > max) {
    throw DecodeError("the saved parser state contains an invalid number");
  }
  return number;
}

}  // namespace

TextState TextState::AtStart(const ReadOptions& options) {
  // The base becomes part of terms, so it must not contain characters that are invalid in an IRI.
  const bool usable = IsAbsoluteIri(options.base) && IsValidUtf8(options.base);
  return {.context = std::make_shared<const TextContext>(
              TextContext{.base = usable ? EncodeForbiddenInIri(options.base) : ""})};
}

uint64_t TextState::prefix_bytes() const {
  return context->prefixes.bytes() + turtle::PrefixMap::BytesFor(context->base.size());
}

uint64_t TextState::expansion_bytes() const {
  return std::max<uint64_t>(context->prefixes.longest_iri(), context->base.size());
}

std::string TextState::Save() const {
  std::string out;
  AppendField(out, position.offset);
  AppendField(out, position.line);
  AppendField(out, position.column);
  AppendField(out, static_cast<uint64_t>(gap));
  AppendField(out, context->base);
  AppendField(out, uint64_t{context->graph.open});
  AppendField(out, context->graph.name);
  AppendField(out, context->statement.subject);
  AppendField(out, context->statement.predicate);
  AppendField(out, uint64_t{context->statement.inverse});
  for (const auto& [name, iri] : context->prefixes.All()) {
    AppendField(out, name);
    AppendField(out, iri);
  }
  return out;
}

TextState TextState::Restore(std::string_view saved) {
  TextState state;
  state.position = {ReadNumberField(saved), ReadNumberField(saved), ReadNumberField(saved)};
  state.gap = static_cast<Gap>(ReadNumberField(saved, static_cast<uint64_t>(Gap::kInComment)));
  TextContext context{.base = ReadField(saved)};
  context.graph = {ReadNumberField(saved, 1) == 1, ReadField(saved)};
  context.statement = {ReadField(saved), ReadField(saved), ReadNumberField(saved, 1) == 1};
  turtle::PrefixMap::Entries prefixes;
  while (!saved.empty()) {
    std::string name = ReadField(saved);
    prefixes[std::move(name)] = ReadField(saved);
  }
  context.prefixes.Add(std::move(prefixes));
  state.context = std::make_shared<const TextContext>(std::move(context));
  return state;
}

}  // namespace ingot
