#pragma once

// A wrapper around Expat that adds a memory limit, exceptions and error positions.

#include <cstdint>
#include <exception>
#include <string>
#include <string_view>

#include "base/byte_stream.h"
#include "format/syntax/common/diagnostic.h"
#include "format/syntax/common/document_memory.h"
#include "format/syntax/common/string_map.h"

struct XML_ParserStruct;

namespace ingot::xml {

// Receives the parser's events in document order. Any handler may throw, which ends the parsing.
class XmlEvents {
 public:
  virtual ~XmlEvents() = default;

  // `attributes` has alternating names and values, and ends with a null.
  virtual void OnStart(const char* name, const char** attributes) = 0;
  virtual void OnEnd(const char* name) = 0;
  // Contiguous text may be delivered in any number of calls.
  virtual void OnText(std::string_view text) = 0;
  // Receives a comment or a processing instruction in canonical form.
  virtual void OnMarkup(std::string_view open, std::string_view text, std::string_view close) = 0;
  // Receives a reference to an entity that is external, or can only be declared in an external DTD.
  virtual void OnUnresolvedEntity(std::string_view name) = 0;
};

// Parses UTF-8 from `source`, and never reads external entities or DTDs.
class ExpatParser {
 public:
  ExpatParser(ByteSource& source, XmlEvents& events, DocumentMemory& memory);
  ExpatParser(const ExpatParser&) = delete;
  ExpatParser& operator=(const ExpatParser&) = delete;
  ~ExpatParser();

  // Parses until a handler calls Pause, and returns true, or to the end, and returns false. Throws
  // the handlers' exceptions, TooLargeForMemoryError, and a fatal InvalidInputError for bad XML.
  bool Parse();
  // Suspends the parsing. A few more events may be delivered first.
  void Pause();

  // Scans the rest of the source after a TooLargeForMemoryError. See MakeMemoryEstimator.
  // `literal_depth` counts the open elements in an XML literal, including its property element.
  MemoryRequirement EstimateRemaining(uint64_t expansion_bytes, size_t literal_depth);

  // Returns the location of the current event, of the event that threw, or of the syntax error.
  Diagnostic CurrentLocation() const;
  // Returns the source text of the current event. Inside an entity, that is the entity reference.
  std::string_view Input() const;
  // During OnStart, returns an unresolved entity that Expat silently omitted from the tag, if any.
  std::string_view UnresolvedEntityInTag() const {
    return dtd_is_partial_ ? FindUnresolvedEntity(Input()) : "";
  }

 private:
  struct Callbacks;

  std::string_view FindUnresolvedEntity(std::string_view text) const;
  int Feed();
  [[noreturn]] void ThrowFailure();

  ByteSource& source_;
  XmlEvents& events_;
  DocumentMemory& memory_;
  uint64_t used_bytes_ = 0;
  uint64_t rejected_bytes_ = 0;
  XML_ParserStruct* parser_;

  uint64_t fed_bytes_ = 0;
  uint64_t parsed_bytes_ = 0;
  bool fed_all_ = false;
  bool paused_ = false;
  std::exception_ptr thrown_;  // Stored because an exception must not unwind through C code.
  Diagnostic thrown_at_;
  int thrown_at_index_ = 0;  // An index into Expat's buffer.

  bool dtd_is_partial_ = false;
  StringMap<std::string> entities_;  // The value is empty unless it refers to other entities.
  uint64_t entity_bytes_ = 0;
  uint64_t longest_entity_ = 0;
};

}  // namespace ingot::xml
