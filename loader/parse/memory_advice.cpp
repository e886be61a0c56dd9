#include "loader/parse/memory_advice.h"

#include <fmt/core.h>

#include <algorithm>

namespace ingot {
namespace {

// What opening a document counts as, which bounds the time for many small ones.
constexpr uint64_t kBytesPerScannedDocument = 16 * kKiB;

Diagnostic ProblemOf(const TooLargeForMemoryError& fault, const std::string& advice) {
  Diagnostic problem{.position = {.line = fault.line}};
  if (fault.cause != nullptr) {
    problem.message = fmt::format("{} take more than the memory allowed", fault.cause);
    problem.hint = fault.required.state_bytes < kMaxDocumentMemoryBytes
                       ? advice
                       : fmt::format("split the file, since no --memory lets it hold more than {}",
                                     FormatSize(kMaxDocumentMemoryBytes));
  } else if (fault.bytes > kMaxStatementBytes) {
    problem.message = fmt::format("this statement is longer than the limit of {}",
                                  FormatSize(kMaxStatementBytes));
    problem.hint = "a string or a bracket in it may never be closed";
  } else {
    problem.message =
        fmt::format("this statement, of {} or more, is too large for the memory allowed",
                    FormatSize(fault.bytes));
    problem.hint = advice;
  }
  return problem;
}

}  // namespace

MemoryRefusal MemoryRefusal::Of(const TooLargeForMemoryError& fault, const std::string& name) {
  MemoryRefusal refusal{.name = name, .too_large = fault, .need = fault.required};
  // A reader of a database knows only the row in hand.
  if (fault.required.statement_bytes() == 0) refusal.need.text_statement_bytes = fault.bytes;
  return refusal;
}

MemoryRefusal MemoryRefusal::Of(const WindowTooLarge& fault, const std::string& name) {
  return {
      .name = name, .refused_input_bytes = fault.memory_bytes, .input_bytes = fault.memory_bytes};
}

void MemoryRefusal::IncludeInputsAfter(DocumentId refused, const ParseContext& context) {
  Progress& progress = context.workspace.job().progress();
  uint64_t scanned = 0;
  const auto goes_on = [&] {
    return scanned < kEstimateLookAheadBytes && !progress.stop_requested();
  };
  for (uint64_t number = InputOf(refused); number < context.inputs.size() && goes_on(); ++number) {
    const Input& input = context.inputs[number];
    if (!input.file.repeatable || (input.extras && input.extras->make_reader)) continue;
    try {
      const auto documents = OpenDocuments(context.workspace.files(), input.file.path,
                                           {.syntax = context.options.syntax,
                                            .encoding = context.options.encoding,
                                            .memory_bytes = context.budget.input_bytes});
      for (uint64_t member = 0; goes_on(); ++member) {
        const std::optional<Document> document = documents->Next();
        if (!document) break;
        scanned += kBytesPerScannedDocument;
        const bool is_later = MakeDocumentId(number, member) > refused;
        // Getting past an earlier member means reading it.
        if (!is_later && input.file.bytes > kEstimateLookAheadBytes) break;
        const auto estimator = MakeMemoryEstimator(document->syntax, document->iri.size());
        if (is_later && estimator && document->text) {
          estimator->FeedFrom(*document->text);
          need.Include(estimator->requirement());
          scanned += estimator->bytes_fed();
        }
        if (!documents->IsArchive()) break;
      }
    } catch (const WindowTooLarge& window) {
      input_bytes = std::max(input_bytes, window.memory_bytes);
    } catch (const Error&) {
      return;  // No load gets past this input.
    }
  }
}

std::exception_ptr MemoryRefusal::ToError(const ParseContext& context) const {
  const std::string limit = FormatSizeOption(
      ParseBudget::LimitFor(context.workspace.job(), context.inputs.size(), input_bytes, need));
  if (!too_large) {
    return std::make_exception_ptr(
        Error(fmt::format("{}: decompressing it takes {}, which needs --memory {} or more", name,
                          FormatSize(refused_input_bytes), limit)));
  }
  const Diagnostic problem = ProblemOf(*too_large, fmt::format("use --memory {} or more", limit));
  return std::make_exception_ptr(LocatedError(FormatDiagnostic(problem, name, "error")));
}

}  // namespace ingot
