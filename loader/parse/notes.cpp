#include "loader/parse/notes.h"

namespace ingot {

std::string Note::Encode() const {
  std::string text;
  for (const uint64_t number : {document, batch, index})
    AppendFixed(text, __builtin_bswap64(number));
  text += static_cast<char>(kind);
  return text.append(record);
}

Note Note::Decode(std::string_view text) {
  ByteReader reader(text);
  Note note;
  for (uint64_t* number : {&note.document, &note.batch, &note.index}) {
    *number = __builtin_bswap64(reader.Fixed<uint64_t>());
  }
  note.kind = static_cast<NoteKind>(reader.Fixed<char>());
  note.record = reader.rest();
  return note;
}

}  // namespace ingot
