#include "loader/mapping/query_inputs.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <memory>

#include "loader/mapping/row_mapper.h"

namespace ingot::mapping {
namespace {

struct QueryGroup {
  std::string name;
  std::vector<MappedQuery> queries;
};

// The state that the readers of one load share.
struct SharedReadState {
  QuerySource source;
  std::vector<QueryGroup> groups;
  bool repeatable = false;
  std::atomic<size_t> groups_read = 0;
};

class QueryReader final : public StatementReader {
 public:
  QueryReader(std::shared_ptr<SharedReadState> state, size_t group, ReadOptions options)
      : state_(std::move(state)), group_(state_->groups[group]), options_(std::move(options)) {}

  bool Next(StatementBatch& batch) override try {
    if (!rows_) Open(batch);
    mapper_->BeginBatch(batch);
    bool may_continue = true;
    const bool more = rows_->Read([&](SqlRow row) {
      may_continue = mapper_->Add(row);
      return may_continue && !mapper_->full();
    });
    if (more && may_continue) return true;
    rows_.reset();
    if (may_continue && ++current_ < group_.queries.size()) return true;
    if (++state_->groups_read == state_->groups.size() && !state_->repeatable) {
      state_->source.database->Close();
    }
    return false;
  } catch (const SqlError& error) {
    throw Error(fmt::format("{}: reading the rows of {} failed: {}", state_->source.name,
                            group_.queries[current_].label, error.what()));
  }

 private:
  void Open(StatementBatch& batch) {
    if (current_ == 0) batch.prefixes = state_->source.prefixes;
    const MappedQuery& query = group_.queries[current_];
    mapper_ = std::make_unique<RowMapper>(query, options_, state_->source.shared_blank_nodes,
                                          query.label == group_.name ? "" : query.label + ", ");
    rows_ = state_->source.database->Query(query.sql);
  }

  std::shared_ptr<SharedReadState> state_;
  const QueryGroup& group_;
  ReadOptions options_;
  size_t current_ = 0;
  std::unique_ptr<RowMapper> mapper_;
  std::unique_ptr<ResultSet> rows_;
};

std::vector<QueryGroup> GroupIntoInputs(std::vector<std::vector<MappedQuery>> all) {
  std::vector<QueryGroup> groups;
  QueryGroup with_blank_nodes;
  for (std::vector<MappedQuery>& queries : all) {
    if (queries.empty()) continue;
    const bool blank = std::ranges::any_of(queries, &MappedQuery::generates_blank_nodes);
    QueryGroup& group = blank ? with_blank_nodes : groups.emplace_back();
    group.name = group.queries.empty() ? queries[0].label : "the triples maps with blank nodes";
    std::ranges::move(queries, std::back_inserter(group.queries));
  }
  // This group may take the longest by far, so it starts first.
  if (!with_blank_nodes.queries.empty()) groups.insert(groups.begin(), std::move(with_blank_nodes));
  return groups;
}

}  // namespace

std::vector<Input> MakeQueryInputs(std::vector<std::vector<MappedQuery>> queries,
                                   QuerySource source) {
  const std::optional<uint64_t> fingerprint = source.database->Fingerprint();
  std::vector<Input> inputs = source.database->SkippedRowInputs();
  const auto state = std::make_shared<SharedReadState>();
  state->source = std::move(source);
  state->groups = GroupIntoInputs(std::move(queries));
  state->repeatable = fingerprint.has_value();
  for (size_t i = 0; i < state->groups.size(); ++i) {
    const auto make_reader = [state, i](const ReadOptions& options) {
      return std::make_unique<QueryReader>(state, i, options);
    };
    inputs.push_back({{fmt::format("{}, {}", state->source.name, state->groups[i].name)},
                      std::make_shared<InputOverrides>(
                          InputOverrides{.base = state->source.base, .make_reader = make_reader})});
  }
  // All inputs share the fingerprint, so a resumed load rereads all of them after any change.
  for (Input& input : inputs) {
    input.file.repeatable = state->repeatable;
    input.file.modified_ns = static_cast<int64_t>(fingerprint.value_or(0));
  }
  return inputs;
}

}  // namespace ingot::mapping
