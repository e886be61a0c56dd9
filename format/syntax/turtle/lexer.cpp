#include "format/syntax/turtle/lexer.h"

#include <fmt/core.h>

#include <functional>

#include "format/rdf/term.h"
#include "format/rdf/verify.h"
#include "format/rdf/vocabulary.h"

namespace ingot::turtle {
namespace {

constexpr size_t kMaxRetainedScratchBytes = 256 * kKiB;

// These tables are indexed by Role and by Fix. The name of a fix is a key of the report.
constexpr std::string_view kRoleNames[] = {"a subject",  "a predicate",  "an object",
                                           "a datatype", "a graph name", "a reifier"};
constexpr struct {
  const char* name;
  std::string_view hint;
} kFixTexts[] = {
    {kFixedIriCharacter, "--lenient percent-encodes it."},
    {"IRI without its closing bracket", "--lenient closes it at the first space."},
    {"surrogate pair", "--lenient joins the pair into one character."},
    {"stray backslash",
     "Write \\\\ for a backslash. --lenient reads this one as a literal backslash."},
    {"line break in a string",
     "Write \\n for a line break. --lenient reads the line break as part of the string."},
    {"underscore in a language tag", "--lenient replaces '_' with '-'."},
    {"forbidden character in a prefixed name",
     "Write the IRI in full. --lenient accepts the character as part of the name."},
    {"undeclared empty prefix", "Declare it with @prefix. --lenient defines it as <#>."},
    {"directive inside a graph", "Move it before the graph. --lenient allows it here."},
    {"byte order mark inside a file",
     "This is usually caused by concatenating files. --lenient ignores it."},
};
static_assert(std::size(kFixTexts) == static_cast<size_t>(Fix::kCount));

}  // namespace

void Lexer::Configure(const ReadOptions& options, StatementBatch& batch, size_t flush_bytes) {
  flush_bytes_ = flush_bytes;
  options_ = &options;
  batch_ = &batch;
  line_based_ = options.syntax == Syntax::kNTriples || options.syntax == Syntax::kNQuads;
  validation_threshold_ = options.verify ? 0 : kMaxTermBytes;
  max_statement_bytes_ = options.max_statement_bytes;
  fix_counts_ = {};
  has_fixes_ = false;
}

void Lexer::Shrink() {
  Cursor::Shrink();
  for (std::string* scratch : {&name_, &string_, &triple_}) {
    if (scratch->capacity() > kMaxRetainedScratchBytes) std::string().swap(*scratch);
  }
}

void Lexer::RollBackStatement() {
  batch_->statements.resize(statements_before_);
  fix_counts_ = {};
  has_fixes_ = false;
}

void Lexer::BeginLongStatement(const PartialBatchSink& sink) {
  RollBackStatement();
  BeginStatement();
  sink_ = &sink;
  ClearBatch({});
}

bool Lexer::FlushPartialStatement(std::span<std::string_view* const> open_terms) {
  stopped_ = sink_ == nullptr;
  if (stopped_) return false;
  (*sink_)(*batch_);
  ClearBatch(open_terms);
  return true;
}

void Lexer::ClearBatch(std::span<std::string_view* const> open_terms) {
  Arena copies;
  std::string_view last;
  std::string_view last_copy;
  const auto repoint = [&](std::string_view& term) {
    const std::less<> before;
    const bool is_in_text =
        !before(term.data(), text().data()) && before(term.data(), text().data() + text().size());
    if (term.empty() || is_in_text) return;
    if (term.data() != last.data() || term.size() != last.size()) {
      if (copies.bytes() + term.size() > max_statement_bytes_)
        ThrowTooLarge(copies.bytes() + term.size());
      last = term;
      last_copy = copies.Copy(term);
    }
    term = last_copy;
  };
  for (std::string_view* const term : scope_.TermsInBatch()) repoint(*term);
  for (std::string_view* const term : open_terms) repoint(*term);
  scope_.ClearNamespaceCache();
  batch_->statements.clear();
  batch_->arena = std::move(copies);
  // Doubling the threshold keeps the total cost of copying linear.
  flush_threshold_ = 2 * batch_->bytes() + flush_bytes_;
}

void Lexer::ThrowTooLarge(size_t bytes) {
  throw TooLargeForMemoryError{Locate(statement_start()).line, bytes};
}

bool Lexer::TryFix(Fix fix, size_t term_start) {
  if (!options_->lenient) return false;
  const auto index = static_cast<size_t>(fix);
  if (fix_counts_[index] == 0 || last_fixed_term_[index] != term_start) ++fix_counts_[index];
  last_fixed_term_[index] = term_start;
  return has_fixes_ = true;
}

std::string_view Lexer::FixHint(Fix fix) { return kFixTexts[static_cast<size_t>(fix)].hint; }

void Lexer::CommitFixCounts() {
  for (size_t index = 0; index < kFixKinds; ++index) {
    if (fix_counts_[index] > 0) batch_->fixes[kFixTexts[index].name] += fix_counts_[index];
  }
  fix_counts_ = {};
  has_fixes_ = false;
}

std::string_view Lexer::ValidateSlow(std::string_view term, size_t start) {
  if (term.size() > kMaxTermBytes) return FailTooLong(start);
  if (!batch_->statements.empty()) {
    const Statement& previous = batch_->statements.back();
    if (AreEqual(term, previous.subject) || AreEqual(term, previous.predicate)) return term;
  }
  std::optional<TermViolation> error = VerifyTerm(term);
  if (!error) return term;
  return Fail(start, error->kind, std::move(error->message),
              "Without --verify, the term is loaded unchanged.");
}

std::string_view Lexer::ReadTermSlow(Role role) {
  const char c = Peek();
  const bool allows_blank_node = role != Role::kPredicate && role != Role::kDatatype;
  if (allows_blank_node && LookingAt("_:")) return ReadBlankNodeLabel();
  if (role == Role::kObject && LookingAt("<<(")) return ReadTripleTerm();
  const std::string_view expected = kRoleNames[static_cast<size_t>(role)];
  if (line_based_) return FailExpected(expected);

  if (role == Role::kObject) {
    if (c == '\'') return ReadRdfLiteral();
    if (IsAsciiDigit(c) || c == '+' || c == '-' || (c == '.' && IsAsciiDigit(Peek(1)))) {
      return ReadNumericLiteral();
    }
  }
  const size_t start = at();
  if (allows_blank_node && TryConsume("[")) {
    SkipSpace();
    if (TryConsume("]")) return MakeAnonymous(start);
    MoveTo(start);
  }
  const size_t end = PrefixEnd();
  if (At(end) == ':') return ReadPrefixedName(end + 1);
  const std::string_view word = Substring(start, end);
  if (role == Role::kPredicate && word == "a") {
    MoveTo(end);
    return rdf::kType;
  }
  if (role == Role::kObject && (word == "true" || word == "false")) {
    MoveTo(end);
    return Join("\"", word, "\"^^", xsd::kBoolean);
  }
  return FailExpected(expected);
}

// Only the object can be another triple term, so a loop suffices and no level is copied twice.
std::string_view Lexer::ReadTripleTerm() {
  const size_t start = at();
  triple_.clear();
  const auto append = [&](Role role) {
    const std::string_view term = ReadTerm(role);
    if (term.empty()) return false;
    if (triple_.size() + term.size() > kMaxTermBytes) return bool{FailTooLong(start)};
    CheckStatementSize(triple_.size() + term.size());
    triple_.append(term).append(" ");
    SkipSeparator();
    return true;
  };
  size_t depth = 0;
  while (LookingAt("<<(")) {
    if (++depth > kMaxNesting) return FailTooDeep();
    Advance(3);
    SkipSeparator();
    triple_ += "<<( ";
    if (!append(Role::kSubject) || !append(Role::kPredicate)) return {};
  }
  if (!append(Role::kObject)) return {};
  while (depth-- > 0) {
    SkipSeparator();
    if (!TryConsume(")>>")) return FailExpected("')>>'");
    triple_ += depth > 0 ? ")>> " : ")>>";
  }
  return triple_.size() > kMaxTermBytes ? FailTooLong(start) : Join(triple_);
}

std::string_view Lexer::MakeTripleTerm(const Statement& triple, size_t start) {
  triple_.clear();
  AppendTripleTerm(triple_, triple.subject, triple.predicate, triple.object);
  // The object may already be nested to the limit, in which case this level exceeds it.
  size_t depth = 1;
  for (std::string_view inner = triple.object; KindOf(inner) == TermKind::kTripleTerm; ++depth) {
    inner = SplitTripleTerm(inner).object;
  }
  if (depth > kMaxNesting) return FailTooDeep();
  return triple_.size() > kMaxTermBytes ? FailTooLong(start) : Join(triple_);
}

bool Lexer::IsStrayByteOrderMark() {
  const size_t next = at() + kByteOrderMark.size();
  return line_based_ || At(NameEnd(next)) != ':';
}

bool Lexer::ReadByteOrderMark() {
  const size_t start = at();
  Advance(kByteOrderMark.size());
  if (TryFix(Fix::kByteOrderMark, start)) return true;
  Fail(start, "syntax error", "a byte order mark is allowed only at the start of a file",
       FixHint(Fix::kByteOrderMark));
  error().resume = at();
  return false;
}

ErrorResult Lexer::FailExpected(std::string_view expected) {
  if (FailIfAfterUnclosedString()) return {};
  if (!IsEnd(at()) && CharacterAt(at()).size == 0) return FailNotUtf8(at());
  if (syntax() == Syntax::kN3) {
    const char* const what = LookingAt("{")                        ? "a formula"
                             : LookingAt("=>") || LookingAt("<=")  ? "a rule"
                             : LookingAt("?") || LookingAt("@for") ? "a variable"
                                                                   : nullptr;
    if (what != nullptr) {
      return Fail(at(), "N3 beyond RDF", fmt::format("{} cannot be represented in RDF", what),
                  "Only the RDF subset of N3 can be loaded.");
    }
  }
  return Fail(at(), "syntax error",
              fmt::format("expected {}, found {}", expected, DescribeToken(at())), FormatHint());
}

std::string_view Lexer::FormatHint() {
  const char c = Peek();
  if (c == '\0' && !IsEnd(at())) return "If the file is UTF-16, use --encoding utf-16le.";
  const std::string_view word = PeekKeyword();
  const bool is_graph = (c == '{' && Peek(1) != '|') || EqualsIgnoringCase(word, "graph");
  if (is_graph && syntax() != Syntax::kTriG) return "If this is TriG, use --format trig.";
  if (!line_based_) return {};
  const bool is_turtle =
      IsOneOf(c, "@;,[('{~") || IsAsciiDigit(c) || IsLineEnd(c) || LookingAt("<<") ||
      At(PrefixEnd()) == ':' || word == "a" || word == "true" || word == "false" ||
      EqualsIgnoringCase(word, "prefix") || EqualsIgnoringCase(word, "base") ||
      EqualsIgnoringCase(word, "version") ||
      (at() >= statement_start() + 2 && c == '"' && Substring(at() - 2, at()) == R"("")");
  if (!is_turtle) return {};
  return syntax() == Syntax::kNTriples ? "If this is Turtle, use --format ttl."
                                       : "If this is TriG or Turtle, use --format trig.";
}

}  // namespace ingot::turtle
