#pragma once

// Reads any term and spells it canonically, with its faults and mendings. The work is divided among
// lexer_iris.cpp, lexer_literals.cpp and lexer_names.cpp.

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/read_options.h"
#include "format/syntax/text_parser.h"
#include "format/syntax/turtle/cursor.h"
#include "format/syntax/turtle/quick_tests.h"
#include "format/syntax/turtle/scope.h"
#include "format/syntax/turtle/usual_terms.h"

namespace ingot::turtle {

enum class Role : uint8_t { kSubject, kPredicate, kObject, kDatatype, kGraph, kReifier };

inline constexpr std::string_view kUnclosedString = "unclosed string";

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
  kByteOrderMark,
  kCount
};

// Copies word by word: a wider load of words that were just stored would wait for the stores.
inline void Append(std::vector<Statement>& statements, const Statement& statement) {
  const auto copy = [](const std::string_view& term) {
    return std::string_view(term.data(), term.size());
  };
  statements.emplace_back(Statement{copy(statement.subject), copy(statement.predicate),
                                    copy(statement.object), copy(statement.graph)});
}

// Each function that returns a term starts at its first byte and leaves the cursor after it. The
// term lives as long as the batch and the text. It is empty after a fault.
class Lexer : public Cursor {
 public:
  // Both must outlive the parse. A statement is long once it has put `room_bytes` in the batch.
  void Configure(const ReadOptions& options, Batch& batch, size_t room_bytes);
  // Gives back the memory that a very long statement took.
  void Shrink();

  const ReadOptions& options() const { return *options_; }
  Syntax syntax() const { return options_->syntax; }
  Scope& scope() { return scope_; }
  Batch& batch() { return *batch_; }

  // A statement's triples and mendings stay in the batch only if it is kept.
  void BeginStatement() {
    Cursor::BeginStatement();
    long_string_ = {};
    statements_before_ = batch_->statements.size();
    full_above_ = batch_->bytes() + room_bytes_;
    take_part_ = nullptr;
    stopped_ = false;
  }
  // Like BeginStatement, but each part of the statement goes to `take_part`.
  // Requires: the batch holds nothing that was kept.
  void BeginLongStatement(const TakePart& take_part);
  void KeepStatement() {
    if (mended_any_) [[unlikely]]
      CountMendings();
  }
  void DropStatement();

  // Whether the grammar must call HandOnPart before it reads on.
  bool IsOutOfRoom() const { return batch_->bytes() > full_above_; }
  // Empties the batch, and points `open_terms` to copies that stay valid. After BeginStatement it
  // only returns false, and the grammar gives up. Throws TooLargeForMemory.
  bool HandOnPart(std::span<std::string_view* const> open_terms);
  bool stopped_at_long_statement() const { return stopped_ && !starved(); }
  [[noreturn]] void ThrowTooLarge(size_t bytes);

  // Throws TooLargeForMemory.
  void Emit(const Statement& statement) {
    Append(batch_->statements, statement);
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
    const size_t stop = stops(kIriStop).NextFar(start + 1);
    if (At(stop) != '>' || !HasScheme(Slice(start + 1, stop))) [[unlikely]]
      return UnusualIri();
    MoveTo(stop + 1);
    return Checked(Slice(start, stop + 1), start);
  }

  // The part of a literal in quotes. Lives only until the next string is read.
  std::string_view String() {
    const size_t start = at();
    const size_t stop = stops(kStringStop).NextFar(start + 1);
    // An empty string may be the start of a long one.
    if (Peek() != '"' || At(stop) != '"' || stop == start + 1 || stop - start > kMaxTermBytes)
        [[unlikely]]
      return UnusualString();
    MoveTo(stop + 1);
    return Slice(start, stop + 1);
  }

  // The keyword at the cursor, which does not move. Empty at a prefixed name, or anything else.
  std::string_view Word() { return At(NextNameStop(at())) == ':' ? "" : UnusualWord(); }
  // A prefix with its colon, as it is declared.
  std::string_view PrefixName();

  // The node that the text at `at` stands for. `kind` tells two nodes of one place apart.
  std::string_view Anonymous(size_t at, char kind = '\0');
  std::string_view MakeTripleTerm(const Statement& triple, size_t start);

