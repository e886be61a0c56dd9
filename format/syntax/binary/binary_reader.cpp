#include "format/syntax/binary/binary_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/syntax/binary/markers.h"
#include "format/syntax/common/batch_builder.h"
#include "format/syntax/common/memory_estimator.h"
#include "format/syntax/common/quote.h"

namespace ingot::brf {
namespace {

constexpr size_t kBufferBytes = 64 * kKiB;
constexpr size_t kDeclarationBytes = 128;  // The memory for a declaration, excluding its text.

// A decoded value. If it is well-formed but not a valid term, `error` is set, and only the
// statements that use it are skipped.
struct Term {
  std::string text;  // Empty for Value::kNone.
  size_t depth = 0;  // The nesting depth of triple terms.
  std::shared_ptr<const InvalidInputError> error;
};

enum class Role : uint8_t { kSubject, kPredicate, kObject, kGraph };

std::optional<InvalidInputError> CheckRole(std::string_view term, Role role) {
  static constexpr std::string_view kRoles[] = {"subject", "predicate", "object", "graph"};
  if (term.empty() ? role == Role::kGraph
                   : role == Role::kObject || KindOf(term) == TermKind::kIri ||
                         (KindOf(term) == TermKind::kBlankNode && role != Role::kPredicate)) {
    return std::nullopt;
  }
  return InvalidInputError{"misplaced term",
                           fmt::format("{} cannot be the {} of a statement",
                                       term.empty() ? "an empty value" : Shortened(term),
                                       kRoles[static_cast<size_t>(role)])};
}

[[noreturn]] void ThrowMalformed(std::string message) {
  throw InvalidInputError::Fatal("bad BinaryRDF", std::move(message));
}

class BinaryReader final : public BatchingReader {
 public:
  BinaryReader(ByteSource& source, const ReadOptions& options)
      : BatchingReader(options), source_(source), buffer_(kBufferBytes, '\0') {}

 private:
  enum class Encoding : uint8_t { kUtf8, kUtf16, kLatin1 };

  bool Fill() override {
    while (!out_.full()) {
      record_offset_ = offset_ - unread_.size();
      if (version_ == 0 && AtEnd()) return false;
      try {
        version_ == 0 ? ReadHeader() : ReadRecord();
      } catch (InvalidInputError& error) {
        if (!memory_error_) Report(std::move(error), {});
      }
      if (memory_error_) throw TooLargeForMemoryError(*memory_error_);
    }
    return true;
  }

  // Reads the remaining records with `memory_error_` set, so that they are only measured.
  MemoryRequirement EstimateRemaining() override {
    if (!memory_error_) memory_error_.emplace(0, 0);
    const uint64_t declared_before = declared_bytes_;
    try {
      for (uint64_t start = offset_, last_increase = 0;
           offset_ - start <= kEstimateLookAheadBytes;) {
        if (version_ == 0 && AtEnd()) break;
        version_ == 0 ? ReadHeader() : ReadRecord();
        const uint64_t bytes =
            std::min(EstimatedDeclarations(), kMaxDocumentMemoryBytes) + longest_string_;
        if (bytes > last_increase + last_increase / 8) {
          last_increase = bytes;
          start = offset_;
        }
      }
    } catch (...) {  // NOLINT(bugprone-empty-catch): the next load reports it.
    }
    const uint64_t declared = EstimatedDeclarations();
    // Escaping and transcoding may double the size of a string.
    return {.reader_statement_bytes = 2 * longest_string_ + 64 * kKiB,
            .state_bytes = declared - std::min(declared, declared_before)};
  }

  // Writers reuse ids, and each reuse replaces a value, so the highest id also bounds the memory.
  uint64_t EstimatedDeclarations() const {
    const uint64_t per_value = kDeclarationBytes + kKiB / 4 + 2 * longest_string_;
    return std::min(declared_bytes_, (uint64_t{highest_id_} + 1) * per_value);
  }

  // Like BatchBuilder::RequireFits, but defers a memory error until the end of the record.
  bool Fits(uint64_t bytes) {
    return bytes <= longest_string_ ? !memory_error_ : FitsLongest(bytes);
  }

  bool FitsLongest(uint64_t bytes) {
    longest_string_ = bytes;
    if (memory_error_ && bytes <= kMaxTermBytes) return false;
    try {
      out_.RequireFits(bytes);
    } catch (const TooLargeForMemoryError& memory_error) {
      memory_error_ = memory_error;
    }
    return !memory_error_;
  }

  Diagnostic CurrentLocation() const override { return {.position = {record_offset_, 0, 0}}; }

  void Report(InvalidInputError error, std::string skipped) {
    Diagnostic location = CurrentLocation();
    location.skipped = std::move(skipped);
    error.message = fmt::format("at offset {}: {}", record_offset_, error.message);
    out_.Report(std::move(error), std::move(location));
  }

