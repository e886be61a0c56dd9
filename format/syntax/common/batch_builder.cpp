#include "format/syntax/common/batch_builder.h"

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
#include "format/syntax/common/quote.h"

namespace ingot {
namespace {

// The prefix of a blank node label that is hex-encoded because it is not valid in N-Quads.
constexpr std::string_view kHexLabel = "ingot-hex-";

constexpr std::array<uint8_t, 256> kForbiddenInIri = [] {
  std::array<uint8_t, 256> table{};
  for (int byte = 0; byte < 256; ++byte) table[byte] = IsForbiddenInIri(static_cast<char>(byte));
  return table;
}();

// Nearly every IRI is valid, so the loop has no early exit and thus no branch per byte.
bool HasForbidden(std::string_view iri) {
  uint8_t found = 0;
#pragma GCC unroll 8
  for (const char c : iri) found |= kForbiddenInIri[static_cast<uint8_t>(c)];
  return found != 0;
}

}  // namespace

void ThrowNestedTooDeeply() {
  throw InvalidInputError::Fatal(
      "nesting too deep",
      fmt::format("nesting exceeds the limit of {} levels", FormatCount(kMaxNesting)));
}

std::string ToNQuadsLine(const Statement& statement) {
  std::string line;
  for (const auto term :
       {statement.subject, statement.predicate, statement.object, statement.graph}) {
    if (!term.empty()) line.append(term.substr(0, kMaxSkippedBytes)).push_back(' ');
  }
  return line + '.';
}

void BatchBuilder::Begin(StatementBatch& batch) {
  batch_ = &batch;
  other_bytes_ = 0;
}

std::string_view BatchBuilder::CopyTerm(std::string_view term, std::string_view previous) {
  if (term == previous) return previous;
  if (term.empty()) return {};
  RequireFits(term.size());
  if (options_.verify) {
    if (auto error = VerifyTerm(term))
      throw InvalidInputError{std::move(error->kind), std::move(error->message)};
  }
  return batch_->arena.Copy(term);
}

void BatchBuilder::Add(const Statement& statement) {
  const Statement previous = batch_->statements.empty() ? Statement() : batch_->statements.back();
  const Statement copy{CopyTerm(statement.subject, previous.subject),
                       CopyTerm(statement.predicate, previous.predicate),
                       CopyTerm(statement.object, previous.object),
                       CopyTerm(statement.graph, previous.graph)};
  const size_t bytes =
      copy.subject.size() + copy.predicate.size() + copy.object.size() + copy.graph.size();
  if (bytes > options_.max_statement_bytes) throw TooLargeForMemoryError{0, bytes};
  batch_->statements.push_back(copy);
  if (batch_->bytes() > options_.batch_bytes) ReserveBatchMemory();
}

// A batch can exceed its limit, because a reader cannot stop inside a tag and one tag can produce
// any number of statements or diagnostics.
void BatchBuilder::ReserveBatchMemory() {
  // The loader copies statements once, into a chunk, and prefixes and diagnostics several times.
  const uint64_t bytes = 2 * batch_->bytes() + 4 * other_bytes_;
  // A full batch is part of a worker's fixed overhead, and Fits has reserved for a large statement.
  const uint64_t allowed = 4 * options_.batch_bytes + 2 * reserved_term_bytes_;
  if (bytes > allowed) memory_.Reserve(MemoryUse::kBatch, bytes - allowed);
}

void BatchBuilder::AddPrefix(std::string_view name, std::string_view iri) {
  if (!name.empty() && !(IsBlankLabel(name) && IsNameBase(DecodeUtf8(name).code))) return;
  if (!IsAbsoluteIri(iri) || HasForbidden(iri)) return;
  batch_->prefixes.push_back({std::string(name), std::string(iri)});
  other_bytes_ += sizeof(Prefix) + name.size() + iri.size();
  ReserveBatchMemory();
}

void BatchBuilder::Report(InvalidInputError error, Diagnostic location) {
  Diagnostic& diagnostic = batch_->diagnostics.emplace_back(std::move(location));
  diagnostic.kind = std::move(error.kind);
  diagnostic.message = std::move(error.message);
  diagnostic.hint = std::move(error.hint);
  diagnostic.fatal = error.fatal;
  other_bytes_ += sizeof(Diagnostic) + diagnostic.message.size() + diagnostic.excerpt.size();
  AddSkipped(std::exchange(diagnostic.skipped, {}));
  if (error.fatal || !options_.keep_going) throw ReadAbortedError();
  ReserveBatchMemory();
}

void BatchBuilder::AddSkipped(std::string_view input) {
  std::string& skipped = batch_->diagnostics.back().skipped;
  if (skipped.size() > kMaxSkippedBytes) return;
  const size_t remaining = kMaxSkippedBytes - skipped.size();
  skipped += input.substr(0, remaining);
  if (input.size() > remaining) skipped += "…";
  other_bytes_ += std::min(remaining, input.size());
}

void BatchBuilder::MakeIri(std::string& term, std::string_view reference, std::string_view base) {
  term.assign(1, '<');
  if (IsAbsoluteIri(reference)) {
    term += reference;
  } else if (IsAbsoluteIri(base)) {
    AppendResolvedIri(term, base, reference);
  } else {
    throw InvalidInputError{
        "relative IRI",
        fmt::format("cannot resolve the relative IRI {} without a base IRI", Quoted(reference)),
        "Specify one with --base IRI."};
  }
  if (const std::string_view iri = std::string_view(term).substr(1); HasForbidden(iri)) {
    if (!options_.lenient) {
      throw InvalidInputError{
          "bad IRI",
          fmt::format("the IRI {} contains the forbidden character {}", Quoted(iri),
                      Quoted(iri.substr(FindForbiddenInIri(iri), 1))),
          "--lenient percent-encodes such characters."};
    }
    term = '<' + EncodeForbiddenInIri(iri);
    CountFix(kFixedIriCharacter);
  }
  term += '>';
}

void BatchBuilder::MakeBlankNode(std::string& term, std::string_view label) const {
  if (IsBlankLabel(label) && !label.starts_with(kHexLabel)) {
    term.assign(options_.blank_names.LabelPrefix(label)).append(label);
    return;
  }
  term.assign(options_.blank_names.LabelPrefix(kHexLabel)).append(kHexLabel);
  for (const char c : label) term += fmt::format("{:02x}", static_cast<uint8_t>(c));
}

void BatchBuilder::MakeAnonymous(std::string& term, uint64_t number, char letter) const {
  char digits[20];
  term.assign(options_.blank_names.AnonymousPrefix());
  term.append(digits, std::to_chars(digits, std::end(digits), number).ptr);
  if (letter != '\0') term += letter;
}

void BatchBuilder::MakeLiteral(std::string& term, std::string_view text, std::string_view language,
                               std::string_view direction) {
  term.clear();
  if (language.empty()) return AppendLiteral(term, text);
  if (IsLanguageTag(language)) return AppendLanguageLiteral(term, text, language, direction);

  std::string fixed(language);
  std::ranges::replace(fixed, '_', '-');
  const bool fixable = IsLanguageTag(fixed);
  if (!fixable || !options_.lenient) {
    throw InvalidInputError{"bad language tag",
                            fmt::format("{} is not a valid language tag", Quoted(language)),
                            fixable ? "--lenient replaces each '_' with '-'." : ""};
  }
  AppendLanguageLiteral(term, text, fixed, direction);
  CountFix("underscore in a language tag");
}

void BatchBuilder::MakeTypedLiteral(std::string& term, std::string_view text,
                                    std::string_view datatype) {
  if (NeedsLanguage(datatype)) {
    throw InvalidInputError{"bad literal",
                            fmt::format("a literal of type {} requires a language tag", datatype)};
  }
  term.clear();
  AppendTypedLiteral(term, text, datatype);
}

bool BatchBuilder::TryReserveTerm(uint64_t term_bytes) const {
  if (term_bytes > kMaxTermBytes || term_bytes > options_.max_statement_bytes ||
      !memory_.TryReserve(MemoryUse::kStatement, kCopiesOfReaderStatement * term_bytes)) {
    return false;
  }
  reserved_term_bytes_ = term_bytes;
  return true;
}

void BatchBuilder::ThrowTermTooLarge(uint64_t bytes) const {
  if (bytes <= kMaxTermBytes) {
    if (bytes > options_.max_statement_bytes) throw TooLargeForMemoryError{0, bytes};
    throw memory_.MakeError(MemoryUse::kStatement, kCopiesOfReaderStatement * bytes);
  }
  throw InvalidInputError::Fatal(
      "term too large", fmt::format("a term exceeds the limit of {} MB", kMaxTermBytes / kMiB));
}

bool BatchingReader::Next(StatementBatch& batch) {
  out_.Begin(batch);
  try {
    try {
      return Fill();
    } catch (InvalidInputError& error) {
      error.fatal = true;
      out_.Report(std::move(error), CurrentLocation());
    }
  } catch (const ReadAbortedError&) {
  } catch (TooLargeForMemoryError& error) {
    if (error.line == 0) error.line = CurrentLocation().position.line;
    const DocumentMemory& memory = out_.memory();
    const uint64_t statement =
        std::max(error.bytes, memory.reserved(MemoryUse::kStatement) / kCopiesOfReaderStatement);
    const uint64_t state = std::max(error.required.state_bytes, memory.bytes_excluding_statement());
    error.required = EstimateRemaining();
    error.required.state_bytes += state;
    // The extra eighth is for the other terms of the statement.
    error.required.Include({.reader_statement_bytes = statement + statement / 8});
    throw;
  }
  return false;
}

}  // namespace ingot
