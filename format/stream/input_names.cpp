#include "format/stream/input_names.h"

#include "base/path.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/stream/compress.h"

namespace ingot {
namespace {

// Returns the extension before any compression suffixes, without its dot. It may be empty.
std::string Extension(std::string_view path) {
  std::string name(BaseName(path));
  while (CompressionOfName(name) != Compression::kNone) name = WithoutCompressionSuffix(name);
  const size_t dot = name.rfind('.');
  return dot == std::string::npos ? "" : name.substr(dot + 1);
}

bool IsArchiveExtension(std::string_view extension) {
  return EqualsIgnoringCase(extension, "zip") || EqualsIgnoringCase(extension, "tar");
}

}  // namespace

std::optional<Syntax> SyntaxOfName(std::string_view path) {
  return SyntaxOfExtension(Extension(path));
}

bool IsContainerName(std::string_view path) {
  return CompressionOfName(path) != Compression::kNone || IsArchiveExtension(Extension(path));
}

NameClass ClassifyName(std::string_view path) {
  if (IsHiddenName(path)) return NameClass::kIgnore;
  const std::string extension = Extension(path);
  // Parts are often numbered, as in dump.nt.001 or dump-1.2.gz.
  const bool number = extension.find_first_not_of("0123456789") == std::string::npos;
  if (number || EqualsIgnoringCase(extension, "xml")) return NameClass::kCheckContent;
  return SyntaxOfExtension(extension) || IsArchiveExtension(extension) ? NameClass::kRead
                                                                       : NameClass::kIgnore;
}

bool IsHiddenName(std::string_view path) {
  while (!path.empty()) {
    const std::string_view part = path.substr(0, path.find('/'));
    if ((part.starts_with('.') && part != "." && part != "..") || part == "__MACOSX") return true;
    path.remove_prefix(std::min(path.size(), part.size() + 1));
  }
  return false;
}

std::string InputIri(const std::string& path) {
  if (path == "-" || path == "/dev/stdin" || path.starts_with("/dev/fd/") ||
      path.starts_with("/proc/self/fd/")) {
    return "";
  }
  return FileIri(WithoutCompressionSuffix(AbsolutePath(path)));
}

std::string MemberIri(const std::string& archive_iri, std::string_view member_path) {
  if (archive_iri.empty()) return "";
  const std::string escaped = FileIri("/" + WithoutCompressionSuffix(member_path));
  return archive_iri + escaped.substr(std::string_view("file://").size());
}

}  // namespace ingot
