#pragma once

// Divides a document of the Turtle family into fragments that threads can parse in parallel.

#include <cstdint>
#include <string>

#include "base/pages.h"
#include "format/stream/documents.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot::parse {

// A growable buffer for text, followed by the padding that the parser requires.
class TextBuffer {
 public:
  // Preserves the content.
  char* Reserve(size_t bytes) {
    if (bytes + kTextPadding > pages_.bytes()) pages_.Resize(bytes + bytes / 4 + kTextPadding);
    return pages_.data();
  }
  const char* data() const { return pages_.data(); }
  void Free() { pages_ = Pages(); }

 private:
  Pages pages_;
};

// The part of a document that one thread parses at a time, typically about 256 KB.
struct Fragment {
  uint64_t number = 0;  // Counts the fragments that one FragmentReader returns, from 0.
  TextFragment text;
  bool is_final = false;  // No fragment follows, although the document may continue.
  // In a plain file, the nominal byte range, before its ends are moved to statement boundaries.
  uint64_t from = 0;
  uint64_t to = 0;
};

// Ends each fragment where a statement probably starts. If it finds no such boundary, the fragment
// ends at an arbitrary byte.
class FragmentReader {
 public:
  // Starts at `offset`, which is a statement boundary. A plain file is not read beyond `end`.
  // Requires: `document` outlives this object.
  FragmentReader(const InputDocument& document, uint64_t offset, uint64_t end,
                 size_t fragment_bytes);

  // Returns whether the document continues after the final fragment.
  bool ends_early() const { return ends_early_; }

  // Returns whether the final fragment has been claimed.
  bool done() const { return done_; }
  uint64_t claimed() const { return claimed_; }

  // Discards some of a stream's text before the start offset. Returns true once it has reached that
  // offset. Only one thread at a time may call this.
  bool SkipToStart(TextBuffer& buffer);
  // Claims about `bytes` as the next fragment. A stream is read into `buffer` here, and a plain
  // file in Fill. Only one thread at a time may call this.
  Fragment Claim(size_t bytes, TextBuffer& buffer);
  // Reads a plain file's fragment into `buffer`. Does nothing for a stream. Thread-safe.
  void Fill(Fragment& fragment, TextBuffer& buffer) const;

 private:
  const InputDocument& document_;
  size_t search_bytes_;
  uint64_t start_;
  uint64_t end_offset_ = 0;
  uint64_t offset_;  // The first byte that is not yet claimed.
  uint64_t claimed_ = 0;
  std::string carry_over_;  // Text that was read from a stream beyond the last boundary.
  bool done_ = false;
  bool ends_early_ = false;
};

}  // namespace ingot::parse
