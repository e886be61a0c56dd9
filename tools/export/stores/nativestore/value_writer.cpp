#include "tools/export/stores/nativestore/value_writer.h"

namespace ingot::nativestore {
namespace {

constexpr std::string_view kDataHeader = "ndf\1";
constexpr std::string_view kOffsetsHeader{"nif\1\0\0\0\0", 8};

}  // namespace

ValueFiles::ValueFiles(StoreFolder& folder, uint64_t values)
    : data_path(folder.Create("values.dat")),
      offsets_path(folder.Create("values.id")),
      hash_file(values) {
  folder.Write("values.dat", kDataHeader);
  folder.Write("values.id", kOffsetsHeader);
}

ValueWriter::ValueWriter(const ValueFiles& files, const ValueCounts& before, uint64_t sort_bytes,
                         Task& task)
    : hash_file_(files.hash_file),
      last_id_(before.values),
      data_(task, files.data_path, kDataHeader.size() + before.bytes),
      offsets_(task, files.offsets_path, kOffsetsHeader.size() + before.values * sizeof(uint64_t)),
      hashes_(task.new_file(), sort_bytes) {}

std::vector<Table> ValueWriter::Finish() && {
  data_.Close();
  offsets_.Close();
  return std::move(hashes_).Finish();
}

}  // namespace ingot::nativestore
