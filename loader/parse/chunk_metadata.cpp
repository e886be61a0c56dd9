#include "loader/parse/chunk_metadata.h"

namespace ingot {

std::string MetadataRecord::Encode() const {
  std::string text;
  for (const uint64_t number : {document, batch, index}) AppendBigEndian<uint64_t>(text, number);
  text += static_cast<char>(kind);
  return text.append(payload);
}

MetadataRecord MetadataRecord::Decode(std::string_view text) {
  ByteReader reader(text);
  MetadataRecord record;
  for (uint64_t* number : {&record.document, &record.batch, &record.index}) {
    *number = __builtin_bswap64(reader.Fixed<uint64_t>());
  }
  record.kind = static_cast<MetadataKind>(reader.Fixed<char>());
  record.payload = reader.rest();
  return record;
}

}  // namespace ingot
