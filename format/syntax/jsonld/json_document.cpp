#include "format/syntax/jsonld/json_document.h"

#include <fmt/core.h>

#include <utility>

#include "format/syntax/jsonld/factories.h"

namespace ingot::jsonld {
namespace {

// A shorter graph is parsed as part of its tree.
constexpr uint64_t kMinStreamedBytes = 64 * kKiB;
// How far to look for keys after a graph. It is fixed, so that results do not depend on --memory.
constexpr uint64_t kLookAheadBytes = 2 * kMiB;

void Append(Json& object, Json*& last, std::string_view key, Json& value) {
  value.key = key;
  (last == nullptr ? object.first : last->next) = &value;
  last = &value;
}

}  // namespace

const Json* JsonDocument::NextValue() {
  SkipStreams(0);
  parser_.Unpin();
  // RFC 7464 puts a record separator before each value.
  while (parser_.TryConsume('\x1E')) {
  }
  if (parser_.Peek() == JsonParser::kEnd) return nullptr;
  const JsonParser::Bookmark start = parser_.bookmark();
  ++values_;
  try {
    if (parser_.Peek() != '{' && parser_.Peek() != '[') {
      parser_.Pin();
      parser_.ThrowExpected("'{' or '['");
    }
    return &ParseTree();
  } catch (InvalidInputError& error) {
    if (error.fatal || !streams_.empty()) throw;
    SkipBadLine(start, std::move(error));
    return &null_;
  }
}

void JsonDocument::SkipBadLine(const JsonParser::Bookmark& start, InvalidInputError error) {
  Diagnostic location = CurrentLocation();
  parser_.Seek(start);
  parser_.Unpin();
  location.skipped = parser_.SkipLine();
  const int next = parser_.Peek();
  const bool value_follows = next == '{' && parser_.position().column == 1;
  error.fatal = values_ > 1 ? !value_follows && next != JsonParser::kEnd &&
                                  location.position.line != start.line
                            : !value_follows || location.position.line != start.line;
  out_.Report(std::move(error), std::move(location));
}

const Json* JsonDocument::NextElement(const Json& array) {
  size_t level = streams_.size();
  while (streams_.at(level - 1).array != &array) --level;
  SkipStreams(level);
  return Advance();
}

void JsonDocument::SkipStreams(size_t keep) {
  while (streams_.size() > keep) Advance();
}

const Json* JsonDocument::Advance() {
  parser_.Unpin();
  if (parser_.TryConsume(']')) {
    CloseStream();
    return nullptr;
  }
  if (std::exchange(streams_.back().started, true)) parser_.Expect(',', "',' or ']'");
  return &ParseTree();
}

void JsonDocument::CloseStream() {
  const Stream stream = streams_.back();
  streams_.pop_back();
  if (stream.object_end) {
    // The lookahead has parsed those bytes, and they are still in the buffer.
    parser_.Seek(*stream.object_end);
  } else if (stream.in_object && parser_.TryConsume(',')) {
    parser_.Peek();
    throw InvalidInputError{"key after a long @graph",
                            fmt::format("a key is not allowed after a \"@graph\" larger than {} MB",
                                        kLookAheadBytes / kMiB),
                            "Put \"@graph\" last in its object, after \"@context\" and \"@id\"."};
  } else if (stream.in_object) {
    parser_.Expect('}', "'}'");
  }
}

const Json& JsonDocument::ParseTree() {
  // Clear the stores of deeper levels. Those of the enclosing levels are still in use.
  for (size_t level = streams_.size() + 1; level <= enclosing_streams_; ++level) {
    stores_[level].Clear(0);
  }
  const uint64_t outer_bytes = streams_.empty() ? 0 : stores_[streams_.size() - 1].bytes();
  const uint64_t freed_bytes = store().own_bytes();
  store().Clear(outer_bytes);
  out_.memory().RecordFreed(freed_bytes);
  enclosing_streams_ = streams_.size();
  const int first = parser_.Peek();
  parser_.Pin();
  const bool is_top_array = first == '[' && streams_.empty();
  if (!is_top_array && (first != '{' || streams_.size() == kMaxStreams)) {
    return parser_.ParseValue(store());
  }
  Json& root = store().New();
  root.position = parser_.position();
  root.type = is_top_array ? Json::Type::kArray : Json::Type::kObject;
  parser_.TryConsume(static_cast<char>(first));
  if (is_top_array) {
    root.streamed = true;
    streams_.push_back({&root});
    return root;
  }
  if (parser_.TryConsume('}')) return root;
  Json* last = nullptr;
  do {
    const std::string_view key = parser_.ParseKey(store());
    if (key == "@graph" && parser_.Peek() == '[' && StreamGraph(root, last, key)) return root;
    Append(root, last, key, parser_.ParseValue(store()));
  } while (parser_.TryConsume(','));
  parser_.Expect('}', "',' or '}'");
  return root;
}

bool JsonDocument::StreamGraph(Json& object, Json*& last, std::string_view key) {
  const JsonParser::Bookmark start = parser_.bookmark();
  const TextPosition position = parser_.position();
  parser_.TryConsume('[');
  const JsonParser::Bookmark first_element = parser_.bookmark();
  const bool found_end = FindEndOfGraph(object, start.offset);
  if (found_end && parser_.bookmark().offset - start.offset < kMinStreamedBytes) {
    parser_.Seek(start);
    return false;
  }
  Json& array = store().New();
  array = {.type = Json::Type::kArray, .streamed = true, .position = position};
  Append(object, last, key, array);
  Stream stream{.array = &array, .in_object = true};
  if (found_end) {
    while (parser_.TryConsume(',')) {
      const std::string_view later = parser_.ParseKey(store());
      Append(object, last, later, parser_.ParseValue(store()));
    }
    // If the brace is missing, the error is reported when the graph is parsed.
    if (parser_.TryConsume('}')) stream.object_end = parser_.bookmark();
  }
  parser_.Seek(first_element);
  streams_.push_back(stream);
  return true;
}

bool JsonDocument::FindEndOfGraph(const Json& object, uint64_t start) {
  size_t depth = 1;
  bool saw_term = false;
  if (parser_.SkipNested(depth, start + kLookAheadBytes, saw_term)) return true;
  // Some programs write "@graph" first. If a context or the graph's name evidently follows,
  // streaming would end in an error, so the text is buffered as far as memory allows.
  const bool key_must_follow =
      streams_.empty() ? saw_term && object.Find("@context") == nullptr : object.first == nullptr;
  return key_must_follow && parser_.SkipNested(depth, UINT64_MAX, saw_term);
}

MemoryRequirement JsonDocument::EstimateRemaining(uint64_t expansion_bytes) {
  const auto estimator = MakeJsonEstimator(expansion_bytes);
  // Feed the estimator a substitute for the text that opened the enclosing streams.
  for (size_t i = 0; i < (parser_.is_pinned() ? enclosing_streams_ : streams_.size()); ++i) {
    estimator->Feed(streams_[i].in_object ? R"({"@context":{},"@graph":[)" : "[");
  }
  parser_.FeedRemaining(*estimator);
  return estimator->requirement();
}

Diagnostic JsonDocument::LocationOf(const TextPosition& position) const {
  Diagnostic location{.position = position};
  parser_.SetExcerpt(location);
  return location;
}

}  // namespace ingot::jsonld
