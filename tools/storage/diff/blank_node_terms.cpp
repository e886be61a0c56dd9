#include "tools/storage/diff/blank_node_terms.h"

#include <fmt/core.h>

#include <algorithm>

namespace ingot::diff {
namespace {

// The overhead of an entry in a map or in a growing vector, not counting its text.
constexpr uint64_t kEntryBytes = 128;

// Returns `term` without its blank node labels, and appends those to `labels`.
std::string SkeletonOf(std::string_view term, std::vector<std::string_view>& labels) {
  std::string skeleton;
  skeleton.reserve(term.size());
  // Only a literal can contain spaces, and only the innermost object can be a literal.
  for (size_t space = 0;
       !term.starts_with('"') && (space = term.find(' ')) != std::string_view::npos;) {
    const std::string_view word = term.substr(0, space);
    if (word.starts_with('_')) labels.push_back(word);
    skeleton.append(word.starts_with('_') ? "_" : word).push_back(' ');
    term.remove_prefix(space + 1);
  }
  return skeleton.append(term);
}

uint64_t BytesToStore(std::string_view term, size_t labels) {
  return labels == 0 ? 0 : (2 + labels) * kEntryBytes + term.size();
}

}  // namespace

BlankNodeTerms::BlankNodeTerms(const Image& image) : image_(&image) {
  Dictionary dictionary(image);
  first_triple_ = dictionary.LowerBound("<<");
  end_triple_ = dictionary.LowerBound("<=");
  first_blank_ = dictionary.LowerBound("_");
}

bool BlankNodeTerms::MayHaveBlankNodes(const IdStatement& ids) const {
  return std::ranges::any_of(ids, [&](Id id) { return IsNode(id) || IsTripleTerm(id); });
}

BlankNodeTerms::Estimate BlankNodeTerms::EstimateSize(Progress& progress) const {
  Estimate estimate{.nodes = image_->dictionary().items() + 1 - first_blank_};
  Dictionary dictionary(*image_);
  for (Id id = first_triple_; id < end_triple_; ++id) {
    progress.ThrowIfStopRequested();
    const std::string_view term = dictionary.Term(id);
    // Each label follows a space, and precedes the literal if there is one.
    const std::string_view resources = term.substr(0, term.find('"'));
    size_t labels = 0;
    for (size_t at = 0; (at = resources.find(" _", at)) != std::string_view::npos; ++at) ++labels;
    estimate.bytes += BytesToStore(term, labels);
    estimate.nodes += labels;
  }
  return estimate;
}

void BlankNodeTerms::ReadTripleTerms(Job& job, Skeletons& skeletons) {
  const std::string what = image_->path() + ": matching the blank nodes in its triple terms";
  Dictionary dictionary(*image_);
  std::map<std::string, uint32_t> inner;  // Provisional numbers, in order of first occurrence.
  uint64_t bytes = 0;
  for (Id id = first_triple_; id < end_triple_; ++id) {
    job.progress().ThrowIfStopRequested();
    std::vector<std::string_view> labels;
    const std::string_view term = dictionary.Term(id);
    const std::string skeleton = SkeletonOf(term, labels);
    if (labels.empty()) continue;
    bytes += BytesToStore(term, labels.size());
    TripleTerm& triple_term = triple_terms_.emplace_back();
    triple_term.id = id;
    triple_term.skeleton = skeletons.emplace(skeleton, skeletons.size()).first->second;
    for (const std::string_view label : labels) {
      triple_term.nodes.push_back(inner.emplace(label, CheckNodeCount(inner.size())).first->second);
    }
  }
  job.ReserveMemory(bytes, what);

  nodes_ = CheckNodeCount(image_->dictionary().items() + 1 - first_blank_);
  std::vector<uint32_t> numbers(inner.size());
  for (const auto& [label, number] : inner) {
    const std::optional<Id> id = dictionary.Find(label);
    numbers[number] =
        id ? NodeOf(*id) : std::exchange(nodes_, CheckNodeCount(uint64_t{nodes_} + 1));
  }
  for (TripleTerm& triple_term : triple_terms_) {
    for (uint32_t& node : triple_term.nodes) node = numbers[node];
  }
}

const BlankNodeTerms::TripleTerm* BlankNodeTerms::FindTripleTerm(Id id) const {
  if (!IsTripleTerm(id)) return nullptr;
  const auto found = std::ranges::lower_bound(triple_terms_, id, {}, &TripleTerm::id);
  return found != triple_terms_.end() && found->id == id ? &*found : nullptr;
}

uint32_t BlankNodeTerms::CheckNodeCount(uint64_t nodes) const {
  if (nodes < UINT32_MAX) return static_cast<uint32_t>(nodes);
  throw Error(fmt::format("{}: at most {} blank nodes can be matched", image_->path(),
                          FormatCount(UINT32_MAX - 1)));
}

}  // namespace ingot::diff
