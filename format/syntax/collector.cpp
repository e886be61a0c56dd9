#include "format/syntax/collector.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/verify.h"
#include "format/syntax/quote.h"

namespace ingot {
namespace {

// Starts a label that is spelled in hexadecimal, because N-Quads has no other way to.
constexpr std::string_view kHexLabel = "ingot-hex-";

constexpr std::array<uint8_t, 256> kForbiddenInIri = [] {
  std::array<uint8_t, 256> table{};
  for (int byte = 0; byte < 256; ++byte) table[byte] = IsForbiddenInIri(static_cast<char>(byte));
  return table;
}();

// Nearly every IRI is clean, so this does not stop at a find, and has no branch for each byte.
bool HasForbidden(std::string_view iri) {
  uint8_t found = 0;
#pragma GCC unroll 8
  for (const char c : iri) found |= kForbiddenInIri[static_cast<uint8_t>(c)];
  return found != 0;
}

}  // namespace

void ThrowNestedTooDeeply() {
  throw BadInput{.kind = "nesting too deep",
                 .message = fmt::format("nesting deeper than {} levels", FormatCount(kMaxNesting)),
                 .fatal = true};
}

std::string AsLine(const Statement& statement) {
  std::string line;
  for (const auto term :
       {statement.subject, statement.predicate, statement.object, statement.graph}) {
    if (!term.empty()) line.append(term.substr(0, kMaxSkippedBytes)).push_back(' ');
  }
  return line + '.';
}

void Collector::Begin(Batch& batch) {
  batch_ = &batch;
  other_bytes_ = 0;
}

std::string_view Collector::Keep(std::string_view term, std::string_view above) {
  if (term == above) return above;
  if (term.empty()) return {};
  RequireFits(term.size());
  if (options_.verify) {
    if (auto fault = VerifyTerm(term))
      throw BadInput{std::move(fault->kind), std::move(fault->message)};
  }
  return batch_->arena.Copy(term);
}

void Collector::Add(const Statement& statement) {
  const Statement above = batch_->statements.empty() ? Statement() : batch_->statements.back();
  const Statement kept{Keep(statement.subject, above.subject),
                       Keep(statement.predicate, above.predicate),
                       Keep(statement.object, above.object), Keep(statement.graph, above.graph)};
  const size_t bytes =
      kept.subject.size() + kept.predicate.size() + kept.object.size() + kept.graph.size();
  if (bytes > options_.max_statement_bytes) throw TooLargeForMemory{0, bytes};
  batch_->statements.push_back(kept);
  if (batch_->bytes() > options_.batch_bytes) CountBatch();
}

// A reader can't stop inside a tag, and one tag can make any number of statements or problems.
void Collector::CountBatch() {
  // The loader copies statements once, into a chunk, and the rest several times, into its notes.
  const uint64_t bytes = 2 * batch_->bytes() + 4 * other_bytes_;
  // A full batch is part of a worker's overhead, and a large statement is counted by Fits.
  const uint64_t allowed = 4 * options_.batch_bytes + 2 * fitting_bytes_;
  if (bytes > allowed) memory_.Reserve(Held::kBatch, bytes - allowed);
}

void Collector::AddPrefix(std::string_view name, std::string_view iri) {
  if (!name.empty() && !(IsBlankLabel(name) && IsNameBase(DecodeUtf8(name).code))) return;
  if (!IsAbsoluteIri(iri) || HasForbidden(iri)) return;
  batch_->prefixes.push_back({std::string(name), std::string(iri)});
  other_bytes_ += sizeof(Prefix) + name.size() + iri.size();
  CountBatch();
}

void Collector::Report(BadInput fault, Problem place) {
  Problem& problem = batch_->problems.emplace_back(std::move(place));
  problem.kind = std::move(fault.kind);
  problem.message = std::move(fault.message);
  problem.hint = std::move(fault.hint);
  problem.fatal = fault.fatal;
  other_bytes_ += sizeof(Problem) + problem.message.size() + problem.excerpt.size();
  AddSkipped(std::exchange(problem.skipped, {}));
  if (fault.fatal || !options_.keep_going) throw EndOfReading();
  CountBatch();
}

void Collector::AddSkipped(std::string_view input) {
  std::string& skipped = batch_->problems.back().skipped;
  if (skipped.size() > kMaxSkippedBytes) return;
  const size_t room = kMaxSkippedBytes - skipped.size();
  skipped += input.substr(0, room);
  if (input.size() > room) skipped += "…";
  other_bytes_ += std::min(room, input.size());
}

void Collector::MakeIri(std::string& term, std::string_view reference, std::string_view base) {
  term.assign(1, '<');
  if (IsAbsoluteIri(reference)) {
    term += reference;
  } else if (IsAbsoluteIri(base)) {
    AppendResolvedIri(term, base, reference);
  } else {
    throw BadInput{"relative IRI",
                   fmt::format("the relative IRI {} has no base", Quoted(reference)),
                   "Give one with --base IRI."};
  }
  if (const std::string_view iri = std::string_view(term).substr(1); HasForbidden(iri)) {
    if (!options_.lenient) {
      throw BadInput{"bad IRI",
                     fmt::format("the IRI {} holds {}, which no IRI may", Quoted(iri),
                                 Quoted(iri.substr(FindForbiddenInIri(iri), 1))),
                     "--lenient percent-encodes such characters."};
    }
    term = '<' + EncodeForbiddenInIri(iri);
    CountMending(kFixedIriCharacter);
  }
  term += '>';
}

void Collector::MakeBlankNode(std::string& term, std::string_view label) const {
  if (IsBlankLabel(label) && !label.starts_with(kHexLabel)) {
    term.assign(options_.blank_names.LabelPrefix(label)).append(label);
    return;
  }
  term.assign(options_.blank_names.LabelPrefix(kHexLabel)).append(kHexLabel);
  for (const char c : label) term += fmt::format("{:02x}", static_cast<uint8_t>(c));
}

void Collector::MakeAnonymous(std::string& term, uint64_t number, char letter) const {
  char digits[20];
  term.assign(options_.blank_names.AnonymousPrefix());
  term.append(digits, std::to_chars(digits, std::end(digits), number).ptr);
  if (letter != '\0') term += letter;
}

void Collector::MakeLiteral(std::string& term, std::string_view text, std::string_view language,
                            std::string_view direction) {
  term.clear();
  if (language.empty()) return AppendLiteral(term, text);
  if (IsLanguageTag(language)) return AppendLanguageLiteral(term, text, language, direction);

  std::string mended(language);
  std::ranges::replace(mended, '_', '-');
  const bool mendable = IsLanguageTag(mended);
  if (!mendable || !options_.lenient) {
    throw BadInput{"bad language tag", fmt::format("{} is no language tag", Quoted(language)),
                   mendable ? "--lenient turns each '_' into '-'." : ""};
  }
  AppendLanguageLiteral(term, text, mended, direction);
  CountMending("underscore in a language tag");
}

void Collector::MakeTypedLiteral(std::string& term, std::string_view text,
                                 std::string_view datatype) {
  if (NeedsLanguage(datatype)) {
    throw BadInput{"bad literal", fmt::format("a literal of type {} needs a language", datatype)};
  }
  term.clear();
  AppendTypedLiteral(term, text, datatype);
}

bool Collector::MakeRoomFor(uint64_t term_bytes) const {
  if (term_bytes > kMaxTermBytes || term_bytes > options_.max_statement_bytes ||
      !memory_.TryReserve(Held::kStatement, kCopiesOfReaderStatement * term_bytes)) {
    return false;
  }
  fitting_bytes_ = term_bytes;
  return true;
}

void Collector::ThrowTermTooLarge(uint64_t bytes) const {
  if (bytes <= kMaxTermBytes) {
    if (bytes > options_.max_statement_bytes) throw TooLargeForMemory{0, bytes};
    throw memory_.Refusal(Held::kStatement, kCopiesOfReaderStatement * bytes);
  }
  throw BadInput{.kind = "term too large",
                 .message = fmt::format("a term is longer than {} MB", kMaxTermBytes / kMiB),
                 .fatal = true};
}

}  // namespace ingot
