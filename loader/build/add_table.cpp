// Turns a merged table into the parts of an image (publish.h).

#include <algorithm>

#include "base/table/block_cursor.h"
#include "base/table/block_writer.h"
#include "format/image/parity.h"
#include "loader/build/moves.h"
#include "loader/build/publish.h"
#include "sortmerge/sort_keys.h"

namespace ingot {
namespace {

struct LaidOutPart {
  Table table;  // Of one part, or none.
  std::string parity_path;
  uint64_t parity_checksum = 0;

  static auto Fields(auto& self) {
    return std::tie(self.table, self.parity_path, self.parity_checksum);
  }
};

// More parts are written at once, but a reader holds them all open.
size_t PartCount(const Table& table) {
  constexpr size_t kMaxParts = 16;
  size_t count = 1;
  while (count < kMaxParts && count * count * 8 * kMiB < table.block_bytes) {
    count += count == 1 ? 1 : 2;
  }
  return table.parts.empty() ? 0 : count;
}

// Takes the blocks that start at an ordinal from `first` up to `end`.
LaidOutPart LayOut(Workspace& workspace, const TableReader& source, uint64_t first, uint64_t end,
                   Task& task) {
  BlockWriter writer(task.new_image_file());
  BlockCursor blocks(source, 256 * kKiB);
  blocks.SeekOrdinal(first);
  if (blocks.start() < first) blocks.Next();
  for (; !blocks.AtEnd() && blocks.start() < end; blocks.Next()) {
    workspace.job().progress().ThrowIfStopRequested();
    writer.Add(blocks.entry().key, blocks.entry().items, blocks.Read());
  }
  LaidOutPart laid_out{std::move(writer).Finish()};
  if (laid_out.table.parts.empty()) return laid_out;
  const std::unique_ptr<File> parity = task.new_image_file()();
  laid_out.parity_path = parity->path();
  laid_out.parity_checksum =
      WriteParity(*workspace.files().Open(laid_out.table.parts[0].path), *parity);
  parity->Close();
  return laid_out;
}

}  // namespace

void AddTable(Workspace& workspace, const std::string& name, const Table& table,
              Manifest& manifest) {
  const TableReader source(workspace.files(), table);
  const Stage stage{.name = "parts/" + name,
                    .phase = "publish",
                    .detail = name,
                    .tasks = PartCount(table),
                    .workers = workspace.job().WorkersFor(2 * kMiB + 2 * table.largest_block)};
  const auto border = [&](size_t part) {
    return static_cast<uint64_t>(Uint128{source.items()} * part / stage.tasks);
  };
  std::vector<LaidOutPart> parts = workspace.stages().Run<LaidOutPart>(stage, [&](size_t part, Task& task) {
    return LayOut(workspace, source, border(part), border(part + 1), task);
  });

  ImageTable& added = manifest.tables[name] = {table};
  added.table.parts.clear();
  Moves moves;
  for (LaidOutPart& laid_out : parts) {
    if (laid_out.table.parts.empty()) continue;
    Part& part = added.table.parts.emplace_back(std::move(laid_out.table.parts[0]));
    const std::string part_name = PartName(name, part);
    moves[part_name] = std::exchange(part.path, part_name);
    moves[ParityName(part_name)] = laid_out.parity_path;
    added.parity_checksums.push_back(laid_out.parity_checksum);
  }
  workspace.checkpointer().Record(MovesKey(name), ToRecord(moves));
  workspace.stages().ReleaseFiles(table.paths());
}

}  // namespace ingot
