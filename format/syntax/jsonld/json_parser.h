#pragma once

// An incremental JSON parser. No library is used, because the reader must suspend between any two
// values, look ahead and rewind, preserve the text of numbers, and know each value's position.

#include <cstdint>
#include <cstdlib>
#include <deque>
#include <memory>
#include <string>
#include <string_view>

#include "base/byte_stream.h"
#include "format/syntax/common/batch_builder.h"
#include "format/syntax/common/memory_estimator.h"
#include "format/syntax/jsonld/json.h"

namespace ingot::jsonld {

// Owns the nodes and strings of JSON trees.
class JsonStore {
 public:
  // The store is accounted as `kind`, together with `other_bytes` that have the same lifetime.
  explicit JsonStore(MemoryUse kind = MemoryUse::kJsonValues, uint64_t other_bytes = 0)
      : kind_(kind), other_bytes_(other_bytes) {}

  Json& New() { return values_.emplace_back(); }
  std::string_view Copy(std::string_view text) { return text.empty() ? "" : text_.Copy(text); }
  MemoryUse kind() const { return kind_; }
  size_t own_bytes() const { return values_.size() * sizeof(Json) + text_.bytes(); }
  size_t bytes() const { return other_bytes_ + own_bytes(); }

  void Clear(uint64_t other_bytes) {
    other_bytes_ = other_bytes;
    values_.clear();
    text_.Clear();
  }

 private:
  MemoryUse kind_;
  uint64_t other_bytes_;
  std::deque<Json> values_;
  Arena text_;
};

// On a syntax error, the parser stops at the error and throws InvalidInputError of kind kBadJson.
class JsonParser {
 public:
  static constexpr char kBadJson[] = "bad JSON";
  static constexpr int kEnd = -1;

  // A position to which the parser can return.
  struct Bookmark {
    uint64_t offset = 0;
    uint64_t line = 1;
    uint64_t column_origin = 0;  // The line's offset, plus its continuation bytes so far.
  };

  JsonParser(ByteSource& source, const BatchBuilder& builder)
      : source_(source), builder_(builder) {}

  // Skips white space, and returns the next byte without consuming it, or kEnd.
  int Peek();
  bool TryConsume(char expected);
  void Expect(char expected, std::string_view what);
  [[noreturn]] void ThrowExpected(std::string_view what);

  Json& ParseValue(JsonStore& store);
  // Parses a key and the colon after it.
  std::string_view ParseKey(JsonStore& store);

  // Skips text without validating it until `depth` open brackets have closed. Returns false if it
  // reaches the offset `limit` first. It then stops between two tokens, and can be called again
  // with the updated `depth`. Sets `saw_term` at a key that only a context could expand to an IRI.
  bool SkipNested(size_t& depth, uint64_t limit, bool& saw_term);
  // Skips to the next line, and returns the skipped text, truncated after kMaxSkippedBytes.
  std::string SkipLine();

  const Bookmark& bookmark() const { return at_; }
  TextPosition position() const {
    return {at_.offset, at_.line, at_.offset - at_.column_origin + 1};
  }
  // Keeps the input from here on in the buffer, so that Seek and SetExcerpt can reach it.
  void Pin() { pinned_from_ = at_.offset; }
  void Unpin() { pinned_from_ = kNotPinned; }
  void Seek(const Bookmark& bookmark) { at_ = bookmark; }
  void SetExcerpt(Diagnostic& diagnostic) const;

  bool is_pinned() const { return pinned_from_ != kNotPinned; }
  // Feeds the remaining text, including any pinned bytes, to `estimator`. This ends the parsing.
  void FeedRemaining(MemoryEstimator& estimator);

 private:
  static constexpr uint64_t kNotPinned = -1;

  std::string_view Buffered() const {
    return {buffer_.get() + (at_.offset - start_), size_ - (at_.offset - start_)};
  }
  int Current() {
    return !Buffered().empty() || ReadMore() ? static_cast<uint8_t>(Buffered()[0]) : kEnd;
  }
  bool ReadMore();
  bool ConsumeByte(int byte);  // Returns whether the byte ends a line.

  void ParseScalar(Json& json, JsonStore& store);
  std::string_view ParseString();
  void ParseEscape();
  char32_t ParseCodeUnit();
  std::string_view ParseWord();
  bool SkipString();

  ByteSource& source_;
  const BatchBuilder& builder_;
  // The buffer uses realloc, which can grow a large block without a second copy in memory.
  std::unique_ptr<char, decltype(&std::free)> buffer_{nullptr, std::free};
  size_t size_ = 0;
  size_t capacity_ = 0;
  uint64_t start_ = 0;  // The file offset of `buffer_`.
  bool read_all_ = false;
  Bookmark at_;
  uint64_t pinned_from_ = kNotPinned;
  std::string token_;
};

}  // namespace ingot::jsonld
