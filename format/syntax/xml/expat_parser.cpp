#include "format/syntax/xml/expat_parser.h"

// Makes Expat's header declare its protection against entity expansion attacks.
#define XML_DTD
#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <utility>

#include "format/rdf/utf8.h"
#include "format/syntax/common/quote.h"
#include "format/syntax/xml/factories.h"

namespace ingot::xml {
namespace {

constexpr uint64_t kFeedBytes = 64 * kKiB;
// Beyond this much text, entity expansion may multiply the input by at most kMaxExpansionFactor.
constexpr uint64_t kExpansionThresholdBytes = kMiB;
constexpr int kMaxExpansionFactor = 100;

// Expat's allocator callbacks have no argument that could identify the parser.
thread_local ExpatParser* current_parser = nullptr;

struct alignas(std::max_align_t) BlockHeader {
  ExpatParser* owner;
  size_t size;
};

// Includes the BlockHeader and malloc's own header.
uint64_t BytesOfBlock(size_t size) { return size + 2 * sizeof(BlockHeader); }

InvalidInputError TranslateExpatError(XML_Error code, std::string_view rest) {
  InvalidInputError error = InvalidInputError::Fatal("ill-formed XML", XML_ErrorString(code));
  if (code == XML_ERROR_AMPLIFICATION_LIMIT_BREACH) {
    error.kind = "runaway entity";
    error.message = fmt::format("entity expansion exceeds the limit of {} times the input size",
                                kMaxExpansionFactor);
  } else if (code == XML_ERROR_ATTRIBUTE_EXTERNAL_ENTITY_REF) {
    error.message =
        "an attribute refers to an external entity, and Ingot does not read external entities";
  } else if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
             code == XML_ERROR_UNCLOSED_CDATA_SECTION || code == XML_ERROR_PARTIAL_CHAR) {
    error.message = "the file is truncated: the XML root element is not closed";
  } else if (code == XML_ERROR_INVALID_TOKEN && !rest.empty() && DecodeUtf8(rest).size == 0) {
    error.message = "invalid UTF-8";
    error.hint = "Specify the encoding in the XML declaration or with --encoding.";
  } else if (code == XML_ERROR_INVALID_TOKEN) {
    error.message = "ill-formed XML: this character is not allowed here";
    error.hint = "In text and in attributes, write & as &amp; and < as &lt;.";
  } else {
    error.message.insert(0, "ill-formed XML: ");
  }
  return error;
}

}  // namespace

struct ExpatParser::Callbacks {
  static void* Reallocate(void* block, size_t size) {
    BlockHeader* header = block == nullptr ? nullptr : static_cast<BlockHeader*>(block) - 1;
    ExpatParser& owner = *(header == nullptr ? current_parser : header->owner);
    const uint64_t total = owner.used_bytes_ -
                           (header == nullptr ? 0 : BytesOfBlock(header->size)) +
                           BytesOfBlock(size);
    if (!owner.memory_.TryReserve(MemoryUse::kXmlParser, total)) {
      owner.rejected_bytes_ = total;
      return nullptr;
    }
    auto* moved = static_cast<BlockHeader*>(std::realloc(header, sizeof(BlockHeader) + size));
    if (moved == nullptr) return nullptr;
    *moved = {&owner, size};
    owner.used_bytes_ = total;
    return moved + 1;
  }

  static void* Allocate(size_t size) { return Reallocate(nullptr, size); }

  static void Free(void* block) {
    if (block == nullptr) return;
    BlockHeader* header = static_cast<BlockHeader*>(block) - 1;
    header->owner->used_bytes_ -= BytesOfBlock(header->size);
    std::free(header);
  }

  template <typename Step>
  static void Guarded(void* data, Step step) {
    ExpatParser& self = *static_cast<ExpatParser*>(data);
    if (self.thrown_) return;
    try {
      step(self);
    } catch (...) {
      self.thrown_at_ = self.CurrentLocation();
      int size = 0;
      XML_GetInputContext(self.parser_, &self.thrown_at_index_, &size);
      self.thrown_ = std::current_exception();
      XML_StopParser(self.parser_, XML_FALSE);
    }
  }

  static void Start(void* data, const char* name, const char** attributes) {
    Guarded(data, [&](ExpatParser& self) { self.events_.OnStart(name, attributes); });
  }

  static void End(void* data, const char* name) {
    Guarded(data, [&](ExpatParser& self) { self.events_.OnEnd(name); });
  }

