#include "format/syntax/turtle/lexer.h"

#include <fmt/core.h>

#include <functional>

#include "format/rdf/term.h"
#include "format/rdf/verify.h"
#include "format/rdf/vocabulary.h"

namespace ingot::turtle {
namespace {

constexpr size_t kScratchBytesKept = 256 * kKiB;

// In the order of the enumerations.
constexpr std::string_view kRoleNames[] = {"a subject",  "a predicate",    "an object",
                                           "a datatype", "a graph's name", "a reifier"};
constexpr struct {
  const char* name;
  std::string_view hint;
} kMendingTexts[] = {
    {kFixedIriCharacter, "--lenient percent-encodes it."},
    {"IRI without its closing bracket", "--lenient closes it at the first space."},
    {"surrogate pair", "--lenient joins the pair into one character."},
    {"stray backslash", "Write \\\\ for a backslash. --lenient takes this one as that."},
    {"line break in a string", "Write \\n for a line break. --lenient takes this one as that."},
    {"underscore in a language tag", "--lenient takes '_' as '-'."},
    {"forbidden character in a prefixed name",
     "Write the IRI in full. --lenient takes the character as part of the name."},
    {"undeclared empty prefix", "Declare it with @prefix. --lenient takes it as <#>."},
    {"directive inside a graph", "Move it before the graph. --lenient allows it here."},
    {"byte order mark inside a file", "Joining files leaves these behind. --lenient drops them."},
};
static_assert(std::size(kMendingTexts) == static_cast<size_t>(Mending::kCount));

}  // namespace

void Lexer::Configure(const ReadOptions& options, Batch& batch, size_t room_bytes) {
  room_bytes_ = room_bytes;
  options_ = &options;
  batch_ = &batch;
  line_based_ = options.syntax == Syntax::kNTriples || options.syntax == Syntax::kNQuads;
  check_above_ = options.verify ? 0 : kMaxTermBytes;
  max_statement_bytes_ = options.max_statement_bytes;
  mended_ = {};
  mended_any_ = false;
}

void Lexer::Shrink() {
  Cursor::Shrink();
  for (std::string* scratch : {&name_, &string_, &triple_}) {
    if (scratch->capacity() > kScratchBytesKept) std::string().swap(*scratch);
  }
}

void Lexer::DropStatement() {
  batch_->statements.resize(statements_before_);
  mended_ = {};
  mended_any_ = false;
}

void Lexer::BeginLongStatement(const TakePart& take_part) {
  DropStatement();
  BeginStatement();
  take_part_ = &take_part;
  EmptyBatch({});
}

bool Lexer::HandOnPart(std::span<std::string_view* const> open_terms) {
  stopped_ = take_part_ == nullptr;
  if (stopped_) return false;
  (*take_part_)(*batch_);
  EmptyBatch(open_terms);
  return true;
}

void Lexer::EmptyBatch(std::span<std::string_view* const> open_terms) {
  Arena kept;
  std::string_view last;
  std::string_view last_copy;
  const auto keep = [&](std::string_view& term) {
    const std::less<> before;
    const bool is_in_text =
        !before(term.data(), text().data()) && before(term.data(), text().data() + text().size());
    if (term.empty() || is_in_text) return;
    if (term.data() != last.data() || term.size() != last.size()) {
      if (kept.bytes() + term.size() > max_statement_bytes_)
        ThrowTooLarge(kept.bytes() + term.size());
      last = term;
      last_copy = kept.Copy(term);
    }
    term = last_copy;
  };
  for (std::string_view* const term : scope_.TermsInBatch()) keep(*term);
  for (std::string_view* const term : open_terms) keep(*term);
  scope_.ForgetNamespaces();
  batch_->statements.clear();
  batch_->arena = std::move(kept);
  // Room for as much again keeps the cost of copying linear.
  full_above_ = 2 * batch_->bytes() + room_bytes_;
}

void Lexer::ThrowTooLarge(size_t bytes) {
  throw TooLargeForMemory{Locate(statement_start()).line, bytes};
}

bool Lexer::Mend(Mending mending, size_t term_start) {
  if (!options_->lenient) return false;
  const auto index = static_cast<size_t>(mending);
  if (mended_[index] == 0 || last_mended_term_[index] != term_start) ++mended_[index];
  last_mended_term_[index] = term_start;
  return mended_any_ = true;
}

std::string_view Lexer::MendingHint(Mending mending) {
  return kMendingTexts[static_cast<size_t>(mending)].hint;
}

void Lexer::CountMendings() {
  for (size_t index = 0; index < kMendings; ++index) {
    if (mended_[index] > 0) batch_->mended[kMendingTexts[index].name] += mended_[index];
  }
  mended_ = {};
  mended_any_ = false;
}

std::string_view Lexer::Check(std::string_view term, size_t start) {
  if (term.size() > kMaxTermBytes) return FailTooLong(start);
  if (!batch_->statements.empty()) {
    const Statement& above = batch_->statements.back();
    if (AreEqual(term, above.subject) || AreEqual(term, above.predicate)) return term;
  }
  std::optional<TermViolation> fault = VerifyTerm(term);
  if (!fault) return term;
  return Fail(start, fault->kind, std::move(fault->message),
              "Without --verify, it is loaded as it is.");
}

std::string_view Lexer::OtherTerm(Role role) {
  const char c = Peek();
  const bool takes_blank_node = role != Role::kPredicate && role != Role::kDatatype;
  if (takes_blank_node && Sees("_:")) return BlankNode();
  if (role == Role::kObject && Sees("<<(")) return TripleTerm();
  const std::string_view expected = kRoleNames[static_cast<size_t>(role)];
  if (line_based_) return Unexpected(expected);

  if (role == Role::kObject) {
    if (c == '\'') return Literal();
    if (IsAsciiDigit(c) || c == '+' || c == '-' || (c == '.' && IsAsciiDigit(Peek(1)))) {
      return Number();
    }
  }
  const size_t start = at();
  if (takes_blank_node && Take("[")) {
    SkipSpace();
    if (Take("]")) return Anonymous(start);
    MoveTo(start);
  }
  const size_t end = PrefixEnd();
  if (At(end) == ':') return PrefixedName(end + 1);
  const std::string_view word = Slice(start, end);
  if (role == Role::kPredicate && word == "a") {
    MoveTo(end);
    return rdf::kType;
  }
  if (role == Role::kObject && (word == "true" || word == "false")) {
    MoveTo(end);
    return Join("\"", word, "\"^^", xsd::kBoolean);
  }
  return Unexpected(expected);
}

// Only the object can be a triple term again, so a loop does, and nothing is copied level by level.
std::string_view Lexer::TripleTerm() {
  const size_t start = at();
  triple_.clear();
  const auto append = [&](Role role) {
    const std::string_view term = Term(role);
    if (term.empty()) return false;
    if (triple_.size() + term.size() > kMaxTermBytes) return bool{FailTooLong(start)};
    CheckRoom(triple_.size() + term.size());
    triple_.append(term).append(" ");
    SkipSeparator();
    return true;
  };
  size_t depth = 0;
  while (Sees("<<(")) {
    if (++depth > kMaxNesting) return FailTooDeep();
    Advance(3);
    SkipSeparator();
    triple_ += "<<( ";
    if (!append(Role::kSubject) || !append(Role::kPredicate)) return {};
  }
  if (!append(Role::kObject)) return {};
  while (depth-- > 0) {
    SkipSeparator();
    if (!Take(")>>")) return Unexpected("')>>'");
    triple_ += depth > 0 ? ")>> " : ")>>";
  }
  return triple_.size() > kMaxTermBytes ? FailTooLong(start) : Join(triple_);
}

std::string_view Lexer::MakeTripleTerm(const Statement& triple, size_t start) {
  triple_.clear();
  AppendTripleTerm(triple_, triple.subject, triple.predicate, triple.object);
  // Around a triple term that is nested as deep as may be, this would be one level too many.
  size_t depth = 1;
  for (std::string_view inner = triple.object; KindOf(inner) == TermKind::kTripleTerm; ++depth) {
    inner = SplitTripleTerm(inner).object;
  }
  if (depth > kMaxNesting) return FailTooDeep();
  return triple_.size() > kMaxTermBytes ? FailTooLong(start) : Join(triple_);
}

bool Lexer::SeesAfterByteOrderMark() {
  const size_t next = at() + kByteOrderMark.size();
  return line_based_ || At(NameEnd(next)) != ':';
}

bool Lexer::ReadByteOrderMark() {
  const size_t start = at();
  Advance(kByteOrderMark.size());
  if (Mend(Mending::kByteOrderMark, start)) return true;
  Fail(start, "syntax error", "a byte order mark can stand only at the start of a file",
       MendingHint(Mending::kByteOrderMark));
  fault().resume = at();
  return false;
}

Failure Lexer::Unexpected(std::string_view expected) {
  if (FailsAfterUnclosedString()) return {};
  if (!IsEnd(at()) && CharacterAt(at()).size == 0) return FailNotUtf8(at());
  if (syntax() == Syntax::kN3) {
    const char* const what = Sees("{")                   ? "a formula"
                             : Sees("=>") || Sees("<=")  ? "a rule"
                             : Sees("?") || Sees("@for") ? "a variable"
                                                         : nullptr;
    if (what != nullptr) {
      return Fail(at(), "N3 beyond RDF", fmt::format("this is {}, which RDF can't hold", what),
                  "Only the part of N3 that is RDF can be loaded.");
    }
  }
  return Fail(at(), "syntax error",
              fmt::format("expected {}, found {}", expected, DescribeToken(at())), FormatHint());
}

std::string_view Lexer::FormatHint() {
  const char c = Peek();
  if (c == '\0' && !IsEnd(at())) return "If the file is UTF-16, say so: --encoding utf-16le.";
  const std::string_view word = Word();
  const bool is_graph = (c == '{' && Peek(1) != '|') || EqualsIgnoringCase(word, "graph");
  if (is_graph && syntax() != Syntax::kTriG) return "If this is TriG, use --format trig.";
  if (!line_based_) return {};
  const bool is_turtle =
      IsOneOf(c, "@;,[('{~") || IsAsciiDigit(c) || IsLineEnd(c) || Sees("<<") ||
      At(PrefixEnd()) == ':' || word == "a" || word == "true" || word == "false" ||
      EqualsIgnoringCase(word, "prefix") || EqualsIgnoringCase(word, "base") ||
      EqualsIgnoringCase(word, "version") ||
      (at() >= statement_start() + 2 && c == '"' && Slice(at() - 2, at()) == R"("")");
  if (!is_turtle) return {};
  return syntax() == Syntax::kNTriples ? "If this is Turtle, use --format ttl."
                                       : "If this is TriG or Turtle, use --format trig.";
}

}  // namespace ingot::turtle
