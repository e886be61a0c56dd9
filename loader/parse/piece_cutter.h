#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "base/pages.h"
#include "format/stream/documents.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot {

// Room for text, with the padding that a parser needs after it.
class TextBuffer {
 public:
  // Keeps the content.
  char* Reserve(size_t bytes) {
    if (bytes + kTextPadding > pages_.bytes()) pages_.Resize(bytes + bytes / 4 + kTextPadding);
    return pages_.data();
  }
  const char* data() const { return pages_.data(); }
  void Free() { pages_ = Pages(); }

 private:
  Pages pages_;
};

// A worker's share of a document.
struct Piece {
  uint64_t number = 0;  // Among the pieces of its document.
  TextFragment text;
  bool ends_at_border = false;  // Otherwise no border was found, and it ends anywhere.
  bool closes = false;          // No piece follows, though the document may go on.
  // The stretch of a plain file that it stands for.
  uint64_t from = 0;
  uint64_t to = 0;
};

// Cuts the text of a document where statements probably start.
class PieceCutter {
 public:
  // Starts at `offset`, where a statement does. A plain file is read no further than `end`.
  // Requires: `document` outlives this.
  PieceCutter(const Document& document, uint64_t offset, uint64_t end, size_t piece_bytes);

  // Whether the document goes on after the last piece.
  bool stops_short() const { return stops_short_; }

  // Whether the last piece was claimed.
  bool done() const { return done_; }
  uint64_t claimed() const { return claimed_; }

  // Reads on towards the offset to start at. True once it is there. One thread at a time.
  bool CatchUp(TextBuffer& buffer);
  // Takes about `bytes` more. A stream is read into `buffer` now. One thread at a time.
  Piece Claim(size_t bytes, TextBuffer& buffer);
  // Completes `piece`: a plain file is read into `buffer` now. Thread-safe.
  void Fill(Piece& piece, TextBuffer& buffer) const;

 private:
  const Document& document_;
  size_t window_bytes_;
  uint64_t start_;
  uint64_t plain_bytes_ = 0;
  uint64_t offset_;  // Of the first byte not yet claimed.
  uint64_t claimed_ = 0;
  std::string carried_;  // Read from a stream, but beyond the last border.
  bool done_ = false;
  bool stops_short_ = false;
};

}  // namespace ingot
