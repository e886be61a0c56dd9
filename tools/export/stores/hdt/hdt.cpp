#include "tools/export/stores/hdt/hdt.h"

#include <fmt/core.h>

#include "base/machine.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/export/stores/common/renumber.h"
#include "tools/export/stores/hdt/side_index.h"

namespace ingot {
namespace hdt {
namespace {

// Warns with an estimate that is typical of real data, and is no bound.
void CheckDiskSpace(Workspace& workspace, const Image& image, const Selection& selection) {
  constexpr uint64_t kTemporaryBytesPerTriple = 24;
  const Table& dictionary = image.dictionary().table();
  const uint64_t triples = selection.statements;
  const uint64_t all_triples = image.manifest().statements + image.manifest().inferred;
  const auto text = static_cast<uint64_t>(Uint128{dictionary.plain_bytes} / 2 *
                                          std::min(triples, all_triples) / (all_triples + 1));
  const uint64_t numbers = triples * (WidthOf(dictionary.items()) + 2 * WidthOf(triples)) / 8;
  workspace.scratch().WarnIfDiskIsTooSmall(
      std::max(2 * text, text + triples * kTemporaryBytesPerTriple), text + numbers);
}

void WriteHeader(const Sections& sections, uint64_t triples, Encoder& out) {
  std::string text;
  const auto add_triple = [&](std::string_view predicate, std::string_view object) {
    text += fmt::format("_:dataset <{}> {} .\n", predicate, object);
  };
  const auto count = [&](std::string_view name, uint64_t number) {
    add_triple(fmt::format("http://rdfs.org/ns/void#{}", name), fmt::format("\"{}\"", number));
  };
  add_triple(IriOf(rdf::kType), "<http://purl.org/HDT/hdt#Dataset>");
  add_triple(IriOf(rdf::kType), "<http://rdfs.org/ns/void#Dataset>");
  count("triples", triples);
  count("properties", sections.CountIn(kPredicate));
  count("distinctSubjects", sections.CountIn(kSubject));
  count("distinctObjects", sections.CountIn(kObject));
  out.WriteControlInfo(Component::kGlobal, "<http://purl.org/HDT/hdt#HDTv1>");
  out.WriteControlInfo(Component::kHeader, "ntriples", fmt::format("length={};", text.size()));
  out.WriteRaw(text);
}

void WriteDictionary(Job& job, const Sections& sections, Encoder& out) {
  job.progress().BeginPhase("write", sections.sections.size(), "dictionary");
  uint64_t bytes = 0;
  for (const Section& section : sections.sections) bytes += section.plain_bytes;
  out.WriteControlInfo(Component::kDictionary, "<http://purl.org/HDT/hdt#dictionaryFour>",
                       fmt::format("mapping=1;sizeStrings={};", bytes));
  for (const Section& section : sections.sections) {
    WriteSection(job, section, out);
    job.progress().Advance(1);
  }
}

}  // namespace
}  // namespace hdt

void RequireMemoryForHdt(Job& job, const Image& image) {
  job.RequireMemory(hdt::BytesToSortTerms(image), DescribeLargestTerm(image.path()));
}

uint64_t WriteHdt(Workspace& workspace, const Image& image, Selection selection,
                  Compression compression, OutputFile& file, OutputFile* index_file) {
  Job& job = workspace.job();
  RequireMemoryForHdt(job, image);
  if (index_file != nullptr) hdt::CheckDiskSpace(workspace, image, selection);
  selection.merge_graphs = true;
  const hdt::Sections sections = hdt::MakeSections(workspace, image, selection);
  const Table triples = Renumber(workspace, selection,
                                 {.name = "triples",
                                  .id_map = sections.id_map,
                                  .key_offsets = {0, hdt::PredicateKeyOffset(image)},
                                  .order = *FindIndexOrder("spo")});
  workspace.stages().ReleaseFiles(sections.id_map.paths());
  const std::vector<hdt::EncodedTriples> encoded = hdt::EncodeTriples(workspace, triples, sections);
  hdt::SideIndex index;
  if (index_file != nullptr) index = hdt::MakeSideIndex(workspace, triples, encoded);
  workspace.stages().ReleaseFiles(triples.paths());

  // What remains only copies and checksums the tables, and is repeated if the job is resumed.
  ReturnFreedMemory();
  hdt::Encoder encoder(file, compression);
  hdt::WriteHeader(sections, triples.items(), encoder);
  hdt::WriteDictionary(job, sections, encoder);
  hdt::WriteTriples(job, encoded, sections, encoder);
  encoder.Flush();
  if (index_file != nullptr) hdt::WriteSideIndex(job, index, *index_file);
  return triples.items();
}

}  // namespace ingot
