#include "tools/export/stores/hdt/triples.h"

#include "runtime/ops/parallel_scan.h"
#include "tools/export/stores/hdt/packed_numbers.h"

namespace ingot::hdt {
namespace {

unsigned IdWidth(const Sections& sections, TermPosition position) {
  return WidthOf(sections.CountIn(position) | 1);
}

// Reads the range once for each level, so that a thread has at most three files open.
EncodedTriples EncodeRange(const ScanRange& range, const Sections& sections, Task& task) {
  EncodedTriples encoded;
  NumberPacker subject_ends(task.new_file(), 1);
  NumberPacker predicates(task.new_file(), IdWidth(sections, kPredicate));
  ForEachTriple(range.table, range.first, range.end, range.progress,
                [&](const Row& triple, bool ends_pair, bool ends_subject) {
                  if (!ends_pair) return;
                  subject_ends.Add(ends_subject ? 1 : 0);
                  predicates.Add(triple[kPredicate]);
                });
  encoded.subject_ends = std::move(subject_ends).Finish();
  encoded.predicates = std::move(predicates).Finish();

  NumberPacker pair_ends(task.new_file(), 1);
  NumberPacker objects(task.new_file(), IdWidth(sections, kObject));
  ForEachTriple(range.table, range.first, range.end, range.progress,
                [&](const Row& triple, bool ends_pair, bool) {
                  pair_ends.Add(ends_pair ? 1 : 0);
                  objects.Add(triple[kObject]);
                });
  encoded.pair_ends = std::move(pair_ends).Finish();
  encoded.objects = std::move(objects).Finish();
  return encoded;
}

}  // namespace

std::vector<EncodedTriples> EncodeTriples(Workspace& workspace, const Table& triples,
                                          const Sections& sections) {
  return ParallelScan(workspace, triples, {.name = "encode", .phase = "encode triples"})
      .Run<EncodedTriples>(
          [&](const ScanRange& range, Task& task) { return EncodeRange(range, sections, task); });
}

void WriteTriples(Job& job, const std::vector<EncodedTriples>& ranges, const Sections& sections,
                  Encoder& out) {
  EncodedTriples all;
  for (const EncodedTriples& range : ranges) {
    all.subject_ends.Append(range.subject_ends);
    all.predicates.Append(range.predicates);
    all.pair_ends.Append(range.pair_ends);
    all.objects.Append(range.objects);
  }
  job.progress().BeginPhase(
      "write", all.pairs() + all.triples() + all.predicates.items() + all.objects.items(),
      "triples");
  out.WriteControlInfo(Component::kTriples, "<http://purl.org/HDT/hdt#triplesBitmap>", "order=1;");
  WriteBitmap(job, all.subject_ends, out);
  WriteBitmap(job, all.pair_ends, out);
  WriteSequence(job, all.predicates, IdWidth(sections, kPredicate), out);
  WriteSequence(job, all.objects, IdWidth(sections, kObject), out);
}

}  // namespace ingot::hdt
