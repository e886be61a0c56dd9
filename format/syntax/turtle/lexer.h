#pragma once

// Reads terms and spells them canonically. The usual form of each term is read here, inline. All
// others, with their faults and mendings, are in lexer_iris.cpp, lexer_literals.cpp and
// lexer_names.cpp.

#include <array>
#include <string>
#include <string_view>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/read_options.h"
#include "format/syntax/text_parser.h"
#include "format/syntax/turtle/cursor.h"
#include "format/syntax/turtle/scope.h"

namespace ingot::turtle {

enum class Role : uint8_t { kSubject, kPredicate, kObject, kDatatype, kGraph, kReifier };

// What --lenient mends.
enum class Mending : uint8_t {
  kIriCharacter,
  kUnclosedIri,
  kSurrogatePair,
  kStrayBackslash,
  kLineBreak,
  kLanguageTag,
  kNameCharacter,
  kEmptyPrefix,
  kDirectiveInGraph,
  kCount
};

// Requires: 8 bytes are readable at `iri`, and it is followed by '>'.
inline bool HasScheme(std::string_view iri) {
  const uint64_t start = LoadWord(iri.data());
  const bool http = start << 24 == LoadWord("\0\0\0http:");
  const bool https = start << 16 == LoadWord("\0\0https:");
  return (int{http} | int{https}) != 0 || IsAbsoluteIri(iri);
}

// Each function that returns a term starts at its first byte and leaves the cursor after it. The
// term lives as long as the batch and the text. It is empty after a fault.
class Lexer : public Cursor {
 public:
  // Both must outlive the parse.
  void Configure(const ReadOptions& options, Batch& batch);
  // Gives back the memory that a very long statement took.
  void Shrink();

  const ReadOptions& options() const { return *options_; }
  Syntax syntax() const { return options_->syntax; }
  Scope& scope() { return scope_; }
  Batch& batch() { return *batch_; }

  // A statement's triples and mendings stay in the batch only if it is kept.
  void BeginStatement() {
    Cursor::BeginStatement();
    statements_before_ = batch_->statements.size();
    bytes_before_ = batch_->bytes();
  }
  void KeepStatement() {
    if (mended_any_) [[unlikely]]
      CountMendings();
  }
  void DropStatement();

  // Throws TooLargeForMemory.
  void Emit(const Statement& statement) {
    batch_->statements.push_back(statement);
    CheckRoom(0);
  }

  // Any term that makes no triples of its own, if the syntax allows it in that role.
  std::string_view Term(Role role) {
    const char c = Peek();
    if (IsAsciiLetter(c) || c == ':') {
      const std::string_view name = UsualName();
      if (!name.empty()) [[likely]]
        return name;
    } else if (c == '<') {
      if (Peek(1) != '<') return Iri();
    } else if (c == '"' && role == Role::kObject) {
      return Literal();
    }
    return OtherTerm(role);
  }

  std::string_view Iri() {
    const size_t start = at();
    const size_t stop = Next(kIriStop, start + 1);
    if (At(stop) != '>' || !HasScheme(Slice(start + 1, stop))) [[unlikely]]
      return UnusualIri();
    MoveTo(stop + 1);
    return Checked(Slice(start, stop + 1), start);
  }

  // The part of a literal in quotes. Lives only until the next string is read.
  std::string_view String() {
    const size_t start = at();
    const size_t stop = Next(kStringStop, start + 1);
    // An empty string may be the start of a long one.
    if (Peek() != '"' || At(stop) != '"' || stop == start + 1 || stop - start > kMaxTermBytes)
        [[unlikely]]
      return UnusualString();
    MoveTo(stop + 1);
    return Slice(start, stop + 1);
  }

  // The keyword at the cursor, which does not move. Empty at a prefixed name, or anything else.
  std::string_view Word() { return At(Next(kNameStop, at())) == ':' ? "" : UnusualWord(); }
  // A prefix with its colon, as it is declared.
  std::string_view PrefixName();

  // The node that the text at `at` stands for. `kind` tells two nodes of one place apart.
  std::string_view Anonymous(size_t at, char kind = '\0');
  std::string_view MakeTripleTerm(const Statement& triple, size_t start);

  // Spells a blank node. Requires: `label` is valid, and in the text.
  std::string_view Labelled(std::string_view label);
  // Whether `tag`, which is in the text, was met before as a canonical language tag.
  bool IsKnownTag(std::string_view tag) const {
    if (tag.empty() || tag.size() > ShortText::kMaxBytes) return false;
    const ShortText key = ShortText::Of(tag.data(), tag.size());
    return known_tags_[key.Hash(kKnownTagBits)] == key;
  }

  // Fails at the cursor, with a hint if the text looks like another syntax.
  Failure Unexpected(std::string_view expected);
  // Under --lenient, counts the mending once for the term at `term_start`. Otherwise returns false,
  // and the caller fails with MendingHint.
  bool Mend(Mending mending, size_t term_start);
  static std::string_view MendingHint(Mending mending);

 private:
  static constexpr int kKnownTagBits = 10;
  static constexpr size_t kMendings = static_cast<size_t>(Mending::kCount);