  // Concatenated files have several headers.
  void ReadHeader() {
    for (const char expected : kMagic) {
      if (AtEnd() || static_cast<char>(ReadByte()) != expected) {
        ThrowMalformed(record_offset_ == 0 ? "not a BinaryRDF file: it does not start with \"BRDF\""
                                           : "unexpected bytes after the end marker");
      }
    }
    version_ = ReadInt32();
    if (version_ != 1 && version_ != 2) {
      ThrowMalformed(fmt::format("unsupported BinaryRDF version {} (expected 1 or 2)", version_));
    }
    declared_.clear();
    if (!memory_error_) declared_bytes_ = 0;
    encoding_ = version_ == 1 ? Encoding::kUtf16 : Encoding::kUtf8;
    if (version_ == 1) return;
    ReadString(first_);
    if (memory_error_) return;
    if (EqualsIgnoringCase(first_, "iso-8859-1")) {
      encoding_ = Encoding::kLatin1;
    } else if (!EqualsIgnoringCase(first_, "utf-8") && !EqualsIgnoringCase(first_, "us-ascii")) {
      ThrowMalformed(
          fmt::format("unsupported encoding {} (expected UTF-8 or ISO-8859-1)", Quoted(first_)));
    }
  }

  void ReadRecord() {
    switch (const uint8_t marker = ReadByte(); static_cast<Record>(marker)) {
      case Record::kStatement:
        return ReadStatement();
      case Record::kDeclaration:
        return ReadDeclaration();
      case Record::kNamespace:
        if (const bool valid = ReadString(first_); ReadString(second_) && valid && !memory_error_) {
          out_.AddPrefix(first_, second_);
        }
        return;
      case Record::kComment:
        ReadString(first_);
        return;
      case Record::kEnd:
        version_ = 0;
        return;
      default:
        ThrowMalformed(fmt::format("unknown record type {}", marker));
    }
  }

  void ReadDeclaration() {
    const uint32_t id = ReadNumber();
    const uint64_t start = offset_ - unread_.size();
    const Term& term = ReadValue(terms_[0]);
    highest_id_ = std::max(highest_id_, id);
    if (memory_error_) {
      // This leaves room for escapes and for the scope prefix of a blank node.
      declared_bytes_ += kDeclarationBytes + 32 + 2 * (offset_ - unread_.size() - start);
      return;
    }
    const auto [entry, is_new] = declared_.try_emplace(id);
    const auto cost = [](const Term& value) {
      return value.text.capacity() + (value.error ? kKiB : 0);
    };
    declared_bytes_ += is_new ? kDeclarationBytes : -cost(entry->second);
    entry->second = term;
    declared_bytes_ += cost(entry->second);
    out_.memory().Reserve(MemoryUse::kDeclaredValues, declared_bytes_);
  }

  void ReadStatement() {
    std::string_view texts[4];
    std::optional<InvalidInputError> error;
    for (size_t i = 0; i < 4; ++i) {
      const Term& term = ReadValue(terms_[i]);
      texts[i] = term.text;
      if (!error) error = term.error ? *term.error : CheckRole(term.text, static_cast<Role>(i));
    }
    if (memory_error_) return;
    const Statement statement{texts[0], texts[1], texts[2], texts[3]};
    try {
      if (!error) out_.Add(statement);
    } catch (InvalidInputError& invalid) {
      error = std::move(invalid);
    }
    if (error) Report(std::move(*error), ToNQuadsLine(statement));
  }

  // Returns either `scratch` or a declared value.
  const Term& ReadValue(Term& scratch) {
    const auto marker = static_cast<Value>(ReadByte());
    return marker == Value::kTriple ? ReadTriple(scratch) : ReadSimpleValue(marker, scratch);
  }

  const Term& ReadTriple(Term& triple) {
    triple = {.text = "<<( ", .depth = 1};
    std::vector<Role> open = {Role::kSubject};  // The next role in each unfinished triple.
    while (true) {
      const auto marker = static_cast<Value>(ReadByte());
      const Term nested{.text = "<<(", .depth = 1};
      const Term& part = marker == Value::kTriple ? nested : ReadSimpleValue(marker, part_);
      if (!triple.error) triple.error = part.error;
      if (auto error = CheckRole(part.text, open.back()); error && !triple.error) {
        triple.error = std::make_shared<InvalidInputError>(std::move(*error));
      }
      triple.depth = std::max(triple.depth, open.size() + part.depth);
      if (triple.depth > kMaxNesting) ThrowNestedTooDeeply();
      if (Fits(triple.text.size() + part.text.size())) triple.text += part.text;
      if (marker == Value::kTriple) {
        open.push_back(Role::kSubject);
      } else {
        for (; !open.empty() && open.back() == Role::kObject; open.pop_back())
          triple.text += " )>>";
        if (open.empty()) return triple;
        open.back() = open.back() == Role::kSubject ? Role::kPredicate : Role::kObject;
      }
      triple.text += ' ';
    }
  }

