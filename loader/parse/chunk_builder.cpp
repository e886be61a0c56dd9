#include "loader/parse/chunk_builder.h"

#include <algorithm>

#include "format/rdf/blank_nodes.h"

namespace ingot::parse {
namespace {

constexpr size_t kGroupStatements = StringSet::kBatch / 4;
// These limits keep the spill and the sort of one chunk under a second, and let a load that resumes
// with the minimum --memory hold the ids of any chunk.
constexpr uint64_t kMaxStatements = uint64_t{1} << 22;
constexpr uint64_t kMaxTerms = (uint64_t{1} << 21) - 1;

}  // namespace

struct ChunkBuilder::TermGroup {
  void Collect(std::span<const Statement> group, std::string_view graph) {
    uint32_t count = 0;
    uint64_t bytes = 0;
    // One loop for each position keeps the branches and hash lookups within a loop similar.
    const auto collect = [&](TermPosition position, auto term_of) {
      std::string_view previous_term;
      for (size_t i = 0; i < group.size(); ++i) {
        const std::string_view term = term_of(group[i]);
        // This is branch-free, because whether a subject repeats is unpredictable.
        const uint32_t is_new = static_cast<uint32_t>(term.data() != previous_term.data()) |
                                static_cast<uint32_t>(term.size() != previous_term.size());
        terms[count] = previous_term = term;
        bytes += term.size() * is_new;
        indexes[i][position] = static_cast<uint16_t>(count += is_new);
      }
    };
    collect(kSubject, [](const Statement& statement) { return statement.subject; });
    collect(kPredicate, [](const Statement& statement) { return statement.predicate; });
    collect(kObject, [](const Statement& statement) { return statement.object; });
    std::string_view previous_term;
    for (size_t i = 0; i < group.size(); ++i) {
      const std::string_view term = group[i].graph.empty() ? graph : group[i].graph;
      if (!term.empty() &&
          (term.data() != previous_term.data() || term.size() != previous_term.size())) {
        terms[count++] = previous_term = term;
        bytes += term.size();
      }
      indexes[i][kGraph] = static_cast<uint16_t>(term.empty() ? 0 : count);
    }
    term_count = count;
    term_bytes = bytes;
    statements = group.size();
  }

  std::string_view terms[StringSet::kBatch + 1];
  size_t term_count;
  uint64_t term_bytes;
  // Each value is an index into `terms` plus one, or 0 for the default graph.
  uint16_t indexes[kGroupStatements][4];
  size_t statements;
};

ChunkBuilder::ChunkBuilder(const ParseBudget& budget, const ParseOptions& options,
                           const Output& output)
    : output_(output),
      memory_bytes_(budget.chunk_bytes),
      max_statements_(options.chunk_statements == 0
                          ? kMaxStatements
                          : std::min(options.chunk_statements, kMaxStatements)),
      shared_blank_nodes_(options.shared_blank_nodes),
      huge_pages_(memory_bytes_ >= 32 * kMiB && max_statements_ >= 100'000),
      terms_(memory_bytes_, huge_pages_),
      // An empty chunk accepts one group of any size.
      statements_(
          std::min(max_statements_, memory_bytes_ / sizeof(LocalStatement) + kGroupStatements),
          huge_pages_) {}

void ChunkBuilder::Add(std::span<const Statement> statements, const StatementOrigin& origin) {
  if (statements.empty()) return;
  if (origin.status != status_) Spill();
  if (origin.document != document_) EndRange();
  status_ = origin.status;
  document_ = origin.document;
  TermGroup term_group;
  while (!statements.empty()) {
    if (size_ == max_statements_) Spill();
    const auto group =
        statements.first(std::min({statements.size(), kGroupStatements, max_statements_ - size_}));
    term_group.Collect(group, origin.graph);
    if (!HasRoomFor(group.size(), term_group.term_count, term_group.term_bytes)) Spill();
    Intern(term_group);
    range_.has_scoped_blank_nodes = range_.has_scoped_blank_nodes || HasScopedBlankNodes(group);
    statements = statements.subspan(group.size());
  }
  // The memory for a very large statement is shared among the threads, so release it at once.
  if (!HasRoomFor(0, 0, 0)) {
    Spill();
    terms_.Clear();
  }
}

void ChunkBuilder::Intern(const TermGroup& term_group) {
  uint32_t interned[StringSet::kBatch + 1];
  interned[0] = 0;
  terms_.Intern({term_group.terms, term_group.term_count}, interned + 1);
  for (size_t i = 0; i < term_group.statements; ++i) {
    const uint16_t* const index = term_group.indexes[i];
    statements_[size_ + i] = {interned[index[0]], interned[index[1]], interned[index[2]],
                              interned[index[3]]};
  }
  size_ += term_group.statements;
}

bool ChunkBuilder::HasRoomFor(size_t statements, size_t terms, uint64_t term_bytes) const {
  const uint64_t bytes = terms_.BytesWith(terms, term_bytes) + metadata_bytes_ +
                         std::max(touched_, size_ + statements) * sizeof(LocalStatement) +
                         (huge_pages_ ? Pages::kHugePageBytes : 0);
  return bytes <= memory_bytes_ && terms_.size() + terms <= kMaxTerms;
}

bool ChunkBuilder::HasScopedBlankNodes(std::span<const Statement> statements) const {
  return std::ranges::any_of(statements, [&](const Statement& statement) {
    return HasScope(statement.subject, shared_blank_nodes_) ||
           HasScope(statement.object, shared_blank_nodes_) ||
           (!statement.graph.empty() && HasScope(statement.graph, shared_blank_nodes_));
  });
}

void ChunkBuilder::EndRange() {
  range_.size = size_ - range_.start;
  if (range_.size > 0) {
    BufferMetadata({.document = document_,
                    .kind = MetadataKind::kStatementRange,
                    .payload = ToRecord(range_)});
  }
  range_ = {.start = size_};
}

void ChunkBuilder::AddMetadata(const MetadataRecord& record) {
  BufferMetadata(record);
  if (!HasRoomFor(0, 0, 0)) Spill();
}

void ChunkBuilder::BufferMetadata(const MetadataRecord& record) {
  const std::string encoded = record.Encode();
  metadata_.Add(encoded);
  // This exceeds the spiller's use, so that the records also fit when they are read as strings.
  metadata_bytes_ += encoded.capacity() + 3 * sizeof(std::string);
}

void ChunkBuilder::Spill() {
  EndRange();
  if (metadata_.empty()) return;
  Chunk chunk{.status = status_};
  StringWriter terms(output_.new_file, {});
  const std::span<const uint32_t> local_ids = terms_.SortInto(terms);
  chunk.terms = std::move(terms).Finish();

  ChunkWriter statements(output_.new_file);
  statements.Add({statements_.data(), size_}, local_ids);
  chunk.statements = std::move(statements).Finish();

  chunk.first_input = UINT64_MAX;
  metadata_.Spill([&](std::string_view record) {
    chunk.last_input = InputOf(MetadataRecord::Decode(record).document);
    chunk.first_input = std::min(chunk.first_input, chunk.last_input);
  });
  std::vector<Table> metadata_runs = metadata_.Finish();
  CHECK(metadata_runs.size() == 1);  // A chunk is full long before the spiller is.
  chunk.metadata = std::move(metadata_runs[0]);

  terms_.Clear();
  statements_.Trim(touched_ = std::exchange(size_, 0));
  range_ = {};
  metadata_bytes_ = 0;
  output_.on_chunk(std::move(chunk));
}

}  // namespace ingot::parse
