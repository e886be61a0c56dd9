#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/syntax/binary/markers.h"
#include "format/syntax/memory_estimator.h"
#include "format/syntax/quote.h"
#include "format/syntax/readers.h"

namespace ingot {
namespace {

using brf::Record;
using brf::Value;

constexpr size_t kBufferBytes = 64 * kKiB;
constexpr size_t kDeclarationBytes = 128;  // What one costs beside its text.

// A value's bytes can be read though its meaning is bad. Then only statements that use it are lost.
struct Term {
  std::string text;  // Empty for Value::kNone.
  size_t depth = 0;  // Of triple terms.
  std::shared_ptr<const BadInput> fault;
};

enum class Role : uint8_t { kSubject, kPredicate, kObject, kGraph };

std::optional<BadInput> Misplaced(std::string_view term, Role role) {
  static constexpr std::string_view kRoles[] = {"subject", "predicate", "object", "graph"};
  if (term.empty() ? role == Role::kGraph
                   : role == Role::kObject || KindOf(term) == TermKind::kIri ||
                         (KindOf(term) == TermKind::kBlankNode && role != Role::kPredicate)) {
    return std::nullopt;
  }
  return BadInput{"misplaced term", fmt::format("{} can't be the {} of a statement",
                                                term.empty() ? "an empty value" : Shortened(term),
                                                kRoles[static_cast<size_t>(role)])};
}

[[noreturn]] void ThrowDamaged(std::string message) {
  throw BadInput{.kind = "bad BinaryRDF", .message = std::move(message), .fatal = true};
}

class BinaryReader final : public CollectingReader {
 public:
  BinaryReader(ByteSource& source, const ReadOptions& options)
      : CollectingReader(options), source_(source), buffer_(kBufferBytes, '\0') {}

 private:
  enum class Encoding : uint8_t { kUtf8, kUtf16, kLatin1 };

  bool Fill() override {
    while (!out_.full()) {
      record_offset_ = offset_ - rest_.size();
      if (version_ == 0 && AtEnd()) return false;
      try {
        version_ == 0 ? ReadHeader() : ReadRecord();
      } catch (BadInput& fault) {
        if (!refusal_) Report(std::move(fault), {});
      }
      if (refusal_) throw TooLargeForMemory(*refusal_);
    }
    return true;
  }

  // Reads on with `refusal_` set, which keeps nothing.
  MemoryNeed EstimateRest() override {
    if (!refusal_) refusal_.emplace();
    const uint64_t declared_before = declared_bytes_;
    try {
      for (uint64_t start = offset_, raised_to = 0; offset_ - start <= kEstimateLookAheadBytes;) {
        if (version_ == 0 && AtEnd()) break;
        version_ == 0 ? ReadHeader() : ReadRecord();
        const uint64_t bytes = std::min(EstimatedDeclarations(), kMaxHeldBytes) + longest_string_;
        if (bytes > raised_to + raised_to / 8) {
          raised_to = bytes;
          start = offset_;
        }
      }
    } catch (...) {  // NOLINT(bugprone-empty-catch): the next load reports it.
    }
    const uint64_t declared = EstimatedDeclarations();
    // Escapes and the encoding may double a string.
    return {.reader_statement_bytes = 2 * longest_string_ + 64 * kKiB,
            .held_bytes = declared - std::min(declared, declared_before)};
  }

  // Writers use their ids again, which replaces the values.
  uint64_t EstimatedDeclarations() const {
    const uint64_t each = kDeclarationBytes + kKiB / 4 + 2 * longest_string_;
    return std::min(declared_bytes_, (uint64_t{highest_id_} + 1) * each);
  }

  // Like Collector::RequireFits, but lets the record be read to its end.
  bool Fits(uint64_t bytes) { return bytes <= longest_string_ ? !refusal_ : FitsLongest(bytes); }

  bool FitsLongest(uint64_t bytes) {
    longest_string_ = bytes;
    if (refusal_ && bytes <= kMaxTermBytes) return false;
    try {
      out_.RequireFits(bytes);
    } catch (const TooLargeForMemory& refusal) {
      refusal_ = refusal;
    }
    return !refusal_;
  }

  Problem Place() const override { return {.position = {record_offset_, 0, 0}}; }

  void Report(BadInput fault, std::string skipped) {
    Problem place = Place();
    place.skipped = std::move(skipped);
    fault.message = fmt::format("at offset {}: {}", record_offset_, fault.message);
    out_.Report(std::move(fault), std::move(place));
  }

