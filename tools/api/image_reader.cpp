#include "ingot/image_reader.h"

#include <fmt/core.h>

#include "base/machine.h"
#include "base/table/block_cache.h"
#include "format/syntax/common/quote.h"
#include "tools/api/image_info.h"
#include "tools/query/match.h"
#include "tools/query/query.h"
#include "tools/query/run/query_memory.h"

namespace ingot {
namespace {

ResultFormat ChooseFormat(std::string_view name, QueryForm form) {
  if (name.empty()) {
    return ProducesStatements(form) ? ResultFormat(Syntax::kTurtle) : SolutionFormat::kTable;
  }
  const std::optional<ResultFormat> format = ResultFormatNamed(name);
  if (!format) {
    throw UsageError(
        fmt::format("the result format {} is not one of table, json, xml, csv, tsv, {}",
                    Quoted(name), SyntaxNames()));
  }
  if (!CanRepresent(*format, form)) {
    throw UsageError(fmt::format("{} can only represent the results of CONSTRUCT and DESCRIBE",
                                 SyntaxTitle(std::get<Syntax>(*format))));
  }
  return *format;
}

}  // namespace

struct ImageReader::State {
  State(const std::string& path, uint64_t memory_bytes, std::string temp_directory)
      : image(Image::Open(LocalFileSystem(), path,
                          std::make_shared<BlockCache>(BlockCacheBytesFor(memory_bytes)))),
        info(MakeImageInfo(image.manifest())),
        memory(memory_bytes - BlockCacheBytesFor(memory_bytes)),
        temp(std::move(temp_directory)) {}

  // The query text and syntax tree are charged to `query_memory`, which should outlive the result.
  ingot::Query Parse(const QueryRequest& request, sparql::QueryMemory& query_memory) const {
    QuerySource source{request.name, request.base, info.prefixes};
    source.reserve_memory = [&](uint64_t bytes) { query_memory.Reserve(bytes); };
    ingot::Query query = ingot::Query::Parse(request.text, source);
    for (const std::string& warning : query.warnings()) {
      if (request.on_warning) request.on_warning(warning);
    }
    return query;
  }

  QueryOptions OptionsFor(const QueryRequest& request) {
    QueryOptions options;
    options.union_default_graph = request.union_default_graph;
    options.inferred = request.inferred;
    options.dataset = request.dataset;
    options.timeout_seconds = request.timeout_seconds;
    options.max_results = request.max_results;
    options.cancelled = request.cancelled;
    options.memory = &memory;
    options.temp = temp;
    return options;
  }

  const Image image;
  const ImageInfo info;
  MemoryAccount memory;
  const std::string temp;
};

ImageReader::ImageReader(const std::string& path, const ReaderOptions& options)
    : state_(std::make_shared<State>(
          path, options.memory_bytes != 0 ? options.memory_bytes : AvailableMemory() / 2,
          options.temp)) {}

const ImageInfo& ImageReader::info() const { return state_->info; }

std::optional<uint64_t> ImageReader::FindTerm(std::string_view term) const {
  sparql::QueryMemory query_memory(state_->memory);
  return Dictionary(state_->image, &query_memory).Find(CanonicalTerm(term));
}

std::string ImageReader::Term(uint64_t id) const {
  if (id == 0 || id > info().terms) {
    throw UsageError(fmt::format("{} has no term with the id {}", state_->image.path(), id));
  }
  sparql::QueryMemory query_memory(state_->memory);
  return std::string(Dictionary(state_->image, &query_memory).Term(id));
}

void ImageReader::Match(const StatementPattern& pattern,
                        const std::function<bool(const Statement&)>& visit) const {
  MatchPattern(state_->image, pattern, state_->OptionsFor({}), visit);
}

uint64_t ImageReader::Count(const StatementPattern& pattern) const {
  return CountPattern(state_->image, pattern, state_->OptionsFor({}));
}

QueryReport ImageReader::Query(const QueryRequest& request, ResultSink& sink) const {
  sparql::QueryMemory query_memory(state_->memory);
  return RunQuery(state_->image, state_->Parse(request, query_memory), state_->OptionsFor(request),
                  sink);
}

QueryReport ImageReader::Query(const QueryRequest& request, std::string_view format,
                               const std::function<void(std::string_view)>& write) const {
  sparql::QueryMemory query_memory(state_->memory);
  const ingot::Query query = state_->Parse(request, query_memory);
  const std::unique_ptr<ResultSink> writer =
      MakeResultWriter(ChooseFormat(format, query.form()), query.form(), query.prefixes(), write);
  return RunQuery(state_->image, query, state_->OptionsFor(request), *writer);
}

std::string ImageReader::Explain(const QueryRequest& request) const {
  sparql::QueryMemory query_memory(state_->memory);
  return ExplainQuery(state_->image, state_->Parse(request, query_memory),
                      state_->OptionsFor(request));
}

}  // namespace ingot