  static void Text(void* data, const char* text, int size) {
    Guarded(data, [&](ExpatParser& self) {
      self.events_.OnText({text, static_cast<size_t>(size)});
    });
  }

  static void Comment(void* data, const char* text) {
    Guarded(data, [&](ExpatParser& self) { self.events_.OnMarkup("<!--", text, "-->"); });
  }

  static void Instruction(void* data, const char* target, const char* text) {
    Guarded(data, [&](ExpatParser& self) {
      self.events_.OnMarkup(fmt::format("<?{}{}", target, *text == '\0' ? "" : " "), text, "?>");
    });
  }

  static void Skipped(void* data, const char* name, int is_parameter) {
    Guarded(data, [&](ExpatParser& self) {
      self.dtd_is_partial_ = true;
      if (is_parameter == 0) self.events_.OnUnresolvedEntity(name);
    });
  }

  // Without a `context`, the entity is part of the DTD. That matters only if a later reference
  // cannot be resolved.
  static int External(XML_Parser parser, const char* context, const char*, const char* system,
                      const char*) {
    Skipped(XML_GetUserData(parser), system == nullptr ? "" : system, context == nullptr);
    return XML_STATUS_OK;
  }

  static void Entity(void* data, const char* name, int is_parameter, const char* value, int size,
                     const char*, const char*, const char*, const char*) {
    Guarded(data, [&](ExpatParser& self) {
      if (is_parameter != 0) {
        // From here on, Expat assumes that any unknown entity is declared externally.
        self.dtd_is_partial_ = true;
        return;
      }
      const std::string_view text(value, value == nullptr ? 0 : size);
      constexpr uint64_t kBytesPerEntity = 128;
      self.entity_bytes_ += kBytesPerEntity + std::string_view(name).size() + text.size();
      self.memory_.Reserve(MemoryUse::kXmlEntities, self.entity_bytes_);
      self.longest_entity_ = std::max<uint64_t>(self.longest_entity_, text.size());
      self.entities_.emplace(name, text.find('&') == std::string_view::npos ? "" : text);
    });
  }

  static void EndOfDtd(void* data) {
    Guarded(data, [](ExpatParser& self) {
      if (!self.dtd_is_partial_) return;
      for (const auto& [name, text] : self.entities_) {
        if (const std::string_view unresolved = self.FindUnresolvedEntity(text);
            !unresolved.empty()) {
          throw InvalidInputError::Fatal(
              "external entity",
              fmt::format("the entity {} refers to {}, which is not declared in this file",
                          Quoted(name), Quoted(unresolved)));
        }
      }
    });
  }
};

ExpatParser::ExpatParser(ByteSource& source, XmlEvents& events, DocumentMemory& memory)
    : source_(source), events_(events), memory_(memory) {
  static constexpr XML_Memory_Handling_Suite kMemory = {Callbacks::Allocate, Callbacks::Reallocate,
                                                        Callbacks::Free};
  current_parser = this;
  // An encoding given here overrides the document's declaration.
  parser_ = XML_ParserCreate_MM("UTF-8", &kMemory, nullptr);
  if (parser_ == nullptr) throw std::bad_alloc();
  XML_SetUserData(parser_, this);
  XML_SetElementHandler(parser_, Callbacks::Start, Callbacks::End);
  XML_SetCharacterDataHandler(parser_, Callbacks::Text);
  XML_SetCommentHandler(parser_, Callbacks::Comment);
  XML_SetProcessingInstructionHandler(parser_, Callbacks::Instruction);
  XML_SetSkippedEntityHandler(parser_, Callbacks::Skipped);
  XML_SetExternalEntityRefHandler(parser_, Callbacks::External);
  XML_SetEntityDeclHandler(parser_, Callbacks::Entity);
  XML_SetEndDoctypeDeclHandler(parser_, Callbacks::EndOfDtd);
  XML_SetParamEntityParsing(parser_, XML_PARAM_ENTITY_PARSING_ALWAYS);
  XML_SetBillionLaughsAttackProtectionActivationThreshold(parser_, kExpansionThresholdBytes);
  XML_SetBillionLaughsAttackProtectionMaximumAmplification(parser_, kMaxExpansionFactor);
  for (const char* name : {"amp", "lt", "gt", "quot", "apos"}) entities_.emplace(name, "");
}

ExpatParser::~ExpatParser() { XML_ParserFree(parser_); }