  const Term& ReadSimpleValue(Value marker, Term& term) {
    if (marker == Value::kReference) {
      const uint32_t id = ReadNumber();
      if (memory_error_) return term;
      const auto found = declared_.find(id);
      if (found == declared_.end()) ThrowMalformed(fmt::format("value {} was never declared", id));
      return found->second;
    }
    term.text.clear();
    term.depth = 0;
    term.error.reset();
    if (marker == Value::kNone) return term;
    if (static_cast<uint8_t>(marker) > static_cast<uint8_t>(Value::kTypedLiteral)) {
      ThrowMalformed(fmt::format("unknown value type {}", static_cast<uint8_t>(marker)));
    }
    bool valid = ReadString(first_);
    second_.clear();
    if (marker >= Value::kLanguageLiteral) valid &= ReadString(second_);
    if (memory_error_) return term;
    try {
      if (!valid)
        throw InvalidInputError{"bad character",
                                Quoted(first_ + second_) + " is not valid Unicode"};
      MakeTerm(marker, term.text);
    } catch (InvalidInputError& error) {
      term.text = Quoted(first_);
      term.error = std::make_shared<InvalidInputError>(std::move(error));
    }
    return term;
  }

  void MakeTerm(Value marker, std::string& term) {
    if (marker == Value::kIri) return out_.MakeIri(term, first_, out_.options().base);
    if (marker == Value::kBlankNode) return out_.MakeBlankNode(term, first_);
    if (marker == Value::kTypedLiteral) {
      out_.MakeIri(datatype_, second_, out_.options().base);
      return BatchBuilder::MakeTypedLiteral(term, first_, datatype_);
    }
    out_.MakeLiteral(term, first_, second_);
  }

  // Returns false if the string is not valid in the file's encoding.
  bool ReadString(std::string& text) {
    const uint64_t size = ReadNumber();
    text.clear();
    if (!Fits(size)) {
      Skip(encoding_ == Encoding::kUtf16 ? 2 * size : size);
      return true;
    }
    if (encoding_ == Encoding::kUtf16) return ReadUtf16(size, text);
    if (encoding_ == Encoding::kLatin1) {
      for (uint64_t i = 0; i < size; ++i) AppendUtf8(text, ReadByte());
      return true;
    }
    while (text.size() < size) {
      RequireMore();
      const std::string_view part = unread_.substr(0, size - text.size());
      text += part;
      unread_.remove_prefix(part.size());
    }
    return IsValidUtf8(text);
  }

  void Skip(uint64_t bytes) {
    while (bytes > 0) {
      RequireMore();
      const size_t size = std::min<uint64_t>(bytes, unread_.size());
      unread_.remove_prefix(size);
      bytes -= size;
    }
  }

  bool ReadUtf16(uint64_t units, std::string& text) {
    bool valid = true;
    char32_t high = 0;
    for (; units > 0; --units) {
      char32_t code = ReadByte() << 8;
      code |= ReadByte();
      const bool is_low = IsSurrogate(code) && code >= 0xDC00;
      valid &= is_low == (high != 0);
      if (is_low && high != 0) code = 0x10000 + ((high - 0xD800) << 10) + (code - 0xDC00);
      high = IsSurrogate(code) && !is_low ? code : 0;
      if (!IsSurrogate(code)) AppendUtf8(text, code);
    }
    return valid && high == 0;
  }

  uint32_t ReadNumber() {
    if (version_ == 1) return ReadInt32();
    uint32_t number = 0;
    for (int shift = 0;; shift += 7) {
      const uint32_t byte = ReadByte();
      if (shift == 28 && byte > 7) ThrowMalformed("a number has more than 31 bits");
      number |= (byte & 0x7F) << shift;
      if (byte < 0x80) return number;
    }
  }

  uint32_t ReadInt32() {
    uint32_t number = 0;
    for (int i = 0; i < 4; ++i) number = number << 8 | ReadByte();
    return number;
  }

  uint8_t ReadByte() {
    RequireMore();
    const char byte = unread_[0];
    unread_.remove_prefix(1);
    return byte;
  }

  void RequireMore() {
    if (AtEnd()) ThrowMalformed("the file is truncated: the end marker is missing");
  }

  bool AtEnd() {
    if (!unread_.empty()) return false;
    unread_ = {buffer_.data(), source_.Read(buffer_)};
    offset_ += unread_.size();
    return unread_.empty();
  }

  ByteSource& source_;
  std::string buffer_;
  std::string_view unread_;
  uint64_t offset_ = 0;  // The file offset of the end of `unread_`.
  uint64_t record_offset_ = 0;

  uint32_t version_ = 0;  // Zero if a header comes next.
  Encoding encoding_ = Encoding::kUtf8;
  std::unordered_map<uint32_t, Term> declared_;
  uint64_t declared_bytes_ = 0;

  // Once this is set, records are only measured.
  std::optional<TooLargeForMemoryError> memory_error_;
  uint64_t longest_string_ = 0;
  uint32_t highest_id_ = 0;

  Term terms_[4];
  Term part_;
  std::string first_;
  std::string second_;
  std::string datatype_;
};

}  // namespace

std::unique_ptr<StatementReader> MakeBinaryReader(ByteSource& source, const ReadOptions& options) {
  return std::make_unique<BinaryReader>(source, options);
}

}  // namespace ingot::brf
