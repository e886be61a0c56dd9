#include "loader/parse/chunk_metadata.h"

namespace ingot {

std::string MetadataRecord::Encode() const {
  std::string text;
  for (const uint64_t number : {document, batch, index})
    AppendFixed(text, __builtin_bswap64(number));
  text += static_cast<char>(kind);
  return text.append(payload);
}

MetadataRecord MetadataRecord::Decode(std::string_view text) {
  ByteReader reader(text);
  MetadataRecord entry;
  for (uint64_t* number : {&entry.document, &entry.batch, &entry.index}) {
    *number = __builtin_bswap64(reader.Fixed<uint64_t>());
  }
  entry.kind = static_cast<MetadataKind>(reader.Fixed<char>());
  entry.payload = reader.rest();
  return entry;
}

}  // namespace ingot
