#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "loader/distributed/orders.h"

namespace ingot {

// The document of `input`, if it is one that ranks can read parts of: plain text of the Turtle
// family. Throws Error.
std::optional<Document> OpenSliceable(const ParseContext& context, uint64_t input);

// Rank 0's account of one file that all ranks parse: TextChain on a larger scale. Each slice is
// parsed from a predicted state, and counts once the slice before it has ended in just that state.
// Otherwise it is parsed again. Not thread-safe.
class SlicedFile {
 public:
  // `cuts` ascend from where `start` stands to the end of the text. `accept` gets what counts, in
  // the order of the text.
  SlicedFile(ParseContext& context, const Document& document, uint64_t input, TextState start,
             const std::vector<uint64_t>& cuts, std::function<void(Yield)> accept);

  uint64_t input() const { return input_; }
  bool done() const { return first_ == slices_.size(); }

  // Empty if there is nothing to do until a result comes.
  std::optional<SliceOrder> Next();
  void Take(SliceResult result);

 private:
  struct Slice {
    uint64_t from = 0;
    uint64_t to = 0;
    TextState predicted;
    Outline outline;
    bool out = false;
    std::optional<SliceResult> result;
    std::unique_ptr<Task> files;  // Of the result.
  };

  // Until now, all directives were taken to stand at the top of the file.
  void BeginOutlines();
  bool outlining() const { return outlines_missing_ > 0; }
  void Predict();
  void DiscardIfMispredicted(Slice& slice);
  void Discard(Slice& slice);
  // Accepts the results at the front as far as they hold.
  void Settle();
  bool Holds(const SliceResult& result) const;
  void Accept(Slice& slice);

  ParseContext& context_;
  uint64_t input_;
  ReadOptions options_;
  std::function<void(Yield)> accept_;
  std::unique_ptr<TextParser> parser_ = std::make_unique<TextParser>();
  TextState state_;  // After what was accepted.
  std::vector<Slice> slices_;
  size_t first_ = 0;  // Not yet accepted.
  bool outlined_ = false;
  size_t next_outline_ = 0;
  size_t outlines_missing_ = 0;
};

}  // namespace ingot
