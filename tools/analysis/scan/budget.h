#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "base/job.h"

namespace ingot::analysis {

// Counts what an analysis holds against --memory. The statements stream past, but what is found in
// them stays: it grows with the classes and predicates. Thread-safe.
class Budget {
 public:
  // What a thread needs to read an index.
  static constexpr uint64_t kThreadBytes = kMiB / 2;

  // `what` completes "... need more than --memory".
  Budget(Job& job, std::string what)
      : what_(std::move(what)),
        option_(FormatSizeOption(job.memory_limit())),
        bytes_(job.memory() - job.threads().count() * kThreadBytes) {}

  uint64_t used() const { return used_; }
  uint64_t left() const { return bytes_ - std::min(bytes_, used()); }

  // Throws Error if there is not that much left.
  void Take(uint64_t bytes) {
    if ((used_ += bytes) > bytes_) {
      throw Error(what_ + " need more than --memory " + option_ +
                  ".\nGive more memory, or look at one graph with --graph.");
    }
  }
  void Give(uint64_t bytes) { used_ -= bytes; }

  // A copy of `term`, with room for the names that writers make of it.
  std::string Keep(std::string_view term) {
    Take(2 * term.size() + 192);
    if (term.size() > kLongTermBytes) Take(kCopiesOfLongTerm * term.size());
    return std::string(term);
  }

 private:
  // A writer holds several escaped copies of the term that it is writing.
  static constexpr uint64_t kLongTermBytes = 16 * kKiB;
  static constexpr uint64_t kCopiesOfLongTerm = 30;

  std::string what_;
  std::string option_;
  uint64_t bytes_;
  std::atomic<uint64_t> used_ = 0;
};

// A part of a budget that is given back at the end of a scope. Not thread-safe.
class Loan {
 public:
  explicit Loan(Budget& budget, uint64_t bytes = 0) : budget_(&budget) { Take(bytes); }
  Loan(Loan&& other) noexcept : budget_(other.budget_), bytes_(std::exchange(other.bytes_, 0)) {}
  ~Loan() { budget_->Give(bytes_); }

  void Take(uint64_t bytes) {
    budget_->Take(bytes);
    bytes_ += bytes;
  }

 private:
  Budget* budget_;
  uint64_t bytes_ = 0;
};

}  // namespace ingot::analysis
