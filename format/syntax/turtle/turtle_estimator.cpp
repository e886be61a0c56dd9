#include "format/syntax/turtle/turtle_estimator.h"

#include <algorithm>
#include <string>

#include "format/rdf/characters.h"
#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {
namespace {

class TurtleEstimator final : public MemoryEstimator {
 public:
  TurtleEstimator(Syntax syntax, uint64_t expansion_bytes)
      : line_based_(syntax <= Syntax::kNQuads),
        expansion_bytes_(expansion_bytes),
        base_bytes_(expansion_bytes) {}

  MemoryRequirement requirement() const override {
    // Each open bracket retains up to four terms, which prefix expansion may lengthen.
    const uint64_t open_terms = 4 * (max_depth_ + 1) * (expansion_bytes_ + 32);
    const uint64_t bytes = std::max(max_statement_bytes_, escaped_bytes_) + open_terms;
    return {.text_statement_bytes = bytes + bytes / 8,
            .state_bytes = prefix_bytes_ + PrefixMap::BytesFor(expansion_bytes_)};
  }

  uint64_t first_statement_bytes() const override {
    return first_statement_bytes_ > 0 ? first_statement_bytes_ : bytes_;
  }

 private:
  enum class State : uint8_t {
    kBetweenTerms,
    kComment,
    kIri,
    kOpeningQuotes,
    kString,
    kLongString
  };
  static constexpr size_t kHeadBytes = 8;

  void Scan(std::string_view text) override {
    for (const char c : text) {
      const bool is_escaped = previous_ == '\\';
      if (bytes_ > 0 || (state_ != State::kComment && !IsSpace(c) && c != '#')) Count(c);
      if (!is_escaped || state_ == State::kComment) ScanByte(c);
      if (line_based_ && IsLineEnd(c)) EndStatement();
      previous_ = is_escaped ? '\0' : c;
    }
  }

  void Count(char c) {
    ++bytes_;
    escaped_bytes_ += state_ >= State::kOpeningQuotes && c != '\\' ? EscapedBytes(c) : 1;
    hash_ = Hash(hash_, c);
    if (head_.size() < kHeadBytes) head_ += AsciiLower(c);
  }

  void ScanByte(char c) {
    if (state_ == State::kOpeningQuotes && c != quote_) {
      state_ = quotes_ == 1 ? State::kString : State::kBetweenTerms;
    }
    switch (state_) {
      case State::kBetweenTerms:
        return ScanBetweenTerms(c);
      case State::kComment:
        if (IsLineEnd(c)) state_ = State::kBetweenTerms;
        return;
      case State::kIri:
        has_scheme_ |= c == ':';
        if (c == '>' || c == '<' || IsLineEnd(c)) state_ = State::kBetweenTerms;
        if (c == '>') CountDirective();
        return;
      case State::kString:
        if (c == quote_ || IsLineEnd(c)) state_ = State::kBetweenTerms;
        return;
      case State::kOpeningQuotes:
      case State::kLongString:
        quotes_ = c == quote_ ? quotes_ + 1 : 0;
        if (quotes_ < 3) return;
        quotes_ = 0;
        state_ = state_ == State::kLongString ? State::kBetweenTerms : State::kLongString;
    }
  }

  void ScanBetweenTerms(char c) {
    if (previous_ == '.' && (IsSpace(c) || c == '#')) EndStatement();
    if (c == '#') {
      state_ = State::kComment;
    } else if (c == '<' && previous_ != '<') {
      state_ = State::kIri;
      has_scheme_ = false;
    } else if (c == '"' || c == '\'') {
      state_ = State::kOpeningQuotes;
      quote_ = c;
      quotes_ = 1;
    } else if (c == '[' || c == '(' || (c == '|' && previous_ == '{')) {
      max_depth_ = std::max(max_depth_, std::min<uint64_t>(++depth_, kMaxNesting));
    } else if (c == ']' || c == ')' || (c == '}' && previous_ == '|')) {
      depth_ -= depth_ > 0 ? 1 : 0;
    } else if ((c == ',' || c == ';') && depth_ == 0 && bytes_ >= kCommitBytes) {
      // The parser's commit points may differ from these, but by at most this much.
      escaped_bytes_ += kCommitBytes;
      EndStatement();
    } else if (c == '}') {
      EndStatement();
    }
  }

  // Called at the end of each IRI, which may be the end of a prefix or base directive.
  void CountDirective() {
    const std::string_view word = std::string_view(head_).substr(head_.starts_with('@') ? 1 : 0);
    const auto is = [&](std::string_view keyword) {
      return word.starts_with(keyword) && word.size() > keyword.size() &&
             (IsSpace(word[keyword.size()]) || word[keyword.size()] == '<');
    };
    if (!is("prefix") && !is("base")) return;
    const uint64_t iri_bytes = bytes_ + (has_scheme_ ? 0 : base_bytes_);
    expansion_bytes_ = std::max(expansion_bytes_, iri_bytes);
    if (is("base")) {
      base_bytes_ = iri_bytes;
    } else if (IsNew(hash_ + iri_bytes)) {
      prefix_bytes_ += PrefixMap::BytesFor(iri_bytes);
    }
    EndStatement();
  }

  void EndStatement() {
    if (first_statement_bytes_ == 0) first_statement_bytes_ = bytes_;
    max_statement_bytes_ = std::max(max_statement_bytes_, escaped_bytes_);
    bytes_ = escaped_bytes_ = depth_ = hash_ = 0;
    head_.clear();
    state_ = State::kBetweenTerms;
  }

  const bool line_based_;
  uint64_t expansion_bytes_;
  uint64_t base_bytes_;
  uint64_t prefix_bytes_ = 0;
  uint64_t first_statement_bytes_ = 0;
  uint64_t max_statement_bytes_ = 0;
  uint64_t max_depth_ = 0;

  // The state of the current statement.
  State state_ = State::kBetweenTerms;
  char previous_ = '\0';
  char quote_ = '\0';
  int quotes_ = 0;  // The number of consecutive quotes.
  bool has_scheme_ = false;
  uint64_t bytes_ = 0;
  uint64_t escaped_bytes_ = 0;
  uint64_t depth_ = 0;
  uint64_t hash_ = 0;
  std::string head_;  // The statement's first bytes, in lower case.
};

}  // namespace

std::unique_ptr<MemoryEstimator> MakeTurtleEstimator(Syntax syntax, uint64_t expansion_bytes) {
  return std::make_unique<TurtleEstimator>(syntax, expansion_bytes);
}

}  // namespace ingot::turtle
