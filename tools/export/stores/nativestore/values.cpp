#include "tools/export/stores/nativestore/values.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "format/rdf/utf8.h"
#include "runtime/ops/external_merge.h"
#include "runtime/run_resumable.h"
#include "sortmerge/string_spiller.h"
#include "tools/export/stores/common/language_tags.h"
#include "tools/export/stores/nativestore/encoding.h"

namespace ingot::nativestore {
namespace {

constexpr uint64_t kMaxRequestRunBytes = 64 * kMiB;

struct CountedTerms {
  ValueCounts counts;
  Id last_image_id = 0;
  std::vector<Table> requests;
  StoreWarning lower_case_tags;

  static auto Fields(auto& self) {
    return std::tie(self.counts, self.last_image_id, self.requests, self.lower_case_tags);
  }
};

CountedTerms CountTerms(const UsedTerms::Range& range, Task& task) {
  CountedTerms result{
      .lower_case_tags = {"lower_case_tags",
                          "literals that RDF4J finds only with their language tag in lower case"}};
  const uint64_t memory = std::min(range.scan.spare_memory * 3 / 4, kMaxRequestRunBytes);
  StringSpiller requests(task.new_file(), {.memory_bytes = memory, .distinct_without_zeros = true});
  ValueEncoder encoder;
  DependencyCache cache;
  std::string request;
  range.ForEach([&](Id id, std::string_view term) {
    encoder.Encode(term);
    result.counts.Add(encoder.value());
    result.last_image_id = id;
    if (IsUsuallyCapitalized(encoder.language())) result.lower_case_tags.Count(term);
    if (encoder.dependency().empty()) return;
    cache.Find(encoder.dependency(), [&] {
      MakeRequest(encoder.dependency(), id, request);
      requests.Add(request);
      return Id{0};
    });
  });
  result.requests = requests.Finish();
  return result;
}

void CheckValueCount(const ValueCounts& counts, uint64_t max_values) {
  if (counts.values <= max_values) return;
  throw JobRejectedError(fmt::format(
      "A NativeStore holds at most {} values (terms, namespaces and datatypes), and these "
      "statements have at least {}.\n  Export one graph at a time with --graph, or use --format "
      "tdb2.",
      max_values, counts.values));
}

}  // namespace

Values::Values(Workspace& workspace, const StoreSource& source, const UsedTerms& terms,
               uint64_t max_values)
    : workspace_(workspace), terms_(terms) {
  ValueCounts counts;
  Id last_image_id = 0;
  std::vector<Table> requests;
  for (CountedTerms& range : terms.Scan<CountedTerms>("terms/count", "check terms", CountTerms)) {
    starts_.push_back(counts);
    counts += range.counts;
    last_image_id = std::max(last_image_id, range.last_image_id);
    std::ranges::move(range.requests, std::back_inserter(requests));
    lower_case_tags_.Add(range.lower_case_tags);
  }
  CheckValueCount(counts, max_values);
  ids_.count = counts.values;
  if (last_image_id != ids_.count) ids_.map = WriteIdMap();
  dependencies_.emplace(workspace, source, ids_, counts, std::move(requests));
  CheckValueCount(total(), max_values);
}

Table Values::WriteIdMap() const {
  const auto write = [&](const UsedTerms::Range& range, Task& task) {
    RowWriter map(task.new_file());
    Id store_id = starts_[range.scan.index].values;
    range.ForEach([&](Id id, std::string_view) { map.AddRow({id, ++store_id}); });
    return std::move(map).Finish();
  };
  return Concatenate(terms_.Scan<Table>("terms/ids", "number terms", write));
}

std::vector<Table> Values::WriteTerms(const ValueFiles& files, const Table& answers) const {
  const TableReader reader(workspace_.files(), answers);
  const auto write = [&](const UsedTerms::Range& range, Task& task) {
    ValueWriter values(files, starts_[range.scan.index], range.scan.spare_memory, task);
    ValueEncoder encoder;
    DependencyCache cache;
    RowCursor cursor(reader);
    cursor.Seek({range.scan.first + 1});
    range.ForEach([&](Id id, std::string_view term) {
      const auto next_answer = [&] {
        const RowSpan rows = cursor.Peek();
        CHECK(!rows.empty() && rows[0][0] == id);
        cursor.Skip(1);
        return rows[0][1];
      };
      encoder.Encode(term);
      if (!encoder.dependency().empty())
        encoder.SetDependencyId(cache.Find(encoder.dependency(), next_answer));
      values.Add(encoder.value());
    });
    return std::move(values).Finish();
  };
  return Flatten(terms_.Scan<std::vector<Table>>("terms/write", "write terms", write));
}

void Values::Write(StoreFolder& folder) const {
  const ValueFiles files(folder, total().values);
  Dependencies::Runs runs = dependencies_->Write(files);
  const Table answers = MergeDistinct(workspace_, "answers", "merge", std::move(runs.answers));
  std::ranges::move(WriteTerms(files, answers), std::back_inserter(runs.hashes));
  workspace_.stages().ReleaseFiles(answers.paths());
  files.hash_file.Write(workspace_, std::move(runs.hashes), folder);
}

}  // namespace ingot::nativestore
