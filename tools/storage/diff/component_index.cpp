#include "tools/storage/diff/component_index.h"

#include <atomic>
#include <numeric>

#include "runtime/ops/task_ranges.h"
#include "tools/common/selection.h"
#include "tools/common/term_store.h"

namespace ingot::diff {

ComponentIndex::ComponentIndex(Workspace& workspace, const std::string& name, const Side& side,
                               const BlankNodeTerms& terms)
    : terms_(terms) {
  const uint64_t nodes = terms.nodes();
  // The extra bit per node is for the result of PairComponents.
  workspace.job().ReserveMemory(nodes * sizeof(uint32_t) + nodes / 8,
                                side.image->path() + ": matching its blank nodes");
  parent_ = PageArray<uint32_t>(nodes + 1, false);
  std::iota(parent_.data(), parent_.data() + nodes, 0);

  Selection all = Selection::All(*side.original, kOrder);
  all.inferred = side.inferred;
  const Id last_id = side.image->dictionary().items();
  const auto link = [&](const IdStatement& ids, Status) {
    std::optional<uint32_t> first;
    for (const Id id : ids) {
      if (id > last_id) ThrowUnknownId(id);
      terms.ForEachNode(id, [&](uint32_t node) {
        if (first) Unite(*first, node);
        first = node;
      });
    }
  };
  const Stage stage = PlanScanStage(workspace, name, "link blank nodes", all.rows());
  workspace.stages().Run<uint64_t>(stage, [&](size_t index, Task&) {
    RowCursor cursor(*side.original);
    all.ForEach(cursor, RangeStart(0, all.end, index, stage.tasks),
                RangeStart(0, all.end, index + 1, stage.tasks), link);
    return uint64_t{0};
  });
  // A parent has a lower number than its child, so in this order it already points to the root.
  for (uint64_t node = 0; node < nodes; ++node) parent_[node] = parent_[parent_[node]];
}

std::optional<uint32_t> ComponentIndex::Of(const IdStatement& ids) const {
  for (const Id id : ids) {
    if (terms_.IsNode(id)) return parent_[terms_.NodeOf(id)];
    if (const BlankNodeTerms::TripleTerm* triple_term = terms_.FindTripleTerm(id))
      return parent_[triple_term->nodes[0]];
  }
  return std::nullopt;
}

uint32_t ComponentIndex::Root(uint32_t node) {
  for (;;) {
    const uint32_t parent = std::atomic_ref(parent_[node]).load(std::memory_order_relaxed);
    const uint32_t above = std::atomic_ref(parent_[parent]).load(std::memory_order_relaxed);
    if (above == parent) return parent;
    // Any ancestor is a valid parent, so it does not matter which thread writes last.
    std::atomic_ref(parent_[node]).store(above, std::memory_order_relaxed);
    node = above;
  }
}

void ComponentIndex::Unite(uint32_t a, uint32_t b) {
  for (;;) {
    a = Root(a);
    b = Root(b);
    if (a == b) return;
    uint32_t higher = std::max(a, b);
    if (std::atomic_ref(parent_[higher]).compare_exchange_strong(higher, std::min(a, b))) return;
  }
}

}  // namespace ingot::diff
