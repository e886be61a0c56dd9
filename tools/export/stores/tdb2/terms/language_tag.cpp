#include "tools/export/stores/tdb2/terms/language_tag.h"

#include <algorithm>
#include <bitset>
#include <cstdint>

#include "format/rdf/xsd/consume.h"

namespace ingot::tdb2 {
namespace {

// Jena 4 stores a tag as it is given. Jena 5.0 to 5.3 capitalize each subtag of two or four
// characters after the first, up to a singleton. Later releases parse the tag and capitalize only
// its script and region, but use the older rule if that fails. Under each rule, the capitals are
// therefore those of the older rule within some prefix of the tag.

class SubtagReader {
 public:
  explicit SubtagReader(std::string_view tag) : tag_(tag) { Advance(); }

  // Is empty at the end of the tag.
  std::string_view current() const { return current_; }
  // Where the current subtag starts, or the size of the tag.
  size_t offset() const { return offset_; }

  void Advance() {
    if (!current_.empty()) offset_ = std::min(offset_ + current_.size() + 1, tag_.size());
    current_ = tag_.substr(offset_, tag_.find('-', offset_) - offset_);
  }

  // Advances if the current subtag has such a size and only such characters.
  bool Consume(size_t min_size, size_t max_size, bool (*allowed)(char)) {
    if (current_.size() < min_size || current_.size() > max_size) return false;
    if (!std::ranges::all_of(current_, allowed)) return false;
    Advance();
    return true;
  }

  // Returns whether it consumed at least one subtag.
  bool ConsumeAll(size_t min_size, size_t max_size, bool (*allowed)(char)) {
    const size_t start = offset_;
    while (Consume(min_size, max_size, allowed)) continue;
    return offset_ != start;
  }

 private:
  std::string_view tag_;
  std::string_view current_;
  size_t offset_ = 0;
};

bool IsTagLetter(char c) { return c >= 'a'; }
bool IsTagCharacter(char) { return true; }

// Calls `capitalize` with the offset of each letter that the rule of Jena 5.0 makes a capital.
template <class Function>
void ForEachCapital(std::string_view tag, Function capitalize) {
  SubtagReader reader(tag);
  for (reader.Advance(); reader.current().size() > 1; reader.Advance()) {
    const size_t size = reader.current().size();
    const size_t capitals = size == 2 ? 2 : size == 4 ? 1 : 0;
    for (size_t at = reader.offset(); at < reader.offset() + capitals; ++at) {
      if (IsTagLetter(tag[at])) capitalize(at);
    }
  }
}

// Returns the end of the last capital in `prefix` under the rule of Jena 5.0, or 0.
size_t CapitalsEnd(std::string_view prefix) {
  size_t end = 0;
  ForEachCapital(prefix, [&](size_t at) { end = at + 1; });
  return end;
}

// Returns the prefix of `tag` that ends with its script and region, or all of it if the parser of
// `release` rejects it.
std::string_view ParsedPrefix(std::string_view tag, JenaRelease release) {
  const bool is_first_parser = release < JenaRelease{5, 5};
  const size_t max_language_size = is_first_parser ? 4 : 8;
  const auto in_extension = is_first_parser ? IsTagLetter : IsTagCharacter;
  SubtagReader reader(tag);
  size_t prefix_size = 0;
  if (reader.current() != "x") {
    if (reader.Consume(2, 3, IsTagLetter)) {
      reader.ConsumeAll(3, 3, IsTagLetter);  // Extended language subtags.
    } else if (!reader.Consume(4, max_language_size, IsTagLetter)) {
      return tag;
    }
    const bool has_script = reader.current().size() == 4 && IsTagLetter(reader.current()[0]);
    if (has_script && !reader.Consume(4, 4, IsTagLetter)) return tag;
    if (!reader.Consume(2, 2, IsTagLetter)) reader.Consume(3, 3, xsd::IsDigit);  // The region.
    prefix_size = reader.offset();
    reader.ConsumeAll(4, 8, IsTagCharacter);  // Variants.
  }
  std::bitset<128> singletons;
  while (reader.current().size() == 1) {
    const auto singleton = static_cast<uint8_t>(reader.current()[0]);
    reader.Advance();
    if (singletons[singleton] || !reader.ConsumeAll(singleton == 'x' ? 1 : 2, 8, in_extension)) {
      return tag;
    }
    singletons[singleton] = true;
    if (singleton == 'x') break;
  }
  return reader.current().empty() ? tag.substr(0, prefix_size) : tag;
}

size_t CapitalsEndIn(JenaRelease release, std::string_view tag) {
  if (release < JenaRelease{5, 0}) return 0;
  if (release < JenaRelease{5, 4}) return CapitalsEnd(tag);
  return CapitalsEnd(ParsedPrefix(tag, release));
}

}  // namespace

std::string_view StoredLanguageTag(std::string_view tag, std::string_view term,
                                   const JenaVersion& version, std::string& buffer) {
  if (tag.find('-') == std::string_view::npos) return tag;
  const size_t end = CapitalsEndIn(version.first(), tag);
  for (const JenaRelease change : {JenaRelease{5, 0}, JenaRelease{5, 4}, JenaRelease{5, 5}}) {
    if (change <= version.first() || change > version.last()) continue;
    if (CapitalsEndIn(change, tag) == end) continue;
    JenaVersion::ThrowAmbiguous(change, term,
                                change.minor == 0
                                    ? "give language tags the case of BCP 47, as in en-GB"
                                    : "have a new rule for the case of this language tag");
  }
  buffer = tag;
  ForEachCapital(tag, [&](size_t at) {
    if (at < end) buffer[at] = static_cast<char>(tag[at] - 'a' + 'A');
  });
  return buffer;
}

}  // namespace ingot::tdb2
