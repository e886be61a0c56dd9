#include "format/syntax/turtle/fragment_reader.h"

#include "base/error.h"
#include "format/syntax/turtle/line_grammar.h"
#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {
namespace {

using End = ParsedFragment::End;
using Gap = TextState::Gap;

// A longer fragment is indexed one range at a time, since a full batch may leave most of it unread.
constexpr size_t kIndexedRangeBytes = 512 * kKiB;

template <typename Grammar>
class FragmentReader {
 public:
  FragmentReader(Lexer& in, const TextState& state, const PartialBatchSink& sink)
      : in_(in), grammar_(in), batch_(in.batch()), sink_(sink) {
    result_.state = {.position = state.position, .gap = state.gap};
  }

  ParsedFragment Read(const TextFragment& fragment) && {
    for (size_t range_bytes = kIndexedRangeBytes;;) {
      SkipLineFeedAfterCr(fragment.text);
      const std::string_view rest = fragment.text.substr(result_.consumed);
      const bool is_final_range = rest.size() <= range_bytes;
      const size_t consumed =
          ReadRange(rest.substr(0, range_bytes), is_final_range && fragment.last);
      result_.consumed += consumed;
      if (is_final_range || result_.end != End::kEndOfText) return std::move(result_);
      range_bytes = consumed > 0 ? kIndexedRangeBytes : 4 * range_bytes;
    }
  }

 private:
  void SkipLineFeedAfterCr(std::string_view text) {
    if (result_.state.gap != Gap::kAfterCr || !text.substr(result_.consumed).starts_with('\n')) {
      return;
    }
    ++result_.consumed;
    ++result_.state.position.offset;
    result_.state.gap = Gap::kPlain;
  }

  size_t ReadRange(std::string_view text, bool last) {
    TextState& state = result_.state;
    in_.Start(text, state.position, last, Grammar::kIndexLevel);
    in_comment_ = state.gap == Gap::kInComment;
    result_.end = ReadStatements(last);
    const size_t consumed = in_.at();
    if (consumed > 0) {
      state.position = in_.Locate(consumed);
      state.gap = in_comment_                  ? Gap::kInComment
                  : text[consumed - 1] == '\r' ? Gap::kAfterCr
                                               : Gap::kPlain;
    }
    return consumed;
  }

  // Leaves the cursor at the end of the text that the batch covers.
  End ReadStatements(bool last) {
    while (true) {
      if (!SkipGap() && !(last && grammar_.IsUnfinished())) return End::kEndOfText;
      if (IsFull()) return End::kBatchFull;
      const size_t start = in_.at();
      grammar_.ReadStatementsFast(in_.options().batch_bytes - other_bytes_);
      if (in_.at() > start) {
        made_progress_ = true;
        continue;
      }
      in_.BeginStatement();
      if (grammar_.ReadStatement() && !in_.needs_more_input()) [[likely]] {
        in_.CommitStatement();
      } else if (in_.stopped_at_long_statement()) {
        if (const std::optional<End> end = ReadLongStatement(start)) return *end;
      } else if (const std::optional<End> end = HandleError()) {
        in_.MoveTo(start);
        return *end;
      }
      made_progress_ = true;
    }
  }

  // Reads a statement with too many triples for one batch. The first pass only validates, because
  // an error discards the whole statement, and the second streams the triples. The statement gets
  // its own call of Parse, so that no error can occur between its batches and the state after it.
  std::optional<End> ReadLongStatement(size_t start) {
    in_.RollBackStatement();
    in_.MoveTo(start);
    if (!made_progress_) {
      if (!sink_) in_.ThrowTooLarge(batch_.bytes() + in_.options().max_statement_bytes);
      const OpenStatement<std::string_view>& open = in_.scope().statement();
      const OpenStatement<std::string> before{std::string(open.subject),
                                              std::string(open.predicate), open.inverse};
      const auto read = [&](const PartialBatchSink& pass_sink) {
        in_.MoveTo(start);
        in_.scope().statement() = {before.subject, before.predicate, before.inverse};
        in_.BeginLongStatement(pass_sink);
        return grammar_.ReadStatement() && !in_.needs_more_input();
      };
      const PartialBatchSink discard = [](const StatementBatch&) {};
      if (!read(discard)) {
        const std::optional<End> end = HandleError();
        if (end) in_.MoveTo(start);
        return end;
      }
      const bool valid_again = read(sink_);
      CHECK(valid_again);
      in_.CommitStatement();
    }
    result_.at_long_statement = true;
    return End::kBatchFull;
  }

  // Skips white space and comments, even an unfinished comment. Returns false if the text ends.
  bool SkipGap() {
    const std::string_view text = in_.text();
    while (true) {
      if (in_comment_) in_.MoveTo(in_.LineEnd(in_.at()));
      if (in_comment_ && in_.at() == text.size()) return false;
      in_.MoveTo(in_.NextSpaceStop(in_.at()));
      in_comment_ = in_.at() < text.size() && text[in_.at()] == '#';
      if (!in_comment_) return in_.at() < text.size();
    }
  }

  bool IsFull() {
    for (; prefixes_counted_ < batch_.prefixes.size(); ++prefixes_counted_) {
      const Prefix& prefix = batch_.prefixes[prefixes_counted_];
      // The scope, the next context and the loader each make a copy of the prefix.
      other_bytes_ += PrefixMap::BytesFor(prefix.name.size() + prefix.iri.size());
    }
    return batch_.bytes() + other_bytes_ >= in_.options().batch_bytes && made_progress_;
  }

  // Records the error and recovers. Returns why the fragment ends, or nothing if reading continues.
  std::optional<End> HandleError() {
    in_.RollBackStatement();
    if (in_.needs_more_input()) return End::kEndOfText;
    StatementError& error = in_.error();
    if (in_.options().keep_going && !error.diagnostic.fatal) {
      grammar_.Recover();
      if (in_.needs_more_input()) return End::kEndOfText;
      std::string_view skipped = in_.Substring(in_.statement_start(), in_.at());
      while (!skipped.empty() && IsSpace(skipped.back())) skipped.remove_suffix(1);
      if (error.skips_text) error.diagnostic.skipped = skipped;
    }
    Diagnostic& diagnostic = batch_.diagnostics.emplace_back(std::move(error.diagnostic));
    diagnostic.position = in_.Locate(error.at);
    other_bytes_ += sizeof diagnostic + diagnostic.message.size() + diagnostic.hint.size() +
                    diagnostic.excerpt.size() + diagnostic.skipped.size();
    if (diagnostic.fatal || !in_.options().keep_going) return End::kError;
    return std::nullopt;
  }

  Lexer& in_;
  Grammar grammar_;
  StatementBatch& batch_;
  const PartialBatchSink& sink_;
  ParsedFragment result_;
  bool in_comment_ = false;
  bool made_progress_ = false;
  // The size of the batch's diagnostics and prefixes.
  size_t other_bytes_ = 0;
  size_t prefixes_counted_ = 0;
};

}  // namespace

ParsedFragment ReadFragment(Lexer& in, const TextFragment& fragment, const TextState& state,
                            const PartialBatchSink& sink) {
  if (in.syntax() == Syntax::kNTriples || in.syntax() == Syntax::kNQuads) {
    return FragmentReader<LineGrammar>(in, state, sink).Read(fragment);
  }
  return FragmentReader<TurtleGrammar>(in, state, sink).Read(fragment);
}

}  // namespace ingot::turtle
