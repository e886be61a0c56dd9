#include "loader/parse/withdraw.h"

#include <algorithm>

#include "base/table/string_table.h"

namespace ingot {
namespace {

// Calls `visit(text)` for each string of a table.
template <class Visit>
void ForEachString(FileSystem& files, const Table& table, Visit visit) {
  const TableReader reader(files, table);
  StringCursor cursor(reader);
  for (cursor.SeekOrdinal(0); !cursor.AtEnd(); cursor.Next()) visit(cursor.text());
}

// Calls `visit(statements)` for those within `extents`, which ascend.
template <class Visit>
void ForEachKept(FileSystem& files, const Chunk& chunk, std::span<const Extent> extents,
                 Visit visit) {
  ChunkReader reader(files, chunk);
  std::vector<LocalStatement> kept;
  for (uint64_t ordinal = 0; !extents.empty(); kept.clear()) {
    const std::span<const LocalStatement> block = reader.Next();
    CHECK(!block.empty());
    for (size_t i = 0; i < block.size() && !extents.empty(); ++i) {
      if (ordinal >= extents[0].start) kept.push_back(block[i]);
      if (++ordinal == extents[0].start + extents[0].size) extents = extents.subspan(1);
    }
    visit(kept);
  }
}

// Writes strings that are known to ascend.
class Rewriter {
 public:
  explicit Rewriter(const NewFile& new_file) : writer_(new_file, {}) {}

  void Add(std::string_view text) {
    writer_.Add(text, SharedPrefix(previous_, text));
    previous_ = text;
  }
  Table Finish() && { return std::move(writer_).Finish(); }

 private:
  StringWriter writer_;
  std::string previous_;
};

}  // namespace

std::optional<Chunk> Withdraw(FileSystem& files, const Chunk& chunk,
                              const std::function<bool(const Note&)>& unwanted,
                              const NewFile& new_file) {
  bool any_unwanted = false;
  std::vector<std::string> notes;
  std::vector<std::pair<Extent, DocumentId>> extents;
  ForEachString(files, chunk.notes, [&](std::string_view text) {
    const Note note = Note::Decode(text);
    if (unwanted(note)) {
      any_unwanted = true;
    } else if (note.kind == NoteKind::kExtent) {
      extents.emplace_back(FromRecord<Extent>(note.record), note.document);
    } else {
      notes.emplace_back(text);
    }
  });
  if (!any_unwanted) return std::nullopt;

  std::ranges::sort(extents, {}, [](const auto& extent) { return extent.first.start; });
  std::vector<Extent> kept;
  uint64_t start = 0;
  for (auto [extent, document] : extents) {
    kept.push_back(extent);
    extent.start = std::exchange(start, start + extent.size);
    notes.push_back(Note{.document = document, .record = ToRecord(extent)}.Encode());
  }
  std::sort(notes.begin(), notes.end());
  Chunk rest{.status = chunk.status,
             .first_input = chunk.first_input,
             .last_input = chunk.last_input,
             .counted_from = chunk.counted_from};
  Rewriter note_writer(new_file);
  for (const std::string& note : notes) note_writer.Add(note);
  rest.notes = std::move(note_writer).Finish();
  if (kept.empty()) return rest;

  std::vector<uint32_t> ranks(chunk.terms.items() + 1);
  ForEachKept(files, chunk, kept, [&](std::span<const LocalStatement> statements) {
    for (const LocalStatement& statement : statements) {
      for (const uint32_t rank : statement) ranks[rank] = 1;
    }
  });
  ranks[0] = 0;
  Rewriter terms(new_file);
  uint32_t old_rank = 0;
  uint32_t new_rank = 0;
  ForEachString(files, chunk.terms, [&](std::string_view term) {
    if (ranks[++old_rank] == 0) return;
    ranks[old_rank] = ++new_rank;
    terms.Add(term);
  });
  rest.terms = std::move(terms).Finish();

  ChunkWriter statements(new_file);
  ForEachKept(files, chunk, kept,
              [&](std::span<const LocalStatement> block) { statements.Add(block, ranks); });
  rest.statements = std::move(statements).Finish();
  return rest;
}

}  // namespace ingot
