#pragma once

// Reads the terms of the Turtle family, converts them to canonical form, and reports or fixes their
// errors. The slow paths are in lexer_iris.cpp, lexer_literals.cpp and lexer_names.cpp.

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/syntax/common/read_options.h"
#include "format/syntax/turtle/cursor.h"
#include "format/syntax/turtle/fast_terms.h"
#include "format/syntax/turtle/scope.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot::turtle {

// The position of a term in a statement, which determines the kinds of term that are allowed.
enum class Role : uint8_t { kSubject, kPredicate, kObject, kDatatype, kGraph, kReifier };

inline constexpr std::string_view kUnclosedString = "unclosed string";

// The errors that --lenient fixes.
enum class Fix : uint8_t {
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

// Appends `statement` word by word. A wider load of just-stored words defeats store forwarding.
inline void Append(std::vector<Statement>& statements, const Statement& statement) {
  const auto copy = [](const std::string_view& term) {
    return std::string_view(term.data(), term.size());
  };
  statements.emplace_back(Statement{copy(statement.subject), copy(statement.predicate),
                                    copy(statement.object), copy(statement.graph)});
}

// A function that returns a term starts at the term's first byte and leaves the cursor after it.
// The term is valid as long as the batch and the text are. An empty term means an error.
class Lexer : public Cursor {
 public:
  // `options` and `batch` must outlive the parse. A statement counts as long once it has added
  // `flush_bytes` to the batch.
  void Configure(const ReadOptions& options, StatementBatch& batch, size_t flush_bytes);
  // Frees the memory that a very long statement required.
  void Shrink();

  const ReadOptions& options() const { return *options_; }
  Syntax syntax() const { return options_->syntax; }
  Scope& scope() { return scope_; }
  StatementBatch& batch() { return *batch_; }

  // Starts a statement, which must end with CommitStatement or RollBackStatement.
  void BeginStatement() {
    Cursor::BeginStatement();
    long_string_ = {};
    statements_before_ = batch_->statements.size();
    flush_threshold_ = batch_->bytes() + flush_bytes_;
    sink_ = nullptr;
    stopped_ = false;
  }
  // Like BeginStatement, but each full batch of the statement is flushed to `sink`.
  // Requires: the batch contains nothing that was committed.
  void BeginLongStatement(const PartialBatchSink& sink);
  void CommitStatement() {
    if (has_fixes_) [[unlikely]]
      CommitFixCounts();
  }
  void RollBackStatement();

  // Returns whether the grammar must call FlushPartialStatement before it continues.
  bool NeedsFlush() const { return batch_->bytes() > flush_threshold_; }
  // Passes the batch to the sink, clears it, and points `open_terms` to copies that remain valid.
  // Without BeginLongStatement there is no sink: it then returns false, and the grammar must stop.
  // Throws TooLargeForMemoryError.
  bool FlushPartialStatement(std::span<std::string_view* const> open_terms);
  bool stopped_at_long_statement() const { return stopped_ && !needs_more_input(); }
  [[noreturn]] void ThrowTooLarge(size_t bytes);

  // Throws TooLargeForMemoryError.
  void Emit(const Statement& statement) {
    Append(batch_->statements, statement);
    CheckStatementSize(0);
  }

  // Reads any term that produces no triples of its own, if the syntax allows it in `role`.
  std::string_view ReadTerm(Role role) {
    const char c = Peek();
    if (IsAsciiLetter(c) || c == ':') {
      const std::string_view name = ReadPrefixedNameFast();
      if (!name.empty()) [[likely]]
        return name;
    } else if (c == '<') {
      if (Peek(1) != '<') return ReadIriRef();
    } else if (c == '"' && role == Role::kObject) {
      return ReadRdfLiteral();
    }
    return ReadTermSlow(role);
  }

  std::string_view ReadIriRef() {
    const size_t start = at();
    const size_t stop = stops(kIriStop).NextFar(start + 1);
    if (At(stop) != '>' || !HasScheme(Substring(start + 1, stop))) [[unlikely]]
      return ReadIriRefSlow();
    MoveTo(stop + 1);
    return Validate(Substring(start, stop + 1), start);
  }

  // Reads the quoted part of a literal. The result is valid only until the next string is read.
  std::string_view ReadString() {
    const size_t start = at();
    const size_t stop = stops(kStringStop).NextFar(start + 1);
    // Two adjacent quotes may be the start of a long string.
    if (Peek() != '"' || At(stop) != '"' || stop == start + 1 || stop - start > kMaxTermBytes)
        [[unlikely]]
      return ReadStringSlow();
    MoveTo(stop + 1);
    return Substring(start, stop + 1);
  }

  // Returns the bare word at the cursor without consuming it, or nothing at any other token.
  std::string_view PeekKeyword() { return At(NextNameStop(at())) == ':' ? "" : PeekKeywordSlow(); }
  // Reads a prefix and its colon in a declaration (PNAME_NS).
  std::string_view ReadPrefixName();

  // Makes a blank node named after position `at`. `kind` distinguishes nodes of one position.
  std::string_view MakeAnonymous(size_t at, char kind = '\0');
  std::string_view MakeTripleTerm(const Statement& triple, size_t start);

  // Returns whether the fast paths may be used. They bypass --verify and the limit on term size.
  bool allows_fast_path() const { return text().size() <= validation_threshold_; }
  FastTermReader fast_terms() {
    return {*this, scope_, tag_cache_, options_->blank_names, batch_->arena};
  }