bool ExpatParser::Parse() {
  while (true) {
    current_parser = this;
    const int status = std::exchange(paused_, false) ? XML_ResumeParser(parser_) : Feed();
    if (thrown_) std::rethrow_exception(thrown_);
    if (status == XML_STATUS_ERROR) ThrowFailure();
    if (status == XML_STATUS_SUSPENDED) return true;
    if (fed_all_) return false;
    parsed_bytes_ = std::max<int64_t>(XML_GetCurrentByteIndex(parser_), parsed_bytes_);
  }
}

int ExpatParser::Feed() {
  // Expat rescans an unfinished tag after each read, so the read size grows with the tag.
  const uint64_t unfinished = fed_bytes_ - parsed_bytes_;
  const size_t size = std::clamp(unfinished / 4, kFeedBytes, kMaxTermBytes);
  auto* buffer = static_cast<char*>(XML_GetBuffer(parser_, static_cast<int>(size)));
  if (buffer == nullptr) return XML_STATUS_ERROR;
  const size_t bytes_read = source_.Read({buffer, size});
  current_parser = this;  // While the source waited, this thread may have run another parser.
  fed_bytes_ += bytes_read;
  fed_all_ = bytes_read < size;
  if (fed_bytes_ == 0) return XML_STATUS_OK;  // An empty file is an empty document.
  return XML_ParseBuffer(parser_, static_cast<int>(bytes_read), fed_all_);
}

void ExpatParser::Pause() {
  if (!std::exchange(paused_, true)) XML_StopParser(parser_, XML_TRUE);
}

void ExpatParser::ThrowFailure() {
  if (rejected_bytes_ > 0) {
    TooLargeForMemoryError memory_error = memory_.MakeError(MemoryUse::kXmlParser, rejected_bytes_);
    // Expat does not say what the memory was for. It stores several copies of a long tag.
    if (16 * (fed_bytes_ - parsed_bytes_) > rejected_bytes_) {
      memory_error.cause = "the contents of one tag or comment";
    } else if (4 * entity_bytes_ > rejected_bytes_) {
      memory_error.cause = DescribeUse(MemoryUse::kXmlEntities);
    }
    throw memory_error;
  }
  const Diagnostic location = CurrentLocation();
  throw TranslateExpatError(XML_GetErrorCode(parser_),
                            std::string_view(location.excerpt).substr(location.caret));
}

MemoryRequirement ExpatParser::EstimateRemaining(uint64_t expansion_bytes, size_t literal_depth) {
  const auto estimator = MakeXmlEstimator(std::max(expansion_bytes, longest_entity_));
  for (size_t i = 0; i < literal_depth; ++i) estimator->Feed("<p parseType='Literal'>");
  int at = 0;
  int size = 0;
  if (const char* text = XML_GetInputContext(parser_, &at, &size); text != nullptr) {
    if (thrown_) at = thrown_at_index_;
    estimator->Feed(std::string_view(text, size).substr(std::min(at, size)));
  }
  if (!fed_all_) estimator->FeedFrom(source_);
  return estimator->requirement();
}

Diagnostic ExpatParser::CurrentLocation() const {
  if (thrown_) return thrown_at_;
  Diagnostic location;
  location.position = {
      static_cast<uint64_t>(std::max<int64_t>(XML_GetCurrentByteIndex(parser_), 0)),
      XML_GetCurrentLineNumber(parser_), XML_GetCurrentColumnNumber(parser_) + 1};
  int at = 0;
  int size = 0;
  if (const char* text = XML_GetInputContext(parser_, &at, &size); text != nullptr && at <= size) {
    SetExcerpt(location, {text, static_cast<size_t>(size)}, at);
  }
  return location;
}

std::string_view ExpatParser::Input() const {
  int at = 0;
  int size = 0;
  const char* text = XML_GetInputContext(parser_, &at, &size);
  if (text == nullptr) return {};
  return std::string_view(text, size).substr(at, XML_GetCurrentByteCount(parser_));
}

std::string_view ExpatParser::FindUnresolvedEntity(std::string_view text) const {
  for (size_t at; (at = text.find('&')) != std::string_view::npos;) {
    text.remove_prefix(at + 1);
    const std::string_view name = text.substr(0, text.find_first_of(";&"));
    if (!name.starts_with('#') && !entities_.contains(name)) return name;
  }
  return {};
}

}  // namespace ingot::xml
