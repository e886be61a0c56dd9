// Estimates the memory for the largest tree of a JSON-LD document. It must agree with JsonDocument
// on which arrays are streamed.

#include <algorithm>
#include <string>
#include <vector>

#include "format/syntax/jsonld/expanded_object.h"
#include "format/syntax/jsonld/factories.h"
#include "format/syntax/jsonld/json_document.h"

namespace ingot::jsonld {
namespace {

// An upper bound on the memory for a processed key of a context, excluding its text.
constexpr uint64_t kBytesPerContextKey = 1000;
constexpr uint64_t kCopiesOfContext = 10;
// An upper bound on the context cache plus the text and values of a short "@graph".
constexpr uint64_t kBoundedJsonBytes = 8 * kMiB;

class JsonEstimator final : public MemoryEstimator {
 public:
  explicit JsonEstimator(uint64_t expansion_bytes) : expansion_bytes_(expansion_bytes) {}

  MemoryRequirement requirement() const override {
    // A JSON literal turns a whole value into one term, with its quotes escaped.
    const uint64_t literal = has_json_literal_ ? 2 * peak_.text : 0;
    const uint64_t statement = std::max({longest_string_, string_bytes_, literal});
    return {.reader_statement_bytes = statement + statement / 8 + 4 * expansion_bytes_,
            .state_bytes = kBoundedJsonBytes + 2 * peak_.text + max_buffered_graph_bytes_ +
                           peak_.values * sizeof(Json) + 3 * peak_.key_text +
                           max_keys_ * ExpandedObject::BytesForKey(expansion_bytes_) +
                           peak_.context_keys * (kBytesPerContextKey + expansion_bytes_) +
                           peak_.context_text * kCopiesOfContext};
  }

 private:
  // The amounts that are in memory at the same time.
  struct Counts {
    uint64_t text = 0;
    uint64_t values = 0;
    uint64_t key_text = 0;
    uint64_t context_keys = 0;
    uint64_t context_text = 0;
  };

  struct OpenContainer {
    Counts before;
    uint64_t start = 0;
    bool streams = false;
    bool is_buffered = false;  // Set for a "@graph" whose context or name may follow.
    bool is_tree_root = false;
    bool has_context = false;
    // All of an object's keys are in memory while any of its values is read.
    uint64_t keys = 0;
    uint64_t max_inner_keys = 0;
  };

  void Scan(std::string_view text) override {
    for (const char c : text) {
      ++offset_;
      ++current_.text;
      if (context_depth_ > 0) ++current_.context_text;
      in_string_ ? ScanString(c) : ScanByte(c);
    }
    UpdatePeak();
  }

  void ScanString(char c) {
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

  void ScanByte(char c) {
    if (c == '"') {
      in_string_ = true;
      string_.clear();
      string_bytes_ = 0;
    } else if (c == '{' || c == '[') {
      Push(c == '[');
    } else if (open_.empty()) {
      current_ = {};
    } else if (c == ':') {
      CountKey();
    } else if (c == ',' || c == '}' || c == ']') {
      if (context_depth_ == open_.size()) context_depth_ = 0;
      c == ',' ? NextElement() : Pop();
    }
  }

  void CountKey() {
    if (context_depth_ > 0) {
      ++current_.context_keys;
    } else {
      ++open_.back().keys;
      current_.key_text += string_bytes_;
    }
    if (string_ != "@context" || context_depth_ > 0) return;
    open_.back().has_context = true;
    context_depth_ = open_.size();
  }

  void Push(bool is_array) {
    if (open_.size() > 2 * kMaxNesting + 3) return;
    ++current_.values;
    OpenContainer next{.before = current_, .start = offset_};
    if (!is_array) {
      next.is_tree_root = open_.empty() || open_.back().streams;
    } else if (open_.empty()) {
      next.streams = true;
    } else if (const OpenContainer& object = open_.back();
               object.is_tree_root && string_ == "@graph") {
      next.streams = streams_ < JsonDocument::kMaxStreams;
      next.is_buffered = streams_ == 0 ? !object.has_context : object.keys == 1;
    }
    streams_ += next.streams ? 1 : 0;
    open_.push_back(next);
  }

  void NextElement() {
    ++current_.values;
    if (!open_.back().streams) return;
    UpdatePeak();
    current_ = open_.back().before;
  }

  void Pop() {
    const OpenContainer closed = open_.back();
    const uint64_t keys = closed.keys + closed.max_inner_keys;
    max_keys_ = std::max(max_keys_, keys);
    if (closed.streams || open_.size() == 1) {
      UpdatePeak();
      current_ = open_.size() == 1 ? Counts() : closed.before;
    }
    open_.pop_back();
    streams_ -= closed.streams ? 1 : 0;
    if (!open_.empty()) open_.back().max_inner_keys = std::max(open_.back().max_inner_keys, keys);
  }

  void UpdatePeak() {
    for (const auto count : {&Counts::text, &Counts::values, &Counts::key_text,
                             &Counts::context_keys, &Counts::context_text}) {
      peak_.*count = std::max(peak_.*count, current_.*count);
    }
    // Streamed arrays are never nested deeper than this.
    for (size_t i = 0; i < std::min(open_.size(), 2 * JsonDocument::kMaxStreams); ++i) {
      if (!open_[i].is_buffered) continue;
      max_buffered_graph_bytes_ = std::max(max_buffered_graph_bytes_, offset_ - open_[i].start);
    }
  }

  uint64_t expansion_bytes_;
  Counts current_;
  Counts peak_;
  uint64_t max_keys_ = 0;  // The maximum total for a chain of nested objects.
  uint64_t max_buffered_graph_bytes_ = 0;
  uint64_t longest_string_ = 0;
  bool has_json_literal_ = false;

  uint64_t offset_ = 0;
  std::vector<OpenContainer> open_;
  size_t streams_ = 0;
  size_t context_depth_ = 0;  // The depth of the object whose "@context" is open, or zero.
  bool in_string_ = false;
  bool escaped_ = false;
  std::string string_;  // The first bytes of the most recent string.
  uint64_t string_bytes_ = 0;
};

}  // namespace

std::unique_ptr<MemoryEstimator> MakeJsonEstimator(uint64_t expansion_bytes) {
  return std::make_unique<JsonEstimator>(expansion_bytes);
}

}  // namespace ingot::jsonld
