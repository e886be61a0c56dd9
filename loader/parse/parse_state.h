#pragma once

// The progress of the parse phase, which is saved in the journal at each checkpoint.

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "loader/parse/chunk.h"
#include "loader/parse/input.h"
#include "runtime/workspace.h"

namespace ingot::parse {

// The position up to which the statements of an input are in chunks.
struct InputCursor {
  uint64_t input = 0;
  uint64_t member = 0;     // The current document. Those before it are complete.
  std::string text_state;  // A saved TextState, if the document is read in fragments and was begun.
  uint64_t batches = 0;    // The batches already read, if a StatementReader reads the document.

  static auto Fields(auto& self) {
    return std::tie(self.input, self.member, self.text_state, self.batches);
  }
};

// A snapshot from a moment when everything that has been read is in spilled chunks.
struct ParseState {
  uint64_t next_input = 0;           // No input from this number on has been opened.
  std::vector<InputCursor> cursors;  // The unfinished inputs before `next_input`, in order.
  std::vector<Chunk> chunks;
  // The skipped documents and the stale inputs still have to be removed from the chunks. A stale
  // input is then read again from the start.
  std::vector<DocumentId> skipped;
  std::vector<uint64_t> stale;
  bool done = false;
  // The journal stores the chunks in pages, so that a checkpoint writes only the new chunks.
  uint64_t first_page = 0;
  uint64_t end_page = 0;
  uint64_t recorded_chunks = 0;

  // Reads the state from the journal, or returns the initial state if there is none.
  static ParseState Restore(const Workspace& workspace);
  // Journals everything but the chunks. Requires: the chunks have not changed since they were
  // last recorded.
  void Record(Workspace& workspace);
  // These methods also journal the chunks, and complete `task`, which wrote them. RecordNewChunks
  // requires that chunks have only been appended since they were last recorded.
  void RecordNewChunks(Workspace& workspace, Task& task);
  void RecordAllChunks(Workspace& workspace, Task& task);

  void SetCursor(InputCursor cursor) {
    const auto next = std::ranges::lower_bound(cursors, cursor.input, {}, &InputCursor::input);
    if (next == cursors.end() || next->input != cursor.input) {
      cursors.insert(next, std::move(cursor));
    } else {
      *next = std::move(cursor);
    }
  }

  // Schedules `input` to be removed from the chunks and read again.
  void MarkStale(uint64_t input) {
    if (input >= next_input) return;
    stale.push_back(input);
    SetCursor({input});
    done = false;
  }

  static auto Fields(auto& self) {
    return std::tie(self.next_input, self.cursors, self.chunks, self.skipped, self.stale, self.done,
                    self.first_page, self.end_page, self.recorded_chunks);
  }
};

}  // namespace ingot::parse
