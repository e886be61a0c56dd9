#pragma once

#include <algorithm>
#include <vector>

#include "loader/parse/open_document.h"

namespace ingot {

// How far parsing has come, at a moment when all that was read is in spilled chunks.
struct ParseState {
  uint64_t next_input = 0;           // None from here on was begun.
  std::vector<InputCursor> cursors;  // Of the earlier inputs that are not done, in order.
  std::vector<Chunk> chunks;
  // Still to be withdrawn from the chunks: documents that are skipped, and inputs that will be read
  // again from their start.
  std::vector<DocumentId> skipped;
  std::vector<uint64_t> stale;
  bool done = false;
  // The journal has the chunks in pages, so that a recovery point writes only the new ones.
  uint64_t first_page = 0;
  uint64_t end_page = 0;
  uint64_t recorded_chunks = 0;

  static ParseState Recall(const Workspace& workspace);
  // Requires: the chunks are as they were recorded.
  void Record(Workspace& workspace);
  // These end `task`, which made the chunks. The first requires that chunks were only added.
  void RecordNewChunks(Workspace& workspace, Task& task);
  void RecordAllChunks(Workspace& workspace, Task& task);

  void SetCursor(InputCursor cursor) {
    const auto place = std::ranges::lower_bound(cursors, cursor.input, {}, &InputCursor::input);
    if (place == cursors.end() || place->input != cursor.input) {
      cursors.insert(place, std::move(cursor));
    } else {
      *place = std::move(cursor);
    }
  }

  // Has `input` read again.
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

}  // namespace ingot
