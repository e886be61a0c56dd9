#include "loader/distributed/context_delta.h"

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "format/rdf/characters.h"
#include "format/syntax/turtle/context.h"

namespace ingot::parse {
namespace {

constexpr size_t kScanBytes = 256 * kKiB;
// The scanner may miss a directive or a graph name that is longer than this.
constexpr size_t kMarginBytes = 4 * kKiB;
constexpr size_t kMaxDeltaPrefixes = 10'000;

constexpr auto ByteSet(std::string_view members) {
  std::array<bool, 256> set{};
  for (const char c : members) set[static_cast<uint8_t>(c)] = true;
  return set;
}
constexpr auto kEndsWord = ByteSet(" \t\r\n#\"'<{},;\\");
constexpr auto kEndsIri = ByteSet(">\r\n");
constexpr auto kEndsComment = ByteSet("\r\n");
constexpr auto kStopsInString = ByteSet("\"'\\\r\n");

// A minimal lexer that recognizes only strings, comments, IRIs, words and braces.
class DirectiveScanner {
 public:
  DirectiveScanner(const InputDocument& document, uint64_t from, uint64_t to,
                   const Progress& progress)
      : document_(document), progress_(progress), start_(from), end_(to) {}

  ContextDelta Scan() && {
    while (Refill()) Step();
    std::vector<OffsetAndText> directives;
    directives.reserve(directives_.size());
    for (auto& [name, directive] : directives_) directives.push_back(std::move(directive));
    std::sort(directives.begin(), directives.end());
    for (const auto& [offset, text] : directives) delta_.directives += text;
    return std::move(delta_);
  }

 private:
  using OffsetAndText = std::pair<uint64_t, std::string>;

  // Keeps a margin of text buffered on both sides of the cursor. Returns false at the end.
  bool Refill() {
    if (at_ + kMarginBytes < text_.size()) return true;
    if (start_ + text_.size() < end_ && !progress_.stop_requested()) {
      const size_t consumed = at_ - std::min(at_, kMarginBytes);
      start_ += consumed;
      at_ -= consumed;
      text_.resize(std::min<uint64_t>(kScanBytes, end_ - start_));
      const size_t got = document_.plain_file->ReadAt(document_.text_offset + start_, text_);
      if (got < text_.size()) end_ = start_ + got;
      text_.resize(got);
    }
    return at_ < text_.size();
  }

  char Peek(size_t ahead) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }

  // Advances to the next byte in `stops`. Returns false if the buffer ends first.
  bool SkipTo(const std::array<bool, 256>& stops) {
    const std::string_view text = text_;
    size_t at = at_;
    while (at < text.size() && !stops[static_cast<uint8_t>(text[at])]) ++at;
    return (at_ = at) < text.size();
  }

  void Step() {
    const uint64_t offset = start_ + at_;
    switch (const char c = text_[at_]) {
      case ' ':
      case '\t':
      case '\r':
      case '\n':
        ++at_;
        return;
      case '#':
        while (!SkipTo(kEndsComment) && Refill()) {
        }
        return;
      case '"':
      case '\'':
        return SkipString(c);
      case '<':
        return ReadIri(offset);
      case '{':
        if (Peek(1) != '|') delta_.graph = std::string(TextOf(name_)) + " {\n";
        break;
      case '}':
        if (at_ == 0 || text_[at_ - 1] != '|') delta_.graph = "";
        break;
      case ',':
      case ';':
        break;
      default:
        return ReadWord(offset);
    }
    ++at_;
    name_ = before_name_ = {};
  }

  void SkipString(char quote) {
    const auto at_three = [&] { return Peek(0) == quote && Peek(1) == quote && Peek(2) == quote; };
    const bool is_long = at_three();
    at_ += is_long ? 3 : 1;
    name_ = before_name_ = {};
    while (Refill()) {
      if (!SkipTo(kStopsInString) || !Refill()) continue;
      const char c = text_[at_];
      const bool ends = is_long ? at_three() : c == quote || c == '\r' || c == '\n';
      at_ += ends && is_long ? 3 : c == '\\' ? 2 : 1;
      if (ends) return;
    }
  }

