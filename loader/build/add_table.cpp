#include "loader/build/add_table.h"

#include <algorithm>

#include "base/table/block_cursor.h"
#include "base/table/block_writer.h"
#include "format/image/parity.h"
#include "runtime/ops/task_ranges.h"

namespace ingot {
namespace {

struct WrittenPart {
  Table table;  // Has one part, or none if the range held no block.
  std::string parity_path;
  uint64_t parity_checksum = 0;

  static auto Fields(auto& self) {
    return std::tie(self.table, self.parity_path, self.parity_checksum);
  }
};

// More parts allow more parallel writes, but a reader needs a file descriptor for each.
size_t PartCount(const Table& table) {
  constexpr size_t kMaxParts = 16;
  size_t count = 1;
  while (count < kMaxParts && count * count * 8 * kMiB < table.block_bytes) {
    count += count == 1 ? 1 : 2;
  }
  return table.parts.empty() ? 0 : count;
}

// Copies the blocks whose first ordinal is in [first, end) into a new part, and writes its parity.
WrittenPart WritePart(Workspace& workspace, const TableReader& source, uint64_t first, uint64_t end,
                      Task& task) {
  BlockWriter writer(task.new_image_file());
  BlockCursor blocks(source, 256 * kKiB);
  blocks.SeekOrdinal(first);
  if (blocks.start() < first) blocks.Next();
  for (; !blocks.AtEnd() && blocks.start() < end; blocks.Next()) {
    workspace.job().progress().ThrowIfStopRequested();
    writer.Add(blocks.entry().key, blocks.entry().items, blocks.Read());
  }
  WrittenPart written{std::move(writer).Finish()};
  if (written.table.parts.empty()) return written;
  const std::unique_ptr<File> parity = task.new_image_file()();
  written.parity_path = parity->path();
  written.parity_checksum =
      WriteParity(*workspace.files().Open(written.table.parts[0].path), *parity);
  parity->Close();
  return written;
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
  const auto boundary = [&](size_t i) { return RangeStart(0, source.items(), i, stage.tasks); };
  std::vector<WrittenPart> parts =
      workspace.stages().Run<WrittenPart>(stage, [&](size_t part, Task& task) {
        return WritePart(workspace, source, boundary(part), boundary(part + 1), task);
      });

  ImageTable& added = manifest.tables[name] = {table};
  added.table.parts.clear();
  StagedFiles staged_files;
  for (WrittenPart& written : parts) {
    if (written.table.parts.empty()) continue;
    Part& part = added.table.parts.emplace_back(std::move(written.table.parts[0]));
    const std::string part_name = PartName(name, part);
    staged_files[part_name] = std::exchange(part.path, part_name);
    staged_files[ParityName(part_name)] = written.parity_path;
    added.parity_checksums.push_back(written.parity_checksum);
  }
  workspace.checkpointer().Record(StagedFilesKey(name), ToRecord(staged_files));
  workspace.stages().ReleaseFiles(table.paths());
}

}  // namespace ingot
