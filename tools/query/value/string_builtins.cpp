// The built-in functions on strings (builtins.h).

#include <nettle/nettle-meta.h>
#include <unicode/ucasemap.h>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <memory>
#include <new>
#include <vector>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/utf8.h"
#include "tools/query/value/builtins.h"

namespace ingot::sparql {
namespace {

using enum Function;

// Implements SUBSTR(text, start, length), which counts characters from 1.
Value Substring(std::span<const Value> arguments) {
  double bounds[2] = {0, std::numeric_limits<double>::infinity()};
  for (size_t i = 1; i < arguments.size(); ++i) {
    if (arguments[i].kind != Value::kNumber) return {};
    const Number real = Number::Real(ToDouble(arguments[i].number), NumberType::kDouble);
    bounds[i - 1] = Round(real, Rounding::kHalfUp)->real + bounds[0];
  }
  const std::string_view text = arguments[0].text;
  size_t from = 0;
  size_t to = 0;
  for (uint64_t place = 1; to < text.size() && static_cast<double>(place) < bounds[1]; ++place) {
    for (++to; to < text.size() && IsContinuationByte(text[to]);) ++to;
    if (!(static_cast<double>(place) >= bounds[0])) from = to;
  }
  return StringValue(text.substr(from, to - from), arguments[0].tag);
}

std::string_view ChangeCase(std::string_view text, bool upper, Arena& arena) {
  CheckComputedSize(text.size());
  const size_t capacity = 3 * text.size();  // Case mapping at most triples the size.
  char* const out = arena.Reserve(capacity);
  if (std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; })) {
    std::ranges::transform(text, out, [&](char c) {
      return upper && IsAsciiLetter(c) ? static_cast<char>(c & ~0x20) : AsciiLower(c);
    });
    return arena.Commit(text.size());
  }
  UErrorCode status = U_ZERO_ERROR;
  const std::unique_ptr<UCaseMap, void (*)(UCaseMap*)> map(ucasemap_open("", 0, &status),
                                                           ucasemap_close);
  const int32_t size = (upper ? ucasemap_utf8ToUpper : ucasemap_utf8ToLower)(
      map.get(), out, static_cast<int32_t>(capacity), text.data(),
      static_cast<int32_t>(text.size()), &status);
  if (U_FAILURE(status) != 0) throw std::bad_alloc();
  return arena.Commit(size);
}

// Implements STRSTARTS, STRENDS, CONTAINS, STRBEFORE and STRAFTER.
Value Search(Function function, const Value& a, const Value& b) {
  if (!b.is_string() || (!b.tag.empty() && a.tag != b.tag)) return {};
  if (function == kStrStarts) return BooleanValue(a.text.starts_with(b.text));
  if (function == kStrEnds) return BooleanValue(a.text.ends_with(b.text));
  // Unlike string_view::find, memmem takes linear time.
  const auto* found = b.text.empty() || a.text.empty()
                          ? nullptr
                          : static_cast<const char*>(
                                memmem(a.text.data(), a.text.size(), b.text.data(), b.text.size()));
  const bool contains = found != nullptr || b.text.empty();
  if (function == kContains) return BooleanValue(contains);
  if (!contains) return StringValue("");
  const size_t at = found == nullptr ? 0 : found - a.text.data();
  return StringValue(
      function == kStrBefore ? a.text.substr(0, at) : a.text.substr(at + b.text.size()), a.tag);
}

Value EncodeForUri(std::string_view text, Arena& arena) {
  std::string out;
  for (const char c : text) {
    if (IsAsciiAlphanumeric(c) || c == '-' || c == '_' || c == '.' || c == '~') {
      out += c;
    } else {
      AppendPercentEncoded(out, c);
    }
  }
  CheckComputedSize(out.size());
  return StringValue(arena.Copy(out));
}

Value Concat(std::span<const Value> parts, Arena& arena) {
  size_t size = 0;
  std::string_view language = parts.empty() ? "" : parts[0].tag;
  for (const Value& part : parts) {
    if (!part.is_string()) return {};
    if (part.tag != language) language = {};
    size += part.text.size();
  }
  CheckComputedSize(size);
  char* out = arena.Reserve(size);
  for (const Value& part : parts) out = std::ranges::copy(part.text, out).out;
  return StringValue(arena.Commit(size), language);
}

bool LanguageMatches(std::string_view tag, std::string_view range) {
  if (range == "*") return !tag.empty();
  if (tag.size() > range.size() && tag[range.size()] == '-') tag = tag.substr(0, range.size());
  return std::ranges::equal(tag, range, {}, AsciiLower, AsciiLower);
}

Value Digest(Function function, std::string_view text, Arena& arena) {
  const nettle_hash& hash = function == kMd5      ? nettle_md5
                            : function == kSha1   ? nettle_sha1
                            : function == kSha256 ? nettle_sha256
                            : function == kSha384 ? nettle_sha384
                                                  : nettle_sha512;
  std::vector<uint64_t> state(hash.context_size / sizeof(uint64_t) + 1);
  std::vector<uint8_t> digest(hash.digest_size);
  hash.init(state.data());
  if (!text.empty()) {
    hash.update(state.data(), text.size(), reinterpret_cast<const uint8_t*>(text.data()));
  }
  hash.digest(state.data(), digest.size(), digest.data());
  char* out = arena.Reserve(2 * digest.size());
  for (const uint8_t byte : digest) {
    for (const int digit : {byte >> 4, byte & 15}) *out++ = "0123456789abcdef"[digit];
  }
  return StringValue(arena.Commit(2 * digest.size()));
}

}  // namespace

Value CallOnStrings(Function function, std::span<const Value> arguments, Arena& arena) {
  if (function == kConcat) return Concat(arguments, arena);
  const Value& a = arguments.front();
  const Value& b = arguments.back();
  if (!a.is_string()) return {};
  if (function >= kStrStarts && function <= kStrAfter) return Search(function, a, b);
  if (function >= kLangMatches && (a.kind != Value::kString || b.kind != Value::kString)) return {};
  switch (function) {
    case kStrLen:
      return IntegerValue(static_cast<int64_t>(CountCharacters(a.text)));
    case kSubStr:
      return Substring(arguments);
    case kUCase:
    case kLCase:
      return StringValue(ChangeCase(a.text, function == kUCase, arena), a.tag);
    case kEncodeForUri:
      return EncodeForUri(a.text, arena);
    case kLangMatches:
      return BooleanValue(LanguageMatches(a.text, b.text));
    default:
      return Digest(function, a.text, arena);
  }
}

}  // namespace ingot::sparql