  // Whether terms may be read past the checks of --verify and of their size.
  bool allows_short_cuts() const { return text().size() <= check_above_; }
  UsualTerms usual_terms() {
    return {*this, scope_, known_tags_, options_->blank_names, batch_->arena};
  }

  // Whether a file that was appended to this one seems to start here. A name could start with
  // U+FEFF, but not go on like this.
  bool SeesByteOrderMark() { return Sees(kByteOrderMark) && SeesAfterByteOrderMark(); }
  // Reads it as if it were a statement. False after a fault.
  bool ReadByteOrderMark();

  // Fails at the cursor, with a hint if the text looks like another syntax.
  Failure Unexpected(std::string_view expected);
  // Under --lenient, counts the mending once for the term at `term_start`. Otherwise returns false,
  // and the caller fails with MendingHint.
  bool Mend(Mending mending, size_t term_start);
  static std::string_view MendingHint(Mending mending);

 private:
  static constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  static constexpr size_t kMendings = static_cast<size_t>(Mending::kCount);

  struct Escape {
    char32_t code = 0;
    size_t size = 0;  // 0 if there is no escape.
  };

  // Empty, and no fault, unless UsualTerms can read it.
  std::string_view UsualName() {
    std::string_view name;
    const size_t end = line_based_ || !allows_short_cuts() ? 0 : usual_terms().Name(at(), name);
    if (end == 0 || end >= text().size() || !kEndsName[static_cast<uint8_t>(text()[end])])
      return {};
    MoveTo(end);
    return name;
  }

  // \uXXXX or \UXXXXXXXX.
  Escape NumericEscape(size_t at) {
    if (At(at) != '\\' || AsciiLower(At(at + 1)) != 'u') return {};
    Escape escape{.size = At(at + 1) == 'u' ? size_t{6} : size_t{10}};
    for (size_t i = 2; i < escape.size; ++i) {
      const int digit = HexDigitValue(At(at + i));
      if (digit < 0) return {};
      escape.code = escape.code << 4 | digit;
    }
    return escape;
  }

  // Applies the limit on size, and --verify.
  std::string_view Checked(std::string_view term, size_t start) {
    if (term.size() > check_above_) [[unlikely]]
      return Check(term, start);
    return term;
  }
  std::string_view Check(std::string_view term, size_t start);

  void CheckRoom(size_t more_bytes) {
    const size_t bytes = batch_->bytes() + more_bytes;
    if (bytes > full_above_ + max_statement_bytes_) [[unlikely]]
      ThrowTooLarge(bytes - full_above_);
  }
  void EmptyBatch(std::span<std::string_view* const> open_terms);

  template <typename... Parts>
  std::string_view Join(const Parts&... parts) {
    return turtle::Join(batch_->arena, parts...);
  }

  char SkipSeparator() { return line_based_ ? SkipBlanks() : SkipSpace(); }
  bool SeesAfterByteOrderMark();
  void CountMendings();
  std::string_view OtherTerm(Role role);
  std::string_view TripleTerm();
  std::string_view FormatHint();

  // lexer_iris.cpp
  std::string_view UnusualIri();
  std::optional<size_t> FindIriClose(size_t from);
  bool IriCharacter(size_t start, size_t& at);
  std::string_view Resolve(std::string_view reference, size_t start);

  bool CheckEscape(size_t start, size_t at, Escape& escape);

  // lexer_literals.cpp
  std::string_view Literal();
  std::string_view WithLanguage(std::string_view quoted, size_t start);
  std::string_view WithUnusualLanguage(std::string_view quoted, size_t start, size_t stop);
  std::string_view WithDatatype(std::string_view quoted, size_t start);
  std::string_view UnusualString();
  bool FailsAfterUnclosedString();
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
  size_t room_bytes_ = 0;
  size_t full_above_ = 0;  // The size of the batch at which the statement is out of room.
  const TakePart* take_part_ = nullptr;
  bool stopped_ = false;
  std::string_view long_string_;  // The last one in this statement, as written.

  bool mended_any_ = false;
  std::array<uint64_t, kMendings> mended_{};
  std::array<size_t, kMendings> last_mended_term_{};

  // Where terms are built whose size is not known beforehand.
  std::string name_;

  std::string string_;
  std::string triple_;

  Scope scope_;
  KnownTags known_tags_;
};

}  // namespace ingot::turtle
