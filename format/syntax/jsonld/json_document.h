#pragma once

// Reads a JSON file of any size as a sequence of small trees.

#include <optional>
#include <vector>

#include "format/syntax/jsonld/json_parser.h"

namespace ingot::jsonld {

// A top-level array, and a long "@graph" array near the top level, are streamed: their elements are
// parsed one at a time.
//
// Keys may come in any order, so the keys after a streamed "@graph" are found by lookahead. If the
// graph is too long for that, a later key is an error, because it could change the meaning of
// statements that were already returned.
class JsonDocument {
 public:
  // The deepest case is a graph within a graph within the top-level array.
  static constexpr size_t kMaxStreams = 3;

  JsonDocument(ByteSource& source, BatchBuilder& out) : parser_(source, out), out_(out) {}

  // Returns the next top-level value, which is valid until the next call, or null at the end. In
  // newline-delimited JSON, a malformed line is reported and returned as a JSON null.
  const Json* NextValue();

  // Returns the next element of a streamed array, or null at its end. It is valid until the next
  // call for that array. Any unread part of the previous element is skipped.
  const Json* NextElement(const Json& array);

  Diagnostic CurrentLocation() const { return LocationOf(parser_.position()); }
  Diagnostic LocationOf(const TextPosition& position) const;

  // Scans the rest of the source after a TooLargeForMemoryError. See MakeMemoryEstimator.
  MemoryRequirement EstimateRemaining(uint64_t expansion_bytes);

 private:
  struct Stream {
    const Json* array;
    bool started = false;
    bool in_object = false;
    std::optional<JsonParser::Bookmark> object_end;  // Set if the lookahead reached it.
  };

  const Json& ParseTree();
  // Returns true if the graph will be streamed, in which case `object` needs no more parsing.
  bool StreamGraph(Json& object, Json*& last, std::string_view key);
  bool FindEndOfGraph(const Json& object, uint64_t start);
  void CloseStream();
  void SkipStreams(size_t keep);
  const Json* Advance();
  void SkipBadLine(const JsonParser::Bookmark& start, InvalidInputError error);

  JsonStore& store() { return stores_[streams_.size()]; }

  JsonParser parser_;
  BatchBuilder& out_;
  std::vector<Stream> streams_;
  std::vector<JsonStore> stores_ = std::vector<JsonStore>(kMaxStreams + 1);
  size_t enclosing_streams_ = 0;  // The number of streams that enclose the most recent tree.
  uint64_t values_ = 0;
  Json null_;
};

}  // namespace ingot::jsonld
