#include "tools/export/split/node_numbers.h"

#include <atomic>

#include "format/rdf/term.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"
#include "sortmerge/string_spiller.h"

namespace ingot::split {
namespace {

// Beyond this many triple terms, neighbors share a mark. An unmarked term may then count as a node,
// which keeps its statements together although they could be separated.
constexpr uint64_t kMaxMarks = uint64_t{1} << 23;
constexpr uint64_t kMaxLabelSortBytes = 64 * kMiB;

// A sort entry is a blank node, a zero byte, and the node of a triple term that contains it.
std::string_view LabelOf(std::string_view entry) {
  return entry.substr(0, entry.size() - 1 - sizeof(uint64_t));
}

// Calls `visit` for each blank node inside a triple term.
template <class Visit>
void ForEachInnerBlankNode(std::string_view term, Visit visit) {
  if (term.find(" _:") == std::string_view::npos) return;
  while (KindOf(term) == TermKind::kTripleTerm) {
    const Statement inner = SplitTripleTerm(term);
    if (KindOf(inner.subject) == TermKind::kBlankNode) visit(inner.subject);
    term = inner.object;
  }
  if (KindOf(term) == TermKind::kBlankNode) visit(term);
}

}  // namespace

NodeNumbers::NodeNumbers(Workspace& workspace, const Image& image)
    : first_triple_term_(Dictionary(image).LowerBound("<<")),
      first_blank_node_(Dictionary(image).LowerBound("_")),
      end_(image.dictionary().items() + 1),
      triple_terms_(Dictionary(image).LowerBound("<=") - first_triple_term_) {
  if (triple_terms_ == 0) return;
  while (triple_terms_ >> mark_shift_ >= kMaxMarks) ++mark_shift_;
  marks_.resize((triple_terms_ >> mark_shift_) / 64 + 1);
  const Table labels = SortLabels(workspace, image);
  if (labels.items() == 0) {
    triple_terms_ = 0;
    return;
  }
  links_ = LinkLabels(workspace, image, labels);
  workspace.stages().ReleaseFiles(labels.paths());
}

Table NodeNumbers::SortLabels(Workspace& workspace, const Image& image) {
  const uint64_t first = first_triple_term_ - 1;
  const ParallelScan scan(workspace, image.dictionary().table(),
                          {.name = "labels/runs",
                           .phase = "link blank nodes",
                           .first = first,
                           .end = first + triple_terms_});
  std::vector<Table> runs = scan.MakeRuns([&](const ScanRange& range, Task& task) {
    StringSpiller spiller(task.new_file(),
                          {.memory_bytes = std::min(range.spare_memory, kMaxLabelSortBytes)});
    std::string entry;
    const ScanRange terms{image.dictionary(), range.first, range.end, 0, range.progress};
    terms.ForEachString([&](uint64_t ordinal, std::string_view term) {
      ForEachInnerBlankNode(term, [&](std::string_view label) {
        const uint64_t mark = (ordinal - first) >> mark_shift_;
        std::atomic_ref(marks_[mark / 64]).fetch_or(uint64_t{1} << mark % 64);
        AppendFixed(entry.assign(label) += '\0', ordinal - first + 1);
        spiller.Add(entry);
      });
    });
    return spiller.Finish();
  });
  if (runs.empty()) return {};
  return MergeStrings(workspace, "labels", "link blank nodes", std::move(runs));
}

// Links each triple term to the previous one with the same label. The first one is linked to the
// blank node itself, if that also occurs outside triple terms.
Table NodeNumbers::LinkLabels(Workspace& workspace, const Image& image, const Table& labels) const {
  const uint64_t cursor_bytes = StringCursor::PeakBytes(image.dictionary().table());
  const ParallelScan scan(workspace, labels,
                          {.name = "links/runs",
                           .phase = "link blank nodes",
                           .shared_bytes = cursor_bytes * workspace.job().threads().count()});
  std::vector<Table> runs = scan.MakeRuns([&](const ScanRange& range, Task& task) {
    RowSpiller links(task.new_file(), std::min(range.spare_memory, kMaxLabelSortBytes));
    StringCursor dictionary(image.dictionary());
    bool positioned = false;
    std::string previous_label;
    uint64_t previous_node = 0;
    ScanRange with_previous = range;
    with_previous.first -= std::min<uint64_t>(range.first, 1);
    with_previous.ForEachString([&](uint64_t, std::string_view entry) {
      const std::string_view label = LabelOf(entry);
      const auto node = LoadAs<uint64_t>(&entry[label.size() + 1]);
      if (label == previous_label) {
        links.Add({node, previous_node});
      } else {
        if (!std::exchange(positioned, true)) dictionary.Seek(label);
        while (!dictionary.AtEnd() && dictionary.text() < label) dictionary.Next();
        if (!dictionary.AtEnd() && dictionary.text() == label) {
          links.Add({NodeOf(dictionary.ordinal() + 1), node});
        }
        previous_label = label;
      }
      previous_node = node;
    });
    return std::move(links).Finish();
  });
  return MergeDistinct(workspace, "links", "link blank nodes", std::move(runs));
}

}  // namespace ingot::split
