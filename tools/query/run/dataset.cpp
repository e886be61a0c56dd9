#include "tools/query/run/dataset.h"

#include "base/units.h"
#include "format/image/inference_settings.h"

namespace ingot::sparql {
namespace {

constexpr uint64_t kCursorBytes = 144 * kKiB;

// In FROM and FROM NAMED, GraphDB interprets these IRIs as options instead of graphs.
constexpr std::string_view kExplicitGraph = "http://www.ontotext.com/explicit";
constexpr std::string_view kImplicitGraph = "http://www.ontotext.com/implicit";
constexpr std::string_view kNoSameAsGraph = "http://www.ontotext.com/disable-sameAs";

}  // namespace

Dataset::PooledCursor::PooledCursor(Dataset& dataset, Index& index) : index_(index) {
  if (index.idle.empty()) {
    dataset.memory_.Reserve(kCursorBytes);
    index.idle.reserve(index.idle.capacity() + 1);  // The destructor must not allocate.
    cursor_ = std::make_unique<RowCursor>(*index.table);
  } else {
    cursor_ = std::move(index.idle.back());
    index.idle.pop_back();
  }
}

Dataset::Dataset(const Image& image, const QueryDataset& named, const QueryOptions& options,
                 TermStore& terms, QueryMemory& memory)
    : image_(image),
      memory_(memory),
      inferred_(options.inferred),
      has_aliases_(HasAliases(image.manifest().settings)) {
  for (const IndexOrder& order : kIndexOrders) {
    if (const TableReader* table = image.Find(order.name)) indexes_.push_back({&order, table});
  }
  if (indexes_.empty() || indexes_[0].order->positions[0] == kGraph) {
    throw Error(image.path() +
                ": queries require an index other than cpso. Add one with ingot rebuild.");
  }

  bool wants_explicit = false;
  bool wants_implicit = false;
  const auto resolve = [&](const std::vector<std::string>& iris, bool listed) {
    std::vector<Id> ids;
    for (const std::string& iri : iris) {
      wants_explicit |= iri == kExplicitGraph;
      wants_implicit |= iri == kImplicitGraph;
      expands_same_as_ &= iri != kNoSameAsGraph;
      const Id id = terms.IdOf('<' + iri + '>');
      if (iri != kNoSameAsGraph && !RegisterPseudoGraph(iri, id, listed)) ids.push_back(id);
    }
    std::ranges::sort(ids);
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    return ids;
  };
  std::vector<Id> defaults = resolve(named.default_graphs, false);
  const std::vector<Id> graphs = resolve(named.named_graphs, true);
  if (wants_explicit && !wants_implicit) inferred_ = false;
  if (wants_implicit && !wants_explicit) explicit_ = false;

  only_listed_ = !defaults.empty() || !graphs.empty();
  if (only_listed_) {
    default_graphs_ = std::move(defaults);
    named_graphs_.emplace(graphs.begin(), graphs.end(), &memory);
  } else if (!options.union_default_graph || image.manifest().graphs == 0) {
    default_graphs_ = std::vector{kDefaultGraph};
  }
  for (const PseudoGraph& pseudo : pseudo_graphs_) {
    if (!pseudo.listed) continue;
    named_graphs();
    named_graphs_->insert(std::ranges::lower_bound(*named_graphs_, pseudo.id), pseudo.id);
  }
}

bool Dataset::EqualsStoredRows() const {
  return explicit_ && (inferred_ ? !has_aliases_ : image_.manifest().inferred == 0);
}

SameAsClasses* Dataset::same_as() {
  if (has_aliases_ && !same_as_) {
    const uint64_t bytes = std::clamp(memory_.available() / 8, 256 * kKiB, 128 * kMiB);
    memory_.Reserve(bytes + kCursorBytes);
    same_as_ = std::make_unique<SameAsClasses>(
        image_, SameAsClasses::LookUp(Dictionary(image_, &memory_)), bytes);
  }
  return same_as_.get();
}

bool Dataset::RegisterPseudoGraph(std::string_view iri, Id id, bool listed) {
  if (iri != kExplicitGraph && iri != kImplicitGraph) return false;
  if (std::ranges::count(pseudo_graphs_, id, &PseudoGraph::id) == 0) {
    pseudo_graphs_.push_back({id, iri == kImplicitGraph});
  }
  std::ranges::find(pseudo_graphs_, id, &PseudoGraph::id)->listed |= listed;
  return true;
}

const Vector<Id>& Dataset::named_graphs() {
  if (!named_graphs_) named_graphs_.emplace(ReadCountedIds(kGraph));
  return *named_graphs_;
}

const Vector<Id>& Dataset::predicates() {
  if (!predicates_) predicates_.emplace(ReadCountedIds(kPredicate));
  return *predicates_;
}

Vector<Id> Dataset::ReadCountedIds(TermPosition position) {
  Vector<Id> ids(&memory_);
  RowCursor cursor(image_.counts());
  cursor.Seek({position, kDefaultGraph + 1});
  for (RowSpan rows; !(rows = cursor.Next()).empty();) {
    for (size_t i = 0; i < rows.size; ++i) {
      const auto [of, id, status, statements] = rows[i];
      if (of != position) return ids;
      // A statement that owl:sameAs implies may be visible even if its original is not.
      const bool visible = position == kPredicate || IsVisible(static_cast<Status>(status));
      if (visible && (ids.empty() || ids.back() != id)) ids.push_back(id);
    }
  }
  return ids;
}

}  // namespace ingot::sparql
