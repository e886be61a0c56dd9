#pragma once

// JSON is parsed here and not by a library, because a reader must stop and go on between any two
// values, look ahead and come back, keep numbers as they are written, and locate every value.

#include <cstdint>
#include <cstdlib>
#include <deque>
#include <memory>
#include <string>
#include <string_view>

#include "base/byte_stream.h"
#include "format/syntax/collector.h"
#include "format/syntax/jsonld/json.h"
#include "format/syntax/memory_estimator.h"

namespace ingot::jsonld {

// Owns the values and the text of trees.
class JsonStore {
 public:
  // It is counted as `kind`, together with `other_bytes` that are held as long as it is.
  explicit JsonStore(Held kind = Held::kJsonValues, uint64_t other_bytes = 0)
      : kind_(kind), other_bytes_(other_bytes) {}

  Json& New() { return values_.emplace_back(); }
  std::string_view Copy(std::string_view text) { return text.empty() ? "" : text_.Copy(text); }
  Held kind() const { return kind_; }
  size_t own_bytes() const { return values_.size() * sizeof(Json) + text_.bytes(); }
  size_t bytes() const { return other_bytes_ + own_bytes(); }

  void Clear(uint64_t other_bytes) {
    other_bytes_ = other_bytes;
    values_.clear();
    text_.Clear();
  }

 private:
  Held kind_;
  uint64_t other_bytes_;
  std::deque<Json> values_;
  Arena text_;
};

// Throws a BadInput of kind kBadJson where it meets bad syntax, and then stands there.
class JsonParser {
 public:
  static constexpr char kBadJson[] = "bad JSON";
  static constexpr int kEnd = -1;

  // Where the parser stands.
  struct Mark {
    uint64_t offset = 0;
    uint64_t line = 1;
    uint64_t column_origin = 0;  // The line's offset, plus its continuation bytes so far.
  };

  JsonParser(ByteSource& source, const Collector& limits) : source_(source), limits_(limits) {}

  // The next byte after any white space, which is not taken, or kEnd.
  int Peek();
  bool Take(char expected);
  void Expect(char expected, std::string_view what);
  [[noreturn]] void ThrowExpected(std::string_view what);

  Json& ParseValue(JsonStore& store);
  // With the colon.
  std::string_view ParseKey(JsonStore& store);

  // Passes over bytes without checking them, until `depth` more brackets have closed than opened.
  // False if that is not before the offset `limit`. Then it stands between two tokens, and `depth`
  // says how it may go on. Notes in `saw_term` a key that only a context could make an IRI.
  bool Skim(size_t& depth, uint64_t limit, bool& saw_term);
  // Goes to the start of the next line, and returns the start of what it passed.
  std::string SkipLine();

  const Mark& mark() const { return at_; }
  Position position() const { return {at_.offset, at_.line, at_.offset - at_.column_origin + 1}; }
  // Bytes from here on are kept, so that Return and SetExcerpt can reach them.
  void Hold() { held_from_ = at_.offset; }
  void Release() { held_from_ = kNothingHeld; }
  void Return(const Mark& mark) { at_ = mark; }
  void SetExcerpt(Problem& problem) const;

  bool holds() const { return held_from_ != kNothingHeld; }
  // Gives it the rest of the text, from the first byte that is held. No parsing may follow.
  void FeedRest(MemoryEstimator& estimator);

 private:
  static constexpr uint64_t kNothingHeld = -1;

  std::string_view Rest() const {
    return {buffer_.get() + (at_.offset - start_), size_ - (at_.offset - start_)};
  }
  int Current() { return !Rest().empty() || ReadMore() ? static_cast<uint8_t>(Rest()[0]) : kEnd; }
  bool ReadMore();
  bool Step(int byte);  // Takes the current byte, and says whether it ends a line.

  void ParseScalar(Json& json, JsonStore& store);
  std::string_view ParseString();
  void ParseEscape();
  char32_t ParseCodeUnit();
  std::string_view ParseWord();
  bool SkimString();

  ByteSource& source_;
  const Collector& limits_;
  // From realloc, which grows a large block without holding it twice.
  std::unique_ptr<char, decltype(&std::free)> buffer_{nullptr, std::free};
  size_t size_ = 0;
  size_t capacity_ = 0;
  uint64_t start_ = 0;  // The offset of `buffer_`.
  bool read_all_ = false;
  Mark at_;
  uint64_t held_from_ = kNothingHeld;
  std::string token_;
};

}  // namespace ingot::jsonld
