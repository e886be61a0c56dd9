#pragma once

// The memory account of an analysis. Statements are streamed, but the results stay in memory, and
// they grow with the number of classes and predicates.

#include <cstdint>
#include <string>
#include <string_view>

#include "base/error.h"
#include "base/job.h"
#include "base/memory_account.h"
#include "base/units.h"

namespace ingot::analysis {

// The memory that one thread needs to scan an index.
inline constexpr uint64_t kScanThreadBytes = kMiB / 2;

// An account for all of the job's memory that the scanning threads do not need.
class AnalysisMemory final : public MemoryAccount {
 public:
  // `what` is the subject of the error message "... need more than --memory".
  AnalysisMemory(Job& job, const std::string& what)
      : MemoryAccount(job.memory() - job.threads().count() * kScanThreadBytes),
        message_(what + " need more than --memory " + FormatSizeOption(job.memory_limit()) +
                 ".\nIncrease --memory, or analyze a single graph with --graph.") {}

 private:
  [[noreturn]] void ThrowExhausted(uint64_t) const override { throw Error(message_); }

  std::string message_;
};

// Returns a copy of `term`, after reserving memory for it and for the names derived from it.
inline std::string RetainTerm(std::string_view term, MemoryAccount& memory) {
  // A writer holds several escaped copies of the current term, which matters only if it is long.
  constexpr uint64_t kLongTermBytes = 16 * kKiB;
  constexpr uint64_t kCopiesOfLongTerm = 30;
  memory.Reserve(2 * term.size() + 192);
  if (term.size() > kLongTermBytes) memory.Reserve(kCopiesOfLongTerm * term.size());
  return std::string(term);
}

}  // namespace ingot::analysis
