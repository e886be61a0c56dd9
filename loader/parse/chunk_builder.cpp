#include "loader/parse/chunk_builder.h"

#include <algorithm>

#include "format/rdf/blank_nodes.h"

namespace ingot {
namespace {

constexpr size_t kGroupStatements = StringSet::kBatch / 4;
// These keep the spill and the sort of one chunk under a second, and let a load that resumes with
// the least --memory hold the ids of any chunk.
constexpr uint64_t kMaxStatements = uint64_t{1} << 22;
constexpr uint64_t kMaxTerms = (uint64_t{1} << 21) - 1;

}  // namespace

struct ChunkBuilder::Gathered {
  void Gather(std::span<const Statement> group, std::string_view graph) {
    uint32_t count = 0;
    uint64_t bytes = 0;
    // Place by place, so that each loop's branches and lookups are alike.
    const auto gather = [&](Place place, auto term_of) {
      std::string_view above;
      for (size_t i = 0; i < group.size(); ++i) {
        const std::string_view term = term_of(group[i]);
        // Without a branch: whether a subject repeats can't be predicted.
        const uint32_t is_new = static_cast<uint32_t>(term.data() != above.data()) |
                                static_cast<uint32_t>(term.size() != above.size());
        terms[count] = above = term;
        bytes += term.size() * is_new;
        indexes[i][place] = static_cast<uint16_t>(count += is_new);
      }
    };
    gather(kSubject, [](const Statement& statement) { return statement.subject; });
    gather(kPredicate, [](const Statement& statement) { return statement.predicate; });
    gather(kObject, [](const Statement& statement) { return statement.object; });
    std::string_view above;
    for (size_t i = 0; i < group.size(); ++i) {
      const std::string_view term = group[i].graph.empty() ? graph : group[i].graph;
      if (!term.empty() && (term.data() != above.data() || term.size() != above.size())) {
        terms[count++] = above = term;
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
  // One more than the index in `terms`, and 0 for the default graph.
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
      // An empty chunk takes one group whatever its size.
      statements_(
          std::min(max_statements_, memory_bytes_ / sizeof(LocalStatement) + kGroupStatements),
          huge_pages_) {}

void ChunkBuilder::Add(std::span<const Statement> statements, const Origin& origin) {
  if (statements.empty()) return;
  if (origin.status != status_) Spill();
  if (origin.document != document_) EndExtent();
  status_ = origin.status;
  document_ = origin.document;
  Gathered gathered;
  while (!statements.empty()) {
    if (size_ == max_statements_) Spill();
    const auto group =
        statements.first(std::min({statements.size(), kGroupStatements, max_statements_ - size_}));
    gathered.Gather(group, origin.graph);
    if (!HasRoomFor(group.size(), gathered.term_count, gathered.term_bytes)) Spill();
    Intern(gathered);
    extent_.has_scope = extent_.has_scope || AnyHasScope(group);
    statements = statements.subspan(group.size());
  }
  // The room for a very large statement is shared, and must be given back.
  if (!HasRoomFor(0, 0, 0)) {
    Spill();
    terms_.Clear();
  }
}

void ChunkBuilder::Intern(const Gathered& gathered) {
  uint32_t numbers[StringSet::kBatch + 1];
  numbers[0] = 0;
  terms_.Intern({gathered.terms, gathered.term_count}, numbers + 1);
  for (size_t i = 0; i < gathered.statements; ++i) {
    const uint16_t* const index = gathered.indexes[i];
    statements_[size_ + i] = {numbers[index[0]], numbers[index[1]], numbers[index[2]],
                              numbers[index[3]]};
  }
  size_ += gathered.statements;
}

bool ChunkBuilder::HasRoomFor(size_t statements, size_t terms, uint64_t term_bytes) const {
  const uint64_t bytes = terms_.BytesWith(terms, term_bytes) + note_bytes_ +
                         std::max(touched_, size_ + statements) * sizeof(LocalStatement) +
                         (huge_pages_ ? Pages::kHugePageBytes : 0);
  return bytes <= memory_bytes_ && terms_.size() + terms <= kMaxTerms;
}

bool ChunkBuilder::AnyHasScope(std::span<const Statement> statements) const {
  return std::ranges::any_of(statements, [&](const Statement& statement) {
    return HasScope(statement.subject, shared_blank_nodes_) ||
           HasScope(statement.object, shared_blank_nodes_) ||
           (!statement.graph.empty() && HasScope(statement.graph, shared_blank_nodes_));
  });
}

void ChunkBuilder::EndExtent() {
  extent_.size = size_ - extent_.start;
  if (extent_.size > 0) {
    KeepNote({.document = document_, .kind = NoteKind::kExtent, .record = ToRecord(extent_)});
  }
  extent_ = {.start = size_};
}

void ChunkBuilder::AddNote(const Note& note) {
  KeepNote(note);
  if (!HasRoomFor(0, 0, 0)) Spill();
}

void ChunkBuilder::KeepNote(const Note& note) {
  const std::string encoded = note.Encode();
  notes_.Add(encoded);
  // This exceeds the spiller's use, so that the notes also fit when they are read as strings.
  note_bytes_ += encoded.capacity() + 3 * sizeof(std::string);
}

void ChunkBuilder::Spill() {
  EndExtent();
  if (notes_.empty()) return;
  Chunk chunk{.status = status_};
  StringWriter terms(output_.new_file, {});
  const std::span<const uint32_t> ranks = terms_.SortInto(terms);
  chunk.terms = std::move(terms).Finish();

  ChunkWriter statements(output_.new_file);
  statements.Add({statements_.data(), size_}, ranks);
  chunk.statements = std::move(statements).Finish();

  chunk.first_input = UINT64_MAX;
  notes_.Spill([&](std::string_view note) {
    chunk.last_input = InputOf(Note::Decode(note).document);
    chunk.first_input = std::min(chunk.first_input, chunk.last_input);
  });
  std::vector<Table> note_runs = notes_.Finish();
  CHECK(note_runs.size() == 1);  // A chunk is full long before the spiller is.
  chunk.notes = std::move(note_runs[0]);

  terms_.Clear();
  statements_.Trim(touched_ = std::exchange(size_, 0));
  extent_ = {};
  note_bytes_ = 0;
  output_.take(std::move(chunk));
}

}  // namespace ingot