  void ReadWord(uint64_t offset) {
    while (SkipTo(kEndsWord) && text_[at_] == '\\') at_ += 2;
    at_ = std::min(at_, text_.size());
    before_name_ = name_;
    // A dot ends a statement, so the word cannot be the name of a graph that follows.
    name_ = text_[at_ - 1] == '.' ? ByteRange() : ByteRange{offset, start_ + at_};
  }

  void ReadIri(uint64_t offset) {
    if (Peek(1) == '<' || Peek(1) == '-') {
      at_ += 2;
      return;
    }
    while (!SkipTo(kEndsIri) && Refill()) {
    }
    at_ = std::min(at_ + 1, text_.size());
    const ByteRange iri{offset, start_ + at_};
    const bool declares = IsKeyword(before_name_, "prefix") && TextOf(name_).ends_with(':');
    if (!declares && !IsKeyword(name_, "base")) {
      before_name_ = {};
      name_ = iri;
      return;
    }
    const std::string name(declares ? TextOf(name_) : "");
    if (directives_.size() < kMaxDeltaPrefixes || directives_.contains(name)) {
      directives_[name] = {offset, (declares ? "@prefix " + name : "@base") + " " +
                                       std::string(TextOf(iri)) + " .\n"};
    }
    name_ = before_name_ = {};
  }

  struct ByteRange {
    uint64_t from = 0;
    uint64_t to = 0;
  };

  // Returns an empty view if the range is no longer in the buffer.
  std::string_view TextOf(const ByteRange& range) const {
    if (range.from < start_) return {};
    return std::string_view(text_).substr(range.from - start_, range.to - range.from);
  }

  bool IsKeyword(const ByteRange& range, std::string_view keyword) const {
    std::string_view word = TextOf(range);
    if (word.starts_with('.')) word.remove_prefix(1);
    if (word.starts_with('@')) word.remove_prefix(1);
    return EqualsIgnoringCase(word, keyword);
  }

  const InputDocument& document_;
  const Progress& progress_;
  uint64_t start_;  // The offset of `text_` in the document.
  uint64_t end_;
  std::string text_;
  size_t at_ = 0;
  // The last two words or IRIs. Any other token clears them.
  ByteRange name_;
  ByteRange before_name_;
  // The key is the prefix name with its colon, or "" for the base.
  std::map<std::string, OffsetAndText> directives_;
  ContextDelta delta_;
};

}  // namespace

ContextDelta ContextDelta::Of(const InputDocument& document, uint64_t from, uint64_t to,
                              const Progress& progress) {
  return DirectiveScanner(document, from, to, progress).Scan();
}

TextState ContextDelta::Apply(const TextState& before, ReadOptions options,
                              TextParser& parser) const {
  TextContext context = *before.context;
  context.statement = {};
  const bool sets_graph = graph && options.syntax == Syntax::kTriG;
  if (sets_graph) context.graph = {};
  TextState state{.context = std::make_shared<const TextContext>(std::move(context))};

  std::string text = directives + (sets_graph ? *graph : "");
  const size_t size = text.size();
  text.resize(size + kTextPadding);
  options.keep_going = true;
  options.batch_bytes = options.max_statement_bytes = SIZE_MAX / 2;
  StatementBatch batch;
  return {.context = parser.Parse({{text.data(), size}}, state, options, batch).state.context};
}

bool SameContext(const TextState& a, const TextState& b) {
  const TextContext& one = *a.context;
  const TextContext& other = *b.context;
  return &one == &other || (one.base == other.base && one.graph == other.graph &&
                            one.prefixes.All() == other.prefixes.All());
}

}  // namespace ingot::parse
