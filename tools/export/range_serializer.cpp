#include "tools/export/range_serializer.h"

#include <bitset>

namespace ingot {
namespace {

uint64_t TermBytes(const Statement& statement) {
  return statement.subject.size() + statement.predicate.size() + statement.object.size() +
         statement.graph.size();
}

}  // namespace

uint64_t ExpansionFactor(Syntax syntax) {
  if (syntax == Syntax::kRdfXml || syntax == Syntax::kTriX) return 6;
  return IsTurtleFamily(syntax) ? 1 : 2;
}

StatementDigest RangeSerializer::Write(const RowRange& range, const TermStore& terms,
                                       const Emit& emit) {
  std::optional<Statement> previous;
  if (range.pending_text_in != nullptr) text_ += std::exchange(*range.pending_text_in, {});
  if (range.starts_document) {
    writer_.WriteHeader(text_);
  } else if (GroupsStatements(options_.syntax)) {
    previous = Decode(range.from - 1, range.from, terms).front();
  }
  StatementDigest digest;
  for (uint64_t at = range.from; at < range.to; at += kStepStatements) {
    std::span<const Statement> rest = Decode(at, std::min(at + kStepStatements, range.to), terms);
    if (options_.with_digest) {
      for (const Statement& statement : rest) digest.Add(statement);
    } else {
      digest.statements += rest.size();
    }
    while (!rest.empty()) {
      const size_t written = SerializeStep(previous ? &*previous : nullptr, rest);
      previous = rest[written - 1];
      rest = rest.subspan(written);
      if (text_.size() >= kBufferBytes) FlushText(emit, /*all=*/false);
    }
  }
  if (range.ends_document) writer_.WriteFooter(previous ? &*previous : nullptr, text_);
  FlushText(emit, /*all=*/range.pending_text_out == nullptr);
  if (range.pending_text_out != nullptr) *range.pending_text_out = text_;
  text_.clear();
  emit(compressed_);
  compressed_.clear();
  return digest;
}

std::span<const Statement> RangeSerializer::Decode(uint64_t from, uint64_t to,
                                                   const TermStore& terms) {
  size_t count = 0;
  selection_.ForEach(cursor_, from, to,
                     [&](const IdStatement& ids, Status) { ids_[count++] = ids; });
  // The dictionary may lack the name of the inferred graph.
  std::bitset<kStepStatements> in_inferred_graph;
  for (size_t i = 0; i < count && selection_.inferred_graph; ++i) {
    in_inferred_graph[i] = ids_[i][kGraph] == *selection_.inferred_graph;
    if (in_inferred_graph[i]) ids_[i][kGraph] = kDefaultGraph;
  }
  terms.LookUp({ids_.data(), count}, statements_.data());
  for (size_t i = 0; i < count && selection_.inferred_graph; ++i) {
    if (in_inferred_graph[i]) statements_[i].graph = options_.inferred_graph;
  }
  return {statements_.data(), count};
}

size_t RangeSerializer::SerializeStep(const Statement* previous,
                                      std::span<const Statement> statements) {
  size_t count = 0;
  uint64_t bytes = 0;
  while (count < statements.size() && bytes < kStepBytes) bytes += TermBytes(statements[count++]);
  check_step_(bytes);
  // Reserved pages cost no memory until they are written, whereas growing would copy the text.
  text_.reserve(2 * kBufferBytes +
                (bytes > 2 * kStepBytes ? bytes * ExpansionFactor(options_.syntax) : 0));
  writer_.WriteStatements(previous, statements.first(count), text_);
  return count;
}

void RangeSerializer::FlushText(const Emit& emit, bool all) {
  std::string_view rest = text_;
  if (options_.compression == Compression::kNone) emit(std::exchange(rest, {}));
  while (rest.size() >= (all ? 1 : kBufferBytes)) {
    const std::string_view member = compressor_.Compress(rest.substr(0, kBufferBytes));
    rest.remove_prefix(std::min(rest.size(), kBufferBytes));
    if (compressed_.size() + member.size() <= kBufferBytes) {
      compressed_ += member;
      continue;
    }
    emit(compressed_);
    emit(member);
    compressed_.clear();
  }
  text_.erase(0, text_.size() - rest.size());
  if (text_.capacity() > 2 * kBufferBytes) text_.shrink_to_fit();
}

}  // namespace ingot