  struct Escape {
    char32_t code = 0;
    size_t size = 0;  // 0 if there is no escape.
  };

  // A prefixed name of plain ASCII with a prefix that was met before. Otherwise empty, and no
  // fault.
  std::string_view UsualName() {
    const size_t start = at();
    const size_t local = Next(kNameStop, start) + 1;
    if (local - start > ShortText::kMaxBytes || IsEnd(local)) return {};
    const std::string_view space =
        scope_.RecallNamespace(ShortText::Of(text().data() + start, local - start));
    if (space.empty()) return {};
    const size_t stop = Next(kNameStop, local);
    if (!kEndsName[static_cast<uint8_t>(At(stop))] || text()[local] == '-' ||
        space.size() + (stop - local) >= check_above_) [[unlikely]]
      return {};
    MoveTo(stop);
    return Expand(space, Slice(local, stop));
  }

  // Copies of a fixed size take no branch. Requires: `local` is in the text.
  std::string_view Expand(std::string_view space, std::string_view local) {
    constexpr size_t kLocalBytes = 32;
    static_assert(kLocalBytes <= kTextPadding);
    const size_t size = space.size() + local.size() + 1;
    char* const out = batch_->arena.Reserve(size + Scope::kReadableBytes);
    if (space.size() <= Scope::kReadableBytes && local.size() <= kLocalBytes) [[likely]] {
      std::memcpy(out, space.data(), Scope::kReadableBytes);
      std::memcpy(out + space.size(), local.data(), kLocalBytes);
    } else {
      std::memcpy(out, space.data(), space.size());
      std::memcpy(out + space.size(), local.data(), local.size());
    }
    out[size - 1] = '>';
    return batch_->arena.Commit(size);
  }

  // Applies the limit on size, and --verify.
  std::string_view Checked(std::string_view term, size_t start) {
    if (term.size() > check_above_) [[unlikely]]
      return Check(term, start);
    return term;
  }
  std::string_view Check(std::string_view term, size_t start);

  void CheckRoom(size_t more_bytes) {
    const size_t bytes = batch_->bytes() - bytes_before_ + more_bytes;
    if (bytes > max_statement_bytes_) [[unlikely]]
      ThrowTooLarge(bytes);
  }
  [[noreturn]] void ThrowTooLarge(size_t bytes);

  // A copy in the arena of the parts together.
  template <typename... Parts>
  std::string_view Join(const Parts&... parts) {
    const size_t size = (std::string_view(parts).size() + ...);
    char* out = batch_->arena.Reserve(size);
    ((out += std::string_view(parts).copy(out, std::string_view::npos)), ...);
    return batch_->arena.Commit(size);
  }

  char SkipSeparator() { return line_based_ ? SkipBlanks() : SkipSpace(); }
  void CountMendings();
  std::string_view OtherTerm(Role role);
  std::string_view TripleTerm();
  std::string_view FormatHint();

  // lexer_iris.cpp
  std::string_view UnusualIri();
  std::optional<size_t> FindIriClose(size_t from);
  bool IriCharacter(size_t start, size_t& at);
  std::string_view Resolve(std::string_view reference, size_t start);
  Escape NumericEscape(size_t at);
  bool CheckEscape(size_t start, size_t at, Escape& escape);

  // lexer_literals.cpp
  std::string_view Literal();
  std::string_view WithLanguage(std::string_view quoted, size_t start);
  std::string_view WithUnusualLanguage(std::string_view quoted, size_t start, size_t stop);
  std::string_view WithDatatype(std::string_view quoted, size_t start);
  std::string_view UnusualString();
  size_t NextInString(char quote, size_t at);
  bool StringCharacter(size_t start, size_t& at, bool is_long);
  bool StringEscape(size_t start, size_t& at);
  bool ClosesOnLaterLine(size_t start, size_t line_end);
  std::string_view Number();

  // lexer_names.cpp
  size_t NameEnd(size_t from);
  size_t PrefixEnd();
  std::string_view UnusualWord();
  std::string_view BlankNode();
  std::string_view PrefixedName(size_t local);
  bool LocalName(size_t start);
  bool IsMendableInName(size_t at);

  static constexpr std::array<bool, 256> kEndsName = [] {
    std::array<bool, 256> table{};
    for (const char c : std::string_view(" \t\r\n,;])")) table[static_cast<uint8_t>(c)] = true;
    return table;
  }();

  const ReadOptions* options_ = nullptr;
  Batch* batch_ = nullptr;
  bool line_based_ = false;
  size_t check_above_ = 0;
  size_t max_statement_bytes_ = 0;
  size_t statements_before_ = 0;
  size_t bytes_before_ = 0;

  bool mended_any_ = false;
  std::array<uint64_t, kMendings> mended_{};
  std::array<size_t, kMendings> last_mended_term_{};

  // Where terms are built whose size is not known beforehand.
  std::string name_;
  std::string resolved_;
  std::string string_;
  std::string triple_;

  Scope scope_;
  std::array<ShortText, size_t{1} << kKnownTagBits> known_tags_{};
};

}  // namespace ingot::turtle
