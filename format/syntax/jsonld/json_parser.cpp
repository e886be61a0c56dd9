#include "format/syntax/jsonld/json_parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <new>
#include <vector>

#include "format/rdf/characters.h"
#include "format/rdf/utf8.h"

namespace ingot::jsonld {
namespace {

constexpr size_t kReadBytes = 64 * kKiB;
// One level of JSON-LD nesting takes an object and an array.
constexpr size_t kMaxDepth = 2 * kMaxNesting + 3;

[[noreturn]] void ThrowBadJson(std::string message) {
  throw InvalidInputError{JsonParser::kBadJson, std::move(message)};
}

bool IsNumber(std::string_view text) {
  const auto consume = [&](std::string_view any) {
    const bool found = !text.empty() && any.find(text[0]) != std::string_view::npos;
    text.remove_prefix(found);
    return found;
  };
  const auto consume_digits = [&] {
    const size_t size = std::min(text.find_first_not_of("0123456789"), text.size());
    text.remove_prefix(size);
    return size > 0;
  };
  consume("-");
  if (!consume("0") && !consume_digits()) return false;
  if (consume(".") && !consume_digits()) return false;
  if (!consume("eE")) return text.empty();
  consume("+-");
  return consume_digits() && text.empty();
}

}  // namespace

bool JsonParser::ReadMore() {
  if (read_all_) return false;
  const uint64_t needed = std::min(pinned_from_, at_.offset) - start_;
  if (needed > kExcerptContextBytes) {
    const size_t dropped = needed - kExcerptContextBytes;
    size_ -= dropped;
    start_ += dropped;
    std::memmove(buffer_.get(), buffer_.get() + dropped, size_);
  }
  builder_.memory().Reserve(MemoryUse::kJsonText, size_ + kReadBytes);
  if (size_ + kReadBytes > capacity_) {
    capacity_ = size_ + size_ / 2 + kReadBytes;
    char* const old = buffer_.release();
    auto* const grown = static_cast<char*>(std::realloc(old, capacity_));
    buffer_.reset(grown != nullptr ? grown : old);
    if (grown == nullptr) throw std::bad_alloc();
  }
  const size_t bytes_read = source_.Read({buffer_.get() + size_, kReadBytes});
  size_ += bytes_read;
  read_all_ = bytes_read < kReadBytes;
  return bytes_read > 0;
}

bool JsonParser::ConsumeByte(int byte) {
  ++at_.offset;
  const bool ends_line = byte == '\n' || (byte == '\r' && Current() != '\n');
  if (ends_line) {
    ++at_.line;
    at_.column_origin = at_.offset;
  } else if (IsContinuationByte(static_cast<char>(byte))) {
    ++at_.column_origin;
  }
  return ends_line;
}

int JsonParser::Peek() {
  int byte = Current();
  for (; byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r'; byte = Current())
    ConsumeByte(byte);
  return byte;
}

bool JsonParser::TryConsume(char expected) {
  if (Peek() != expected) return false;
  ++at_.offset;
  return true;
}

void JsonParser::Expect(char expected, std::string_view what) {
  if (!TryConsume(expected)) ThrowExpected(what);
}

void JsonParser::ThrowExpected(std::string_view what) {
  ThrowBadJson(
      fmt::format("expected {}{}", what, Current() == kEnd ? ", found the end of the file" : ""));
}

Json& JsonParser::ParseValue(JsonStore& store) {
  struct Open {
    Json* container;
    Json* last;
  };
  std::vector<Open> open;
  while (true) {
    builder_.memory().Reserve(store.kind(), store.bytes());
    Json* json = &store.New();
    if (!open.empty()) {
      auto& [container, last] = open.back();
      if (container->is_object()) json->key = ParseKey(store);
      (last == nullptr ? container->first : last->next) = json;
      last = json;
    }
    const int byte = Peek();
    json->position = position();
    if (byte == '[' || byte == '{') {
      if (open.size() == kMaxDepth) ThrowNestedTooDeeply();
      ++at_.offset;
      json->type = byte == '[' ? Json::Type::kArray : Json::Type::kObject;
      if (!TryConsume(byte == '[' ? ']' : '}')) {
        open.push_back({json, nullptr});
        continue;
      }
    } else {
      ParseScalar(*json, store);
    }
    for (; !open.empty() && !TryConsume(','); open.pop_back()) {
      json = open.back().container;
      json->is_array() ? Expect(']', "',' or ']'") : Expect('}', "',' or '}'");
    }
    if (open.empty()) return *json;
  }
}

std::string_view JsonParser::ParseKey(JsonStore& store) {
  if (Peek() != '"') ThrowExpected("a key in double quotes");
  const std::string_view key = store.Copy(ParseString());
  Expect(':', "':'");
  return key;
}

void JsonParser::ParseScalar(Json& json, JsonStore& store) {
  if (Current() == '"') {
    json.type = Json::Type::kString;
    json.text = store.Copy(ParseString());
    return;
  }
  const Bookmark start = at_;
  json.text = store.Copy(ParseWord());
  if (json.text == "true" || json.text == "false") {
    json.type = Json::Type::kBoolean;
  } else if (IsNumber(json.text)) {
    json.type = Json::Type::kNumber;
  } else if (json.text != "null") {
    if (start.offset >= start_) at_ = start;
    ThrowExpected("a JSON value");
  }
}

std::string_view JsonParser::ParseWord() {
  token_.clear();
  for (int byte; (byte = Current()) != kEnd; ++at_.offset) {
    const auto c = static_cast<char>(byte);
    if (!IsAsciiAlphanumeric(c) && c != '-' && c != '+' && c != '.') break;
    builder_.RequireFits(token_.size());
    token_ += c;
  }
  return token_;
}

std::string_view JsonParser::ParseString() {
  ++at_.offset;
  token_.clear();
  while (true) {
    const std::string_view rest = Buffered();
    size_t plain = 0;
    // A non-ASCII byte is negative, so it also ends this loop.
    while (plain < rest.size() && static_cast<int8_t>(rest[plain]) >= ' ' && rest[plain] != '"' &&
           rest[plain] != '\\') {
      ++plain;
    }
    token_.append(rest.data(), plain);
    at_.offset += plain;
    builder_.RequireFits(token_.size());

    const int byte = Current();
    if (byte == '"') break;
    if (byte == kEnd) ThrowExpected("the end of a string");
    if (byte < ' ')
      ThrowBadJson("a string contains an unescaped line break or other control character");
    if (byte == '\\') {
      ParseEscape();
    } else if (byte >= 0x80) {
      if (Buffered().size() < 4) ReadMore();
      const size_t size = DecodeUtf8(Buffered()).size;
      if (size == 0)
        throw InvalidInputError{kBadJson, "invalid UTF-8", "Specify the encoding with --encoding."};
      token_ += Buffered().substr(0, size);
      at_.offset += size;
      at_.column_origin += size - 1;
    }
  }
  ++at_.offset;
  return token_;
}

void JsonParser::ParseEscape() {
  ++at_.offset;
  if (Current() != 'u') {
    const size_t index = std::string_view("\"\\/bfnrt").find(static_cast<char>(Current()));
    if (index == std::string_view::npos) ThrowExpected("one of \"\\/bfnrtu after a backslash");
    token_ += "\"\\/\b\f\n\r\t"[index];
    ++at_.offset;
    return;
  }
  char32_t code = ParseCodeUnit();
  if (IsSurrogate(code) && code < 0xDC00 && Current() == '\\') {
    ++at_.offset;
    const char32_t low = Current() == 'u' ? ParseCodeUnit() : 0;
    if (IsSurrogate(low) && low >= 0xDC00) code = 0x10000 + ((code - 0xD800) << 10) + low - 0xDC00;
  }
  if (IsSurrogate(code)) ThrowBadJson("an unpaired UTF-16 surrogate is not a valid character");
  AppendUtf8(token_, code);
}

char32_t JsonParser::ParseCodeUnit() {
  ++at_.offset;
  char32_t code = 0;
  for (int i = 0; i < 4; ++i, ++at_.offset) {
    const int digit = HexDigitValue(static_cast<char>(Current()));
    if (digit < 0) ThrowExpected("four hexadecimal digits after \\u");
    code = code * 16 + digit;
  }
  return code;
}

bool JsonParser::SkipNested(size_t& depth, uint64_t limit, bool& saw_term) {
  bool after_term = false;
  while (depth > 0) {
    if (at_.offset >= limit) return false;
    const int byte = Current();
    if (byte == kEnd) return true;  // The error is reported when the text is parsed.
    ConsumeByte(byte);
    if (byte == '"') after_term = SkipString();
    saw_term |= byte == ':' && after_term;
    depth += (byte == '[' || byte == '{') - (byte == ']' || byte == '}');
  }
  return true;
}

// Skips a string. Returns whether it is neither a keyword nor contains a slash, as most IRIs do.
bool JsonParser::SkipString() {
  bool is_term = Current() != '@';
  bool escaped = false;
  for (int byte; (byte = Current()) != kEnd;) {
    if (ConsumeByte(byte) || (byte == '"' && !escaped)) break;
    escaped = byte == '\\' && !escaped;
    is_term &= byte != '/';
  }
  return is_term;
}

std::string JsonParser::SkipLine() {
  std::string line;
  for (int byte; (byte = Current()) != kEnd;) {
    if (ConsumeByte(byte)) break;
    if (byte != '\r' && line.size() <= kMaxSkippedBytes) line += static_cast<char>(byte);
  }
  return line;
}

void JsonParser::SetExcerpt(Diagnostic& diagnostic) const {
  const uint64_t offset = diagnostic.position.offset;
  if (offset >= start_ && offset <= start_ + size_) {
    ingot::SetExcerpt(diagnostic, {buffer_.get(), size_}, offset - start_);
  }
}

void JsonParser::FeedRemaining(MemoryEstimator& estimator) {
  at_.offset = std::min(pinned_from_, at_.offset);
  estimator.Feed(Buffered());
  if (!read_all_) estimator.FeedFrom(source_);
}

}  // namespace ingot::jsonld
