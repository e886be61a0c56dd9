#include "tools/export/expand_same_as.h"

#include "format/image/same_as.h"
#include "tools/common/sort_selections.h"

namespace ingot {

Table ExpandSameAs(Workspace& workspace, const Image& image, const Selection& selection) {
  const IndexOrder& order = selection.order;
  Job& job = workspace.job();
  const uint64_t cache_bytes = job.memory() / 4 / job.threads().count();
  const SameAsClasses::Ids known = SameAsClasses::LookUp(Dictionary(image));
  const auto new_emitter = [&]() -> RowEmitter {
    const auto same_as = std::make_shared<SameAsClasses>(image, known, cache_bytes);
    return [&, same_as](const IdStatement& ids, Status status, RowSpiller& rows) {
      if (!selection.graph || ids[kGraph] == *selection.graph) rows.Add(order.ToRow(ids, status));
      if (!same_as->HasOnlyRepresentatives(ids)) return;
      IdStatement copy{};
      const std::function<bool(Id)> with_object = [&](Id object) {
        job.progress().ThrowIfStopRequested();
        copy[kObject] = object;
        if (!std::equal(ids.begin(), ids.begin() + kGraph, copy.begin()) &&
            !same_as->IsStored(copy)) {
          rows.Add(order.ToRow(copy, Status::kInferred));
        }
        return true;
      };
      same_as->ForEachMember(ids[kPredicate], [&](Id predicate) {
        copy[kPredicate] = predicate;
        return same_as->CanBePredicate(predicate) &&
               same_as->ForEachMember(ids[kSubject], [&](Id subject) {
                 copy[kSubject] = subject;
                 return same_as->ForEachMember(ids[kObject], with_object);
               });
      });
    };
  };
  return SortSelections(workspace, "copies", {Selection::All(*selection.table, order)}, new_emitter,
                        job.memory() / 4);
}

}  // namespace ingot