  // Files that were joined with `cat` have several.
  void ReadHeader() {
    for (const char expected : brf::kMagic) {
      if (AtEnd() || static_cast<char>(Byte()) != expected) {
        ThrowDamaged(record_offset_ == 0 ? "this is no BinaryRDF, which starts with \"BRDF\""
                                         : "bytes follow the end of the data");
      }
    }
    version_ = Int32();
    if (version_ != 1 && version_ != 2) {
      ThrowDamaged(fmt::format("BinaryRDF has versions 1 and 2, and this says {}", version_));
    }
    declared_.clear();
    if (!refusal_) declared_bytes_ = 0;
    encoding_ = version_ == 1 ? Encoding::kUtf16 : Encoding::kUtf8;
    if (version_ == 1) return;
    ReadString(first_);
    if (refusal_) return;
    if (EqualsIgnoringCase(first_, "iso-8859-1")) {
      encoding_ = Encoding::kLatin1;
    } else if (!EqualsIgnoringCase(first_, "utf-8") && !EqualsIgnoringCase(first_, "us-ascii")) {
      ThrowDamaged(fmt::format("the encoding {} is not UTF-8 or ISO-8859-1", Quoted(first_)));
    }
  }

  void ReadRecord() {
    switch (const uint8_t marker = Byte(); static_cast<Record>(marker)) {
      case Record::kStatement:
        return ReadStatement();
      case Record::kDeclaration:
        return ReadDeclaration();
      case Record::kNamespace:
        if (const bool valid = ReadString(first_); ReadString(second_) && valid && !refusal_) {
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
        ThrowDamaged(fmt::format("{} is no type of record", marker));
    }
  }

  void ReadDeclaration() {
    const uint32_t id = Number();
    const uint64_t start = offset_ - rest_.size();
    const Term& term = ReadValue(terms_[0]);
    highest_id_ = std::max(highest_id_, id);
    if (refusal_) {
      // With room for escapes and for the scope of a blank node.
      declared_bytes_ += kDeclarationBytes + 32 + 2 * (offset_ - rest_.size() - start);
      return;
    }
    const auto [entry, is_new] = declared_.try_emplace(id);
    const auto cost = [](const Term& value) {
      return value.text.capacity() + (value.fault ? kKiB : 0);
    };
    declared_bytes_ += is_new ? kDeclarationBytes : -cost(entry->second);
    entry->second = term;
    declared_bytes_ += cost(entry->second);
    out_.memory().Reserve(Held::kDeclaredValues, declared_bytes_);
  }

  void ReadStatement() {
    std::string_view texts[4];
    std::optional<BadInput> fault;
    for (size_t i = 0; i < 4; ++i) {
      const Term& term = ReadValue(terms_[i]);
      texts[i] = term.text;
      if (!fault) fault = term.fault ? *term.fault : Misplaced(term.text, static_cast<Role>(i));
    }
    if (refusal_) return;
    const Statement statement{texts[0], texts[1], texts[2], texts[3]};
    try {
      if (!fault) out_.Add(statement);
    } catch (BadInput& refusal) {
      fault = std::move(refusal);
    }
    if (fault) Report(std::move(*fault), AsLine(statement));
  }

  // Returns `room` or a declared value.
  const Term& ReadValue(Term& room) {
    const auto marker = static_cast<Value>(Byte());
    return marker == Value::kTriple ? ReadTriple(room) : ReadSimpleValue(marker, room);
  }

  const Term& ReadTriple(Term& triple) {
    triple = {.text = "<<( ", .depth = 1};
    std::vector<Role> open = {Role::kSubject};  // What each unfinished triple takes next.
    while (true) {
      const auto marker = static_cast<Value>(Byte());
      const Term nested{.text = "<<(", .depth = 1};
      const Term& part = marker == Value::kTriple ? nested : ReadSimpleValue(marker, part_);
      if (!triple.fault) triple.fault = part.fault;
      if (auto fault = Misplaced(part.text, open.back()); fault && !triple.fault) {
        triple.fault = std::make_shared<BadInput>(std::move(*fault));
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
      const uint32_t id = Number();
      if (refusal_) return term;
      const auto found = declared_.find(id);
      if (found == declared_.end()) ThrowDamaged(fmt::format("value {} was never declared", id));
      return found->second;
    }
    term.text.clear();
    term.depth = 0;
    term.fault.reset();
    if (marker == Value::kNone) return term;
    if (static_cast<uint8_t>(marker) > static_cast<uint8_t>(Value::kTypedLiteral)) {
      ThrowDamaged(fmt::format("{} is no type of value", static_cast<uint8_t>(marker)));
    }
    bool valid = ReadString(first_);
    second_.clear();
    if (marker >= Value::kLanguageLiteral) valid &= ReadString(second_);
    if (refusal_) return term;
    try {
      if (!valid)
        throw BadInput{"bad character", Quoted(first_ + second_) + " is not valid Unicode"};
      MakeTerm(marker, term.text);
    } catch (BadInput& fault) {
      term.text = Quoted(first_);
      term.fault = std::make_shared<BadInput>(std::move(fault));
    }
    return term;
  }

  void MakeTerm(Value marker, std::string& term) {
    if (marker == Value::kIri) return out_.MakeIri(term, first_, out_.options().base);
    if (marker == Value::kBlankNode) return out_.MakeBlankNode(term, first_);
    if (marker == Value::kTypedLiteral) {
      out_.MakeIri(datatype_, second_, out_.options().base);
      return Collector::MakeTypedLiteral(term, first_, datatype_);
    }
    out_.MakeLiteral(term, first_, second_);
  }

  // False if its bytes are not valid in the encoding.
  bool ReadString(std::string& text) {
    const uint64_t size = Number();
    text.clear();
    if (!Fits(size)) {
      Skip(encoding_ == Encoding::kUtf16 ? 2 * size : size);
      return true;
    }
    if (encoding_ == Encoding::kUtf16) return ReadUtf16(size, text);
    if (encoding_ == Encoding::kLatin1) {
      for (uint64_t i = 0; i < size; ++i) AppendUtf8(text, Byte());
      return true;
    }
    while (text.size() < size) {
      RequireMore();
      const std::string_view part = rest_.substr(0, size - text.size());
      text += part;
      rest_.remove_prefix(part.size());
    }
    return IsValidUtf8(text);
  }

  void Skip(uint64_t bytes) {
    while (bytes > 0) {
      RequireMore();
      const size_t size = std::min<uint64_t>(bytes, rest_.size());
      rest_.remove_prefix(size);
      bytes -= size;
    }
  }

  bool ReadUtf16(uint64_t units, std::string& text) {
    bool valid = true;
    char32_t high = 0;
    for (; units > 0; --units) {
      char32_t code = Byte() << 8;
      code |= Byte();
      const bool is_low = IsSurrogate(code) && code >= 0xDC00;
      valid &= is_low == (high != 0);
      if (is_low && high != 0) code = 0x10000 + ((high - 0xD800) << 10) + (code - 0xDC00);
      high = IsSurrogate(code) && !is_low ? code : 0;
      if (!IsSurrogate(code)) AppendUtf8(text, code);
    }
    return valid && high == 0;
  }

  uint32_t Number() {
    if (version_ == 1) return Int32();
    uint32_t number = 0;
    for (int shift = 0;; shift += 7) {
      const uint32_t byte = Byte();
      if (shift == 28 && byte > 7) ThrowDamaged("a number has more than 31 bits");
      number |= (byte & 0x7F) << shift;
      if (byte < 0x80) return number;
    }
  }

  uint32_t Int32() {
    uint32_t number = 0;
    for (int i = 0; i < 4; ++i) number = number << 8 | Byte();
    return number;
  }

  uint8_t Byte() {
    RequireMore();
    const char byte = rest_[0];
    rest_.remove_prefix(1);
    return byte;
  }

  void RequireMore() {
    if (AtEnd()) ThrowDamaged("the data has no end marker, so the file is cut short");
  }

  bool AtEnd() {
    if (!rest_.empty()) return false;
    rest_ = {buffer_.data(), source_.Read(buffer_)};
    offset_ += rest_.size();
    return rest_.empty();
  }

  ByteSource& source_;
  std::string buffer_;
  std::string_view rest_;
  uint64_t offset_ = 0;  // Of the end of `rest_`.
  uint64_t record_offset_ = 0;

  uint32_t version_ = 0;  // 0 where a header comes next.
  Encoding encoding_ = Encoding::kUtf8;
  std::unordered_map<uint32_t, Term> declared_;
  uint64_t declared_bytes_ = 0;

  // Once this is set, records are only measured.
  std::optional<TooLargeForMemory> refusal_;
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

}  // namespace ingot
