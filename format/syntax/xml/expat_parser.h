#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <string_view>
#include <vector>

#include "base/byte_stream.h"
#include "format/syntax/batch.h"
#include "format/syntax/document_memory.h"
#include "format/syntax/text_map.h"

struct XML_ParserStruct;

namespace ingot {

// What a document holds, in order. Any of these may throw, which ends the parsing.
class XmlEvents {
 public:
  virtual ~XmlEvents() = default;

  // `attributes` has names and values in turn, then a null.
  virtual void OnStart(const char* name, const char** attributes) = 0;
  virtual void OnEnd(const char* name) = 0;
  // A run of text may come in any number of pieces.
  virtual void OnText(std::string_view text) = 0;
  // A comment or a processing instruction, in its canonical spelling.
  virtual void OnMarkup(std::string_view open, std::string_view text, std::string_view close) = 0;
  // An entity in the content that is external, or is declared in an external DTD if at all.
  virtual void OnUnreadEntity(std::string_view name) = 0;
};

// Expat on UTF-8, within a limit on its memory. It never reads anything but `source`.
class ExpatParser {
 public:
  ExpatParser(ByteSource& source, XmlEvents& events, DocumentMemory& memory);
  ExpatParser(const ExpatParser&) = delete;
  ExpatParser& operator=(const ExpatParser&) = delete;
  ~ExpatParser();

  // Goes on until an event calls Pause, or to the end, and then returns false. Throws what the
  // events throw, TooLargeForMemory, and a fatal BadInput for ill-formed XML.
  bool Parse();
  // A few more events may come.
  void Pause();

  // After TooLargeForMemory: scans the rest of the source. See MakeMemoryEstimator.
  // `literal_depth` counts the open elements from the one that holds an XML literal on.
  MemoryNeed EstimateRest(uint64_t expansion_bytes, size_t literal_depth);

  // Where the current event starts, or the one that threw, or the fault.
  Problem Place() const;
  // The input of the current event. Within an entity, that is the reference to it.
  std::string_view Input() const;
  // During OnStart: an entity in the tag that was not read, and which Expat left out. Or empty.
  std::string_view UnreadEntityInTag() const { return dtd_is_partial_ ? FindUnread(Input()) : ""; }

 private:
  struct Callbacks;

  std::string_view FindUnread(std::string_view text) const;
  int Feed();
  [[noreturn]] void ThrowFailure();

  ByteSource& source_;
  XmlEvents& events_;
  DocumentMemory& memory_;
  uint64_t used_bytes_ = 0;
  uint64_t refused_bytes_ = 0;
  XML_ParserStruct* parser_;

  uint64_t fed_bytes_ = 0;
  uint64_t parsed_bytes_ = 0;
  bool fed_all_ = false;
  bool paused_ = false;
  std::exception_ptr thrown_;  // Kept here, since it must not pass through C.
  Problem thrown_at_;
  int thrown_at_index_ = 0;  // In Expat's buffer.

  bool dtd_is_partial_ = false;
  TextMap<std::string> entities_;  // The text of those that refer to others.
  uint64_t entity_bytes_ = 0;
  uint64_t longest_entity_ = 0;
};

}  // namespace ingot
