#include "format/syntax/turtle/piece_reader.h"

#include "base/error.h"
#include "format/syntax/turtle/line_grammar.h"
#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {
namespace {

using End = ParsedPiece::End;
using Gap = TextState::Gap;

// A longer piece is marked a window at a time, since a full batch may leave most of it unread.
constexpr size_t kWindowBytes = 512 * kKiB;

template <typename Grammar>
class PieceReader {
 public:
  PieceReader(Lexer& in, const TextState& state, const TakePart& take_part)
      : in_(in), grammar_(in), batch_(in.batch()), take_part_(take_part) {
    result_.state = {.position = state.position, .gap = state.gap};
  }

  ParsedPiece Read(const TextPiece& piece) && {
    for (size_t window_bytes = kWindowBytes;;) {
      SkipLineFeedAfterCr(piece.text);
      const std::string_view rest = piece.text.substr(result_.consumed);
      const bool is_all = rest.size() <= window_bytes;
      const size_t consumed = ReadWindow(rest.substr(0, window_bytes), is_all && piece.last);
      result_.consumed += consumed;
      if (is_all || result_.end != End::kText) return std::move(result_);
      window_bytes = consumed > 0 ? kWindowBytes : 4 * window_bytes;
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

  size_t ReadWindow(std::string_view text, bool last) {
    TextState& state = result_.state;
    in_.Start(text, state.position, last, Grammar::kMarking);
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

  // Leaves the cursor after what is accounted for.
  End ReadStatements(bool last) {
    while (true) {
      if (!SkipGap() && !(last && grammar_.IsUnfinished())) return End::kText;
      if (IsFull()) return End::kBatchFull;
      const size_t start = in_.at();
      grammar_.ReadUsualStatements(in_.options().batch_bytes - other_bytes_);
      if (in_.at() > start) {
        made_progress_ = true;
        continue;
      }
      in_.BeginStatement();
      if (grammar_.ReadStatement() && !in_.starved()) [[likely]] {
        in_.KeepStatement();
      } else if (in_.stopped_at_long_statement()) {
        if (const std::optional<End> end = ReadLongStatement(start)) return *end;
      } else if (const std::optional<End> end = HandleFault()) {
        in_.MoveTo(start);
        return *end;
      }
      made_progress_ = true;
    }
  }

  // A statement with too many triples for a batch is read twice: to find any fault, which costs all
  // of it, and then to hand its triples on. It has a parse to itself, so that no refusal or problem
  // comes between its parts and the state after it.
  std::optional<End> ReadLongStatement(size_t start) {
    in_.DropStatement();
    in_.MoveTo(start);
    if (!made_progress_) {
      if (!take_part_) in_.ThrowTooLarge(batch_.bytes() + in_.options().max_statement_bytes);
      const OpenStatement<std::string_view>& open = in_.scope().statement();
      const OpenStatement<std::string> before{std::string(open.subject),
                                              std::string(open.predicate), open.inverse};
      const auto read = [&](const TakePart& take) {
        in_.MoveTo(start);
        in_.scope().statement() = {before.subject, before.predicate, before.inverse};
        in_.BeginLongStatement(take);
        return grammar_.ReadStatement() && !in_.starved();
      };
      const TakePart discard = [](const Batch&) {};
      if (!read(discard)) {
        const std::optional<End> end = HandleFault();
        if (end) in_.MoveTo(start);
        return end;
      }
      const bool valid_again = read(take_part_);
      CHECK(valid_again);
      in_.KeepStatement();
    }
    result_.at_long_statement = true;
    return End::kBatchFull;
  }

  // Passes space and comments, even one that the text cuts short. False at the end of the text.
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
      // The scope, the next context and the loader's notes each copy it.
      other_bytes_ += PrefixMap::BytesFor(prefix.name.size() + prefix.iri.size());
    }
    return batch_.bytes() + other_bytes_ >= in_.options().batch_bytes && made_progress_;
  }

  // Says how the piece ends, unless reading goes on.
  std::optional<End> HandleFault() {
    in_.DropStatement();
    if (in_.starved()) return End::kText;
    Fault& fault = in_.fault();
    if (in_.options().keep_going && !fault.problem.fatal) {
      grammar_.Recover();
      if (in_.starved()) return End::kText;
      std::string_view skipped = in_.Slice(in_.statement_start(), in_.at());
      while (!skipped.empty() && IsSpace(skipped.back())) skipped.remove_suffix(1);
      if (fault.loses_text) fault.problem.skipped = skipped;
    }
    Problem& problem = batch_.problems.emplace_back(std::move(fault.problem));
    problem.position = in_.Locate(fault.at);
    other_bytes_ += sizeof problem + problem.message.size() + problem.hint.size() +
                    problem.excerpt.size() + problem.skipped.size();
    if (problem.fatal || !in_.options().keep_going) return End::kProblem;
    return std::nullopt;
  }

  Lexer& in_;
  Grammar grammar_;
  Batch& batch_;
  const TakePart& take_part_;
  ParsedPiece result_;
  bool in_comment_ = false;
  bool made_progress_ = false;
  // What the batch's problems and prefixes take.
  size_t other_bytes_ = 0;
  size_t prefixes_counted_ = 0;
};

}  // namespace

ParsedPiece ReadPiece(Lexer& in, const TextPiece& piece, const TextState& state,
                      const TakePart& take_part) {
  if (in.syntax() == Syntax::kNTriples || in.syntax() == Syntax::kNQuads) {
    return PieceReader<LineGrammar>(in, state, take_part).Read(piece);
  }
  return PieceReader<TurtleGrammar>(in, state, take_part).Read(piece);
}

}  // namespace ingot::turtle
