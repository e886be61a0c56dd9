#include "loader/mapping/scan_inputs.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "loader/mapping/row_mapper.h"

namespace ingot::mapping {
namespace {

struct ScanGroup {
  std::string name;
  std::vector<Scan> scans;
};

// What the readers of one load share.
struct ScanWork {
  ScanSource source;
  std::vector<ScanGroup> groups;
  bool repeatable = false;
  std::atomic<size_t> groups_read = 0;
};

class ScanReader final : public StatementReader {
 public:
  ScanReader(std::shared_ptr<ScanWork> work, size_t group, ReadOptions options)
      : work_(std::move(work)), group_(work_->groups[group]), options_(std::move(options)) {}

  bool Next(StatementBatch& batch) override try {
    if (!rows_) Open(batch);
    mapper_->Begin(batch);
    bool goes_on = true;
    const bool more = rows_->Read([&](Row row) {
      goes_on = mapper_->Add(row);
      return goes_on && !mapper_->full();
    });
    if (more && goes_on) return true;
    rows_.reset();
    if (goes_on && ++scan_ < group_.scans.size()) return true;
    if (++work_->groups_read == work_->groups.size() && !work_->repeatable) {
      work_->source.database->Close();
    }
    return false;
  } catch (const SqlError& error) {
    throw Error(fmt::format("{}: reading the rows of {} failed: {}", work_->source.name,
                            group_.scans[scan_].label, error.what()));
  }

 private:
  void Open(StatementBatch& batch) {
    if (scan_ == 0) batch.prefixes = work_->source.prefixes;
    const Scan& scan = group_.scans[scan_];
    mapper_ = std::make_unique<RowMapper>(scan, options_, work_->source.shared_blank_nodes,
                                          scan.label == group_.name ? "" : scan.label + ", ");
    rows_ = work_->source.database->Query(scan.query);
  }

  std::shared_ptr<ScanWork> work_;
  const ScanGroup& group_;
  ReadOptions options_;
  size_t scan_ = 0;
  std::unique_ptr<RowMapper> mapper_;
  std::unique_ptr<Rows> rows_;
};

std::vector<ScanGroup> Grouped(std::vector<std::vector<Scan>> all) {
  std::vector<ScanGroup> groups;
  ScanGroup with_blank_nodes;
  for (std::vector<Scan>& scans : all) {
    if (scans.empty()) continue;
    const bool blank = std::ranges::any_of(scans, &Scan::makes_blank_nodes);
    ScanGroup& group = blank ? with_blank_nodes : groups.emplace_back();
    group.name = group.scans.empty() ? scans[0].label : "the triples maps with blank nodes";
    std::ranges::move(scans, std::back_inserter(group.scans));
  }
  // It may be the longest by far, so it starts first.
  if (!with_blank_nodes.scans.empty()) groups.insert(groups.begin(), std::move(with_blank_nodes));
  return groups;
}

}  // namespace

std::vector<Input> InputsOfScans(std::vector<std::vector<Scan>> scans, ScanSource source) {
  const std::optional<uint64_t> stamp = source.database->Stamp();
  std::vector<Input> inputs = source.database->Omissions();
  const auto work = std::make_shared<ScanWork>();
  work->source = std::move(source);
  work->groups = Grouped(std::move(scans));
  work->repeatable = stamp.has_value();
  for (size_t i = 0; i < work->groups.size(); ++i) {
    const auto make_reader = [work, i](const ReadOptions& options) {
      return std::make_unique<ScanReader>(work, i, options);
    };
    inputs.push_back({{fmt::format("{}, {}", work->source.name, work->groups[i].name)},
                      std::make_shared<InputExtras>(
                          InputExtras{.base = work->source.base, .make_reader = make_reader})});
  }
  // With one stamp for all, any change has a resumed load read all of them again.
  for (Input& input : inputs) {
    input.file.repeatable = work->repeatable;
    input.file.modified_ns = static_cast<int64_t>(stamp.value_or(0));
  }
  return inputs;
}

}  // namespace ingot::mapping
