#pragma once

// The inputs of a load and the options for reading them.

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

// Settings that apply to individual inputs.
struct InputOverrides {
  Status status = Status::kExplicit;
  std::string base;  // Replaces --base unless it is empty.
  // If set, the statements come from this reader, and the input's path is only a name.
  std::function<std::unique_ptr<StatementReader>(const ReadOptions&)> make_reader;
};

struct Input {
  bool has_custom_reader() const { return overrides && overrides->make_reader; }

  InputFile file;
  std::shared_ptr<const InputOverrides> overrides;  // May be null.
};

// Identifies a document by the number of its input and its own number within that input. Document
// ids sort in input order.
using DocumentId = uint64_t;
inline DocumentId MakeDocumentId(uint64_t input, uint64_t member) { return input << 32 | member; }
inline uint64_t InputOf(DocumentId document) { return document >> 32; }

enum class OnError : uint8_t { kStop, kSkipStatement, kSkipFile };
inline constexpr std::string_view kOnErrorNames[] = {"stop", "skip-statement", "skip-file"};

// All options but the last two can change the content of the image.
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
  // If set, only metadata is spilled and no statements. An error that ends a document is then
  // recorded like any other, and the errors before it are retained.
  bool check_only = false;
};

}  // namespace ingot
