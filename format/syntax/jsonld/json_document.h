#pragma once

#include <optional>
#include <vector>

#include "format/syntax/jsonld/json_parser.h"

namespace ingot::jsonld {

// A file of JSON values as trees that are small, however large the file is: an array at the top,
// and a long array under "@graph" near the top, are `streamed`, one element at a time.
//
// Keys may come in any order, so those after a streamed "@graph" are found by looking ahead. If it
// is too long for that, a key after it is an error, since it could change what was read.
class JsonDocument {
 public:
  // The array at the top, a graph in it, and a graph in that.
  static constexpr size_t kMaxStreams = 3;

  JsonDocument(ByteSource& source, Collector& out) : parser_(source, out), out_(out) {}

  // The next value at the top, or null at the end. It lives until the next call. Of values that
  // have a line each, one with bad syntax is reported and comes back as JSON's null.
  const Json* NextValue();

  // The next element of a `streamed` array, or null at its end. It lives until the next call for
  // that array. Whatever was left unread of the one before is passed over.
  const Json* NextElement(const Json& array);

  Problem Place() const { return PlaceOf(parser_.position()); }
  Problem PlaceOf(const Position& position) const;

  // After TooLargeForMemory: scans the rest of the source. See MakeMemoryEstimator.
  MemoryNeed EstimateRest(uint64_t expansion_bytes);

 private:
  struct Stream {
    const Json* array;
    bool started = false;
    bool in_object = false;
    std::optional<JsonParser::Mark> object_end;  // If looking ahead found it.
  };

  const Json& ParseTree();
  // True if the graph is streamed, and the object needs no more parsing.
  bool StreamGraph(Json& object, Json*& last, std::string_view key);
  bool FindEndOfGraph(const Json& object, uint64_t start);
  void CloseStream();
  void PassOverStreams(size_t keep);
  const Json* Advance();
  void SkipBadLine(const JsonParser::Mark& start, BadInput fault);

  JsonStore& store() { return stores_[streams_.size()]; }

  JsonParser parser_;
  Collector& out_;
  std::vector<Stream> streams_;
  std::vector<JsonStore> stores_ = std::vector<JsonStore>(kMaxStreams + 1);
  size_t streams_around_tree_ = 0;  // Around the last one that was begun.
  uint64_t values_ = 0;
  Json null_;
};

}  // namespace ingot::jsonld
