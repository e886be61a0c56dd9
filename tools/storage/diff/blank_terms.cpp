#include "tools/storage/diff/blank_terms.h"

#include <fmt/core.h>

#include <algorithm>

namespace ingot::diff {
namespace {

// For an entry of a map, or of a vector that may be growing, beside its text.
constexpr uint64_t kEntryBytes = 128;

// `term` without its labels, which go to `labels`.
std::string Outline(std::string_view term, std::vector<std::string_view>& labels) {
  std::string outline;
  outline.reserve(term.size());
  // Only a literal holds spaces, and only the innermost object can be one.
  for (size_t space = 0;
       !term.starts_with('"') && (space = term.find(' ')) != std::string_view::npos;) {
    const std::string_view word = term.substr(0, space);
    if (word.starts_with('_')) labels.push_back(word);
    outline.append(word.starts_with('_') ? "_" : word).push_back(' ');
    term.remove_prefix(space + 1);
  }
  return outline.append(term);
}

uint64_t BytesToHold(std::string_view term, size_t labels) {
  return labels == 0 ? 0 : (2 + labels) * kEntryBytes + term.size();
}

}  // namespace

BlankTerms::BlankTerms(const Image& image) : image_(&image) {
  Dictionary dictionary(image);
  first_triple_ = dictionary.LowerBound("<<");
  end_triple_ = dictionary.LowerBound("<=");
  first_blank_ = dictionary.LowerBound("_");
}

bool BlankTerms::MayBeIn(const IdStatement& ids) const {
  return std::ranges::any_of(ids, [&](Id id) { return IsNode(id) || IsTripleTerm(id); });
}

BlankTerms::Estimate BlankTerms::Measure(Progress& progress) const {
  Estimate estimate{.nodes = image_->dictionary().items() + 1 - first_blank_};
  Dictionary dictionary(*image_);
  for (Id id = first_triple_; id < end_triple_; ++id) {
    progress.ThrowIfStopRequested();
    const std::string_view term = dictionary.Term(id);
    // Each label follows a space, and stands before the literal if there is one.
    const std::string_view resources = term.substr(0, term.find('"'));
    size_t labels = 0;
    for (size_t at = 0; (at = resources.find(" _", at)) != std::string_view::npos; ++at) ++labels;
    estimate.bytes += BytesToHold(term, labels);
    estimate.nodes += labels;
  }
  return estimate;
}

void BlankTerms::ReadTripleTerms(Job& job, Outlines& outlines) {
  const std::string what = image_->path() + ": matching the blank nodes in its triple terms";
  Dictionary dictionary(*image_);
  std::map<std::string, uint32_t> inner;  // Numbered as they come, at first.
  uint64_t bytes = 0;
  for (Id id = first_triple_; id < end_triple_; ++id) {
    job.progress().ThrowIfStopRequested();
    std::vector<std::string_view> labels;
    const std::string_view term = dictionary.Term(id);
    const std::string outline = Outline(term, labels);
    if (labels.empty()) continue;
    bytes += BytesToHold(term, labels.size());
    Nested& nested = nested_.emplace_back();
    nested.id = id;
    nested.outline = outlines.emplace(outline, outlines.size()).first->second;
    for (const std::string_view label : labels) {
      nested.nodes.push_back(inner.emplace(label, Checked(inner.size())).first->second);
    }
  }
  job.ReserveMemory(bytes, what);

  nodes_ = Checked(image_->dictionary().items() + 1 - first_blank_);
  std::vector<uint32_t> numbers(inner.size());
  for (const auto& [label, number] : inner) {
    const std::optional<Id> id = dictionary.Find(label);
    numbers[number] = id ? NodeOf(*id) : std::exchange(nodes_, Checked(uint64_t{nodes_} + 1));
  }
  for (Nested& nested : nested_) {
    for (uint32_t& node : nested.nodes) node = numbers[node];
  }
}

const BlankTerms::Nested* BlankTerms::FindNested(Id id) const {
  if (!IsTripleTerm(id)) return nullptr;
  const auto found = std::ranges::lower_bound(nested_, id, {}, &Nested::id);
  return found != nested_.end() && found->id == id ? &*found : nullptr;
}

uint32_t BlankTerms::Checked(uint64_t nodes) const {
  if (nodes < UINT32_MAX) return static_cast<uint32_t>(nodes);
  throw Error(fmt::format("{}: at most {} blank nodes can be matched", image_->path(),
                          FormatCount(UINT32_MAX - 1)));
}

}  // namespace ingot::diff