  // Returns whether the cursor is at the byte order mark of a concatenated file. U+FEFF can also
  // start a prefixed name, which does not count as a byte order mark.
  bool AtByteOrderMark() { return LookingAt(kByteOrderMark) && IsStrayByteOrderMark(); }
  // Consumes the byte order mark as if it were a statement. Returns false on an error.
  bool ReadByteOrderMark();

  // Records a syntax error at the cursor, with a hint if the text looks like another syntax.
  ErrorResult FailExpected(std::string_view expected);
  // Under --lenient, counts `fix` once for the term at `term_start` and returns true. Otherwise
  // returns false, and the caller should fail with FixHint.
  bool TryFix(Fix fix, size_t term_start);
  static std::string_view FixHint(Fix fix);

 private:
  static constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  static constexpr size_t kFixKinds = static_cast<size_t>(Fix::kCount);

  struct Escape {
    char32_t code = 0;
    size_t size = 0;  // Zero if there is no escape.
  };

  // Reads a prefixed name by the fast path. If that fails, returns nothing and records no error.
  std::string_view ReadPrefixedNameFast() {
    std::string_view name;
    const size_t end =
        line_based_ || !allows_fast_path() ? 0 : fast_terms().ReadPrefixedName(at(), name);
    if (end == 0 || end >= text().size() || !kEndsName[static_cast<uint8_t>(text()[end])])
      return {};
    MoveTo(end);
    return name;
  }

  // Decodes \uXXXX or \UXXXXXXXX at `at` (UCHAR).
  Escape PeekNumericEscape(size_t at) {
    if (At(at) != '\\' || AsciiLower(At(at + 1)) != 'u') return {};
    Escape escape{.size = At(at + 1) == 'u' ? size_t{6} : size_t{10}};
    for (size_t i = 2; i < escape.size; ++i) {
      const int digit = HexDigitValue(At(at + i));
      if (digit < 0) return {};
      escape.code = escape.code << 4 | digit;
    }
    return escape;
  }

  // Applies the limit on term size and --verify. Returns `term`, or nothing on an error.
  std::string_view Validate(std::string_view term, size_t start) {
    if (term.size() > validation_threshold_) [[unlikely]]
      return ValidateSlow(term, start);
    return term;
  }
  std::string_view ValidateSlow(std::string_view term, size_t start);

  void CheckStatementSize(size_t more_bytes) {
    const size_t bytes = batch_->bytes() + more_bytes;
    if (bytes > flush_threshold_ + max_statement_bytes_) [[unlikely]]
      ThrowTooLarge(bytes - flush_threshold_);
  }
  void ClearBatch(std::span<std::string_view* const> open_terms);

  template <typename... Parts>
  std::string_view Join(const Parts&... parts) {
    return turtle::Join(batch_->arena, parts...);
  }

  char SkipSeparator() { return line_based_ ? SkipBlanks() : SkipSpace(); }
  bool IsStrayByteOrderMark();
  void CommitFixCounts();
  std::string_view ReadTermSlow(Role role);
  std::string_view ReadTripleTerm();
  std::string_view FormatHint();

  // lexer_iris.cpp
  std::string_view ReadIriRefSlow();
  std::optional<size_t> FindIriClose(size_t from);
  bool ReadIriCharacter(size_t start, size_t& at);
  std::string_view Resolve(std::string_view reference, size_t start);
  bool ValidateEscape(size_t start, size_t at, Escape& escape);

  // lexer_literals.cpp
  std::string_view ReadRdfLiteral();
  std::string_view ReadLangDir(std::string_view quoted, size_t start);
  std::string_view ReadLangDirSlow(std::string_view quoted, size_t start, size_t stop);
  std::string_view ReadDatatype(std::string_view quoted, size_t start);
  std::string_view ReadStringSlow();
  bool FailIfAfterUnclosedString();
  size_t NextInString(char quote, size_t at);
  bool ReadStringCharacter(size_t start, size_t& at, bool is_long);
  bool ReadStringEscape(size_t start, size_t& at);
  bool ClosesOnLaterLine(size_t start, size_t line_end);
  std::string_view ReadNumericLiteral();

  // lexer_names.cpp
  size_t NameEnd(size_t from);
  size_t PrefixEnd();
  std::string_view PeekKeywordSlow();
  std::string_view ReadBlankNodeLabel();
  std::string_view ReadPrefixedName(size_t local);
  bool ReadLocalName(size_t start);
  bool IsFixableInName(size_t at);

  static constexpr std::array<bool, 256> kEndsName = [] {
    std::array<bool, 256> table{};
    for (const char c : std::string_view(" \t\r\n,;])")) table[static_cast<uint8_t>(c)] = true;
    return table;
  }();

  const ReadOptions* options_ = nullptr;
  StatementBatch* batch_ = nullptr;
  bool line_based_ = false;
  size_t validation_threshold_ = 0;
  size_t max_statement_bytes_ = 0;
  size_t statements_before_ = 0;
  size_t flush_bytes_ = 0;
  size_t flush_threshold_ = 0;  // The batch size above which the statement must be flushed.
  const PartialBatchSink* sink_ = nullptr;
  bool stopped_ = false;
  std::string_view long_string_;  // The source text of this statement's last long string.

  bool has_fixes_ = false;
  std::array<uint64_t, kFixKinds> fix_counts_{};
  std::array<size_t, kFixKinds> last_fixed_term_{};

  // Scratch buffers for terms whose size is not known in advance.
  std::string name_;
  std::string string_;
  std::string triple_;

  Scope scope_;
  LanguageTagCache tag_cache_;
};

}  // namespace ingot::turtle
