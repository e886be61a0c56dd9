// Estimates the memory for the largest tree of a JSON-LD text. It follows JsonDocument in which
// arrays are streamed.

#include <algorithm>
#include <string>
#include <vector>

#include "format/syntax/jsonld/json_document.h"
#include "format/syntax/jsonld/object_keys.h"
#include "format/syntax/memory_estimator.h"

namespace ingot::jsonld {
namespace {

// An upper bound on what a key of a context takes once it is processed, beside its text.
constexpr uint64_t kBytesPerContextKey = 1000;
constexpr uint64_t kCopiesOfContext = 10;
// The remembered contexts, and the text and values of a short "@graph".
constexpr uint64_t kBoundedJsonBytes = 8 * kMiB;

class JsonEstimator final : public MemoryEstimator {
 public:
  explicit JsonEstimator(uint64_t expansion_bytes) : expansion_bytes_(expansion_bytes) {}

  MemoryNeed need() const override {
    // A JSON literal is a whole value as one term, with its quotes escaped.
    const uint64_t literal = has_json_literal_ ? 2 * most_.text : 0;
    const uint64_t statement = std::max({longest_string_, string_bytes_, literal});
    return {.reader_statement_bytes = statement + statement / 8 + 4 * expansion_bytes_,
            .held_bytes = kBoundedJsonBytes + 2 * most_.text + most_held_graph_bytes_ +
                          most_.values * sizeof(Json) + 3 * most_.key_text +
                          most_keys_ * ObjectKeys::BytesForKey(expansion_bytes_) +
                          most_.context_keys * (kBytesPerContextKey + expansion_bytes_) +
                          most_.context_text * kCopiesOfContext};
  }

 private:
  // What is held at one time.
  struct Counts {
    uint64_t text = 0;
    uint64_t values = 0;
    uint64_t key_text = 0;
    uint64_t context_keys = 0;
    uint64_t context_text = 0;
  };

  struct Open {
    Counts before;
    uint64_t start = 0;
    bool streams = false;
    bool text_is_held = false;  // It is a "@graph" whose context or name may follow.
    bool is_tree_root = false;
    bool has_context = false;
    // An object's keys count while any value in it is read, also an earlier one.
    uint64_t keys = 0;
    uint64_t most_inner_keys = 0;
  };

  void Scan(std::string_view text) override {
    for (const char c : text) {
      ++offset_;
      ++now_.text;
      if (context_depth_ > 0) ++now_.context_text;
      in_string_ ? TakeString(c) : Take(c);
    }
    NoteMost();
  }

  void TakeString(char c) {
    ++string_bytes_;
    in_string_ = (c != '"' || escaped_) && c != '\n';
    escaped_ = c == '\\' && !escaped_;
    if (in_string_) {
      if (string_.size() < 16) string_ += c;
      return;
    }
    longest_string_ = std::max(longest_string_, string_bytes_);
    if (context_depth_ > 0) expansion_bytes_ = std::max(expansion_bytes_, string_bytes_);
    has_json_literal_ |= string_ == "@json";
  }

  void Take(char c) {
    if (c == '"') {
      in_string_ = true;
      string_.clear();
      string_bytes_ = 0;
    } else if (c == '{' || c == '[') {
      Push(c == '[');
    } else if (open_.empty()) {
      now_ = {};
    } else if (c == ':') {
      TakeKey();
    } else if (c == ',' || c == '}' || c == ']') {
      if (context_depth_ == open_.size()) context_depth_ = 0;
      c == ',' ? NextElement() : Pop();
    }
  }

  void TakeKey() {
    if (context_depth_ > 0) {
      ++now_.context_keys;
    } else {
      ++open_.back().keys;
      now_.key_text += string_bytes_;
    }
    if (string_ != "@context" || context_depth_ > 0) return;
    open_.back().has_context = true;
    context_depth_ = open_.size();
  }

  void Push(bool is_array) {
    if (open_.size() > 2 * kMaxNesting + 3) return;
    ++now_.values;
    Open next{.before = now_, .start = offset_};
    if (!is_array) {
      next.is_tree_root = open_.empty() || open_.back().streams;
    } else if (open_.empty()) {
      next.streams = true;
    } else if (const Open& object = open_.back(); object.is_tree_root && string_ == "@graph") {
      next.streams = streams_ < JsonDocument::kMaxStreams;
      next.text_is_held = streams_ == 0 ? !object.has_context : object.keys == 1;
    }
    streams_ += next.streams ? 1 : 0;
    open_.push_back(next);
  }

  void NextElement() {
    ++now_.values;
    if (!open_.back().streams) return;
    NoteMost();
    now_ = open_.back().before;
  }

  void Pop() {
    const Open closed = open_.back();
    const uint64_t keys = closed.keys + closed.most_inner_keys;
    most_keys_ = std::max(most_keys_, keys);
    if (closed.streams || open_.size() == 1) {
      NoteMost();
      now_ = open_.size() == 1 ? Counts() : closed.before;
    }
    open_.pop_back();
    streams_ -= closed.streams ? 1 : 0;
    if (!open_.empty()) open_.back().most_inner_keys = std::max(open_.back().most_inner_keys, keys);
  }

  void NoteMost() {
    for (const auto count : {&Counts::text, &Counts::values, &Counts::key_text,
                             &Counts::context_keys, &Counts::context_text}) {
      most_.*count = std::max(most_.*count, now_.*count);
    }
    // Streamed arrays are never deeper than this.
    for (size_t i = 0; i < std::min(open_.size(), 2 * JsonDocument::kMaxStreams); ++i) {
      if (!open_[i].text_is_held) continue;
      most_held_graph_bytes_ = std::max(most_held_graph_bytes_, offset_ - open_[i].start);
    }
  }

  uint64_t expansion_bytes_;
  Counts now_;
  Counts most_;
  uint64_t most_keys_ = 0;  // Of objects inside one another.
  uint64_t most_held_graph_bytes_ = 0;
  uint64_t longest_string_ = 0;
  bool has_json_literal_ = false;

  uint64_t offset_ = 0;
  std::vector<Open> open_;
  size_t streams_ = 0;
  size_t context_depth_ = 0;  // Of the object whose "@context" is being read, or zero.
  bool in_string_ = false;
  bool escaped_ = false;
  std::string string_;  // The first bytes of the current or the last string.
  uint64_t string_bytes_ = 0;
};

}  // namespace
}  // namespace ingot::jsonld

namespace ingot {

std::unique_ptr<MemoryEstimator> MakeJsonEstimator(uint64_t expansion_bytes) {
  return std::make_unique<jsonld::JsonEstimator>(expansion_bytes);
}

}  // namespace ingot
