// Times one query on an image that is already open, as a server would run it.
//
//   query_time IMAGE QUERY ROUNDS      prints "SECONDS RESULTS" for the fastest round
//
// A round parses the query, plans it, runs it and serializes the results as TSV.

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/machine.h"
#include "base/stopwatch.h"
#include "base/table/block_cache.h"
#include "tools/query/query.h"

int main(int argc, char** argv) try {
  using namespace ingot;
  if (argc != 4) throw UsageError("usage: query_time IMAGE QUERY ROUNDS");
  MemoryAccount memory(AvailableMemory() / 2);
  const auto cache = std::make_shared<BlockCache>(BlockCacheBytesFor(memory.limit()));
  const Image image = Image::Open(LocalFileSystem(), argv[1], cache);
  double best = std::numeric_limits<double>::infinity();
  QueryReport report;
  for (int round = std::stoi(argv[3]); round > 0; --round) {
    const Stopwatch stopwatch;
    const Query query = Query::Parse(argv[2]);
    const auto writer =
        MakeResultWriter(SolutionFormat::kTsv, query.form(), {}, [](std::string_view) {});
    report = RunQuery(image, query, {.memory = &memory}, *writer);
    best = std::min(best, stopwatch.seconds());
  }
  fmt::print("{} {}\n", best, report.results);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
