#include "loader/parse/memory_advice.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/syntax/common/document_memory.h"
#include "format/syntax/common/memory_estimator.h"

namespace ingot::parse {
namespace {

// Opening a document counts as scanning this much, which bounds the time for many small documents.
constexpr uint64_t kBytesPerScannedDocument = 16 * kKiB;

Diagnostic DiagnosticOf(const TooLargeForMemoryError& error, const std::string& advice) {
  Diagnostic diagnostic{.position = {.line = error.line}};
  if (error.cause != nullptr) {
    diagnostic.message = fmt::format("{} exceed the memory limit", error.cause);
    diagnostic.hint = error.required.state_bytes < kMaxDocumentMemoryBytes
                          ? advice
                          : fmt::format("split the file, because the limit is {} with any --memory",
                                        FormatSize(kMaxDocumentMemoryBytes));
  } else if (error.bytes > kMaxStatementBytes) {
    diagnostic.message =
        fmt::format("this statement exceeds the size limit of {}", FormatSize(kMaxStatementBytes));
    diagnostic.hint = "it may contain an unterminated string or bracket";
  } else {
    diagnostic.message = fmt::format("this statement, of {} or more, exceeds the memory limit",
                                     FormatSize(error.bytes));
    diagnostic.hint = advice;
  }
  return diagnostic;
}

}  // namespace

MemoryShortfall MemoryShortfall::Of(const TooLargeForMemoryError& error, const std::string& name) {
  MemoryShortfall shortfall{.name = name, .too_large = error, .need = error.required};
  // A database reader makes no estimate, and knows only the size of the current row.
  if (error.required.statement_bytes() == 0) shortfall.need.text_statement_bytes = error.bytes;
  return shortfall;
}

MemoryShortfall MemoryShortfall::Of(const WindowTooLargeError& error, const std::string& name) {
  return {.name = name,
          .rejected_decompressor_bytes = error.required_bytes(),
          .input_bytes = error.required_bytes()};
}

void MemoryShortfall::IncludeInputsAfter(DocumentId failed, const ParseContext& context) {
  Progress& progress = context.workspace.job().progress();
  uint64_t scanned = 0;
  const auto continues = [&] {
    return scanned < kEstimateLookAheadBytes && !progress.stop_requested();
  };
  for (uint64_t number = InputOf(failed); number < context.inputs.size() && continues(); ++number) {
    const Input& input = context.inputs[number];
    if (!input.file.repeatable || input.has_custom_reader()) continue;
    try {
      const auto documents = context.OpenInput(number);
      for (uint64_t member = 0; continues(); ++member) {
        const std::optional<InputDocument> document = documents->Next();
        if (!document) break;
        scanned += kBytesPerScannedDocument;
        const bool is_later = MakeDocumentId(number, member) > failed;
        // Skipping an earlier archive member requires reading it.
        if (!is_later && input.file.bytes > kEstimateLookAheadBytes) break;
        const auto estimator = MakeMemoryEstimator(document->syntax, document->iri.size());
        if (is_later && estimator && document->text) {
          estimator->FeedFrom(*document->text);
          need.Include(estimator->requirement());
          scanned += estimator->bytes_fed();
        }
        if (!documents->IsArchive()) break;
      }
    } catch (const WindowTooLargeError& error) {
      input_bytes = std::max(input_bytes, error.required_bytes());
    } catch (const Error&) {
      return;  // The load would end at this input with any --memory.
    }
  }
}

std::exception_ptr MemoryShortfall::ToError(const ParseContext& context) const {
  const std::string limit = FormatSizeOption(
      ParseBudget::LimitFor(context.workspace.job(), context.inputs.size(), input_bytes, need));
  if (!too_large) {
    return std::make_exception_ptr(
        Error(fmt::format("{}: decompression requires {}, which needs --memory {} or more", name,
                          FormatSize(rejected_decompressor_bytes), limit)));
  }
  const Diagnostic diagnostic =
      DiagnosticOf(*too_large, fmt::format("use --memory {} or more", limit));
  return std::make_exception_ptr(LocatedError(FormatDiagnostic(diagnostic, name, "error")));
}

}  // namespace ingot::parse
