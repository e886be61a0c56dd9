#include "format/syntax/jsonld/json_document.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace ingot::jsonld {
namespace {

// A shorter graph is simply a part of its tree.
constexpr uint64_t kMinStreamedBytes = 64 * kKiB;
// How far to look for keys after a graph. Not set by the memory, so that neither are the results.
constexpr uint64_t kLookAheadBytes = 2 * kMiB;

void Append(Json& object, Json*& last, std::string_view key, Json& value) {
  value.key = key;
  (last == nullptr ? object.first : last->next) = &value;
  last = &value;
}

}  // namespace

const Json* JsonDocument::NextValue() {
  PassOverStreams(0);
  parser_.Release();
  // RFC 7464 puts a record separator before each value.
  while (parser_.Take('\x1E')) {
  }
  if (parser_.Peek() == JsonParser::kEnd) return nullptr;
  const JsonParser::Mark start = parser_.mark();
  ++values_;
  try {
    if (parser_.Peek() != '{' && parser_.Peek() != '[') {
      parser_.Hold();
      parser_.ThrowExpected("'{' or '['");
    }
    return &ParseTree();
  } catch (BadInput& fault) {
    if (fault.fatal || !streams_.empty()) throw;
    SkipBadLine(start, std::move(fault));
    return &null_;
  }
}

void JsonDocument::SkipBadLine(const JsonParser::Mark& start, BadInput fault) {
  Problem place = Place();
  parser_.Return(start);
  parser_.Release();
  place.skipped = parser_.SkipLine();
  const int next = parser_.Peek();
  const bool value_follows = next == '{' && parser_.position().column == 1;
  fault.fatal =
      values_ > 1 ? !value_follows && next != JsonParser::kEnd && place.position.line != start.line
                  : !value_follows || place.position.line != start.line;
  out_.Report(std::move(fault), std::move(place));
}

const Json* JsonDocument::NextElement(const Json& array) {
  size_t level = streams_.size();
  while (streams_.at(level - 1).array != &array) --level;
  PassOverStreams(level);
  return Advance();
}

void JsonDocument::PassOverStreams(size_t keep) {
  while (streams_.size() > keep) Advance();
}

const Json* JsonDocument::Advance() {
  parser_.Release();
  if (parser_.Take(']')) {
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
    // Those bytes were parsed, and lie ahead in the buffer.
    parser_.Return(*stream.object_end);
  } else if (stream.in_object && parser_.Take(',')) {
    parser_.Peek();
    throw BadInput{
        "key after a long @graph",
        fmt::format("a key follows a \"@graph\" of over {} MB, which was read without it",
                    kLookAheadBytes / kMiB),
        "Put \"@graph\" last in its object, after \"@context\" and \"@id\"."};
  } else if (stream.in_object) {
    parser_.Expect('}', "'}'");
  }
}

const Json& JsonDocument::ParseTree() {
  // The deeper stores are done with, and the outer ones stay.
  for (size_t level = streams_.size() + 1; level <= streams_around_tree_; ++level) {
    stores_[level].Clear(0);
  }
  const uint64_t outer_bytes = streams_.empty() ? 0 : stores_[streams_.size() - 1].bytes();
  const uint64_t freed_bytes = store().own_bytes();
  store().Clear(outer_bytes);
  out_.memory().NoteFreed(freed_bytes);
  streams_around_tree_ = streams_.size();
  const int first = parser_.Peek();
  parser_.Hold();
  const bool is_top_array = first == '[' && streams_.empty();
  if (!is_top_array && (first != '{' || streams_.size() == kMaxStreams)) {
    return parser_.ParseValue(store());
  }
  Json& root = store().New();
  root.position = parser_.position();
  root.type = is_top_array ? Json::Type::kArray : Json::Type::kObject;
  parser_.Take(static_cast<char>(first));
  if (is_top_array) {
    root.streamed = true;
    streams_.push_back({&root});
    return root;
  }
  if (parser_.Take('}')) return root;
  Json* last = nullptr;
  do {
    const std::string_view key = parser_.ParseKey(store());
    if (key == "@graph" && parser_.Peek() == '[' && StreamGraph(root, last, key)) return root;
    Append(root, last, key, parser_.ParseValue(store()));
  } while (parser_.Take(','));
  parser_.Expect('}', "',' or '}'");
  return root;
}

bool JsonDocument::StreamGraph(Json& object, Json*& last, std::string_view key) {
  const JsonParser::Mark start = parser_.mark();
  const Position position = parser_.position();
  parser_.Take('[');
  const JsonParser::Mark first_element = parser_.mark();
  const bool found_end = FindEndOfGraph(object, start.offset);
  if (found_end && parser_.mark().offset - start.offset < kMinStreamedBytes) {
    parser_.Return(start);
    return false;
  }
  Json& array = store().New();
  array = {.type = Json::Type::kArray, .streamed = true, .position = position};
  Append(object, last, key, array);
  Stream stream{.array = &array, .in_object = true};
  if (found_end) {
    while (parser_.Take(',')) {
      const std::string_view later = parser_.ParseKey(store());
      Append(object, last, later, parser_.ParseValue(store()));
    }
    // If it is missing, parsing the graph finds the cause.
    if (parser_.Take('}')) stream.object_end = parser_.mark();
  }
  parser_.Return(first_element);
  streams_.push_back(stream);
  return true;
}

bool JsonDocument::FindEndOfGraph(const Json& object, uint64_t start) {
  size_t depth = 1;
  bool saw_term = false;
  if (parser_.Skim(depth, start + kLookAheadBytes, saw_term)) return true;
  // Some programs write "@graph" first. Where a context or the graph's name is plainly still to
  // come, streaming would only end in an error, so the text is held if the memory allows.
  const bool key_must_follow =
      streams_.empty() ? saw_term && object.Find("@context") == nullptr : object.first == nullptr;
  return key_must_follow && parser_.Skim(depth, UINT64_MAX, saw_term);
}

MemoryNeed JsonDocument::EstimateRest(uint64_t expansion_bytes) {
  const auto estimator = MakeJsonEstimator(expansion_bytes);
  // Stands for the text that opened the streams around the first byte it gets.
  for (size_t i = 0; i < (parser_.holds() ? streams_around_tree_ : streams_.size()); ++i) {
    estimator->Feed(streams_[i].in_object ? R"({"@context":{},"@graph":[)" : "[");
  }
  parser_.FeedRest(*estimator);
  return estimator->need();
}

Problem JsonDocument::PlaceOf(const Position& position) const {
  Problem place{.position = position};
  parser_.SetExcerpt(place);
  return place;
}

}  // namespace ingot::jsonld
