#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "format/image/index_order.h"
#include "format/stream/input_files.h"
#include "format/syntax/factories.h"

namespace ingot {

// What sets a few inputs apart from the others.
struct InputExtras {
  Status status = Status::kExplicit;
  std::string base;  // In place of --base.
  // If set, the statements come from this reader, and the input's path is only a name.
  std::function<std::unique_ptr<StatementReader>(const ReadOptions&)> make_reader;
};

struct Input {
  InputFile file;
  std::shared_ptr<const InputExtras> extras;  // May be null.
};

// A document's place in the order of all: its input's number, then its own within that input.
using DocumentId = uint64_t;
inline DocumentId MakeDocumentId(uint64_t input, uint64_t member) { return input << 32 | member; }
inline uint64_t InputOf(DocumentId document) { return document >> 32; }

enum class OnError : uint8_t { kStop, kSkipStatement, kSkipFile };
inline constexpr std::string_view kOnErrorNames[] = {"stop", "skip-statement", "skip-file"};

// How inputs are read. All but the last two are content options.
struct ParseOptions {
  std::optional<Syntax> syntax;
  std::string encoding;
  std::string base;   // An absolute IRI.
  std::string graph;  // An absolute IRI.
  bool graph_per_file = false;
  bool shared_blank_nodes = false;
  OnError on_error = OnError::kStop;
  bool lenient = false;
  bool verify = false;
  std::map<std::string, std::string> contexts;  // The text of each JSON-LD context, by its URL.

  uint64_t chunk_statements = 0;  // --chunk, or zero.
  // Keep no statements, only the notes. A problem that ends a document then keeps those before it.
  bool check_only = false;
};

}  // namespace ingot
