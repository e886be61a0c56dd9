#include "tools/storage/diff/component_index.h"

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
  sets_ = UnionFind<uint32_t>(0, static_cast<uint32_t>(nodes));

  Selection all = Selection::All(*side.original, kOrder);
  all.inferred = side.inferred;
  const Id last_id = side.image->dictionary().items();
  const auto link = [&](const IdStatement& ids, Status) {
    std::optional<uint32_t> first;
    for (const Id id : ids) {
      if (id > last_id) ThrowUnknownId(id);
      terms.ForEachNode(id, [&](uint32_t node) {
        if (first) sets_.Unite(*first, node);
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
  sets_.Flatten();
}

std::optional<uint32_t> ComponentIndex::Of(const IdStatement& ids) const {
  for (const Id id : ids) {
    if (terms_.IsNode(id)) return sets_.parent(terms_.NodeOf(id));
    if (const BlankNodeTerms::TripleTerm* triple_term = terms_.FindTripleTerm(id))
      return sets_.parent(triple_term->nodes[0]);
  }
  return std::nullopt;
}

}  // namespace ingot::diff
