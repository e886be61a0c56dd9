// Data in shapes that differ from the yardstick's, each of which could make a loader much slower.
//
//   shapes                           lists the shapes, each as the name of a file
//   shapes FILE STATEMENTS > FILE    prints on stderr how many it wrote, with any repeats

#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include "bench/programs/random.h"

namespace ingot::bench {
namespace {

constexpr std::string_view kSite = "<https://data.example.org/";

// A number, to be written as this many hexadecimal digits that look random.
struct Scrambled {
  uint64_t number;
  int digits = 16;
};

// Its operator<< draws and writes from left to right with every compiler.
class Output {
 public:
  Output& operator<<(std::string_view text) {
    buffer_ += text;
    if (buffer_.size() > (1 << 20)) Flush();
    return *this;
  }
  Output& operator<<(uint64_t number) {
    char digits[20];
    return *this << std::string_view(digits, std::to_chars(digits, digits + 20, number).ptr);
  }
  Output& operator<<(Scrambled scrambled) {
    const uint64_t bits = Mix(scrambled.number + 1);
    for (int i = 0; i < scrambled.digits; ++i) buffer_ += "0123456789abcdef"[bits >> 4 * i & 15];
    return *this;
  }

  void Words(uint64_t count) {
    while (count-- > 0) {
      const uint64_t word = random.Skewed(50'000);
      *this << Scrambled{word, 3 + static_cast<int>(word % 6)} << (count > 0 ? " " : "");
    }
  }
  void EndStatement() {
    *this << " .\n";
    ++statements;
  }
  void Flush() {
    if (std::fwrite(buffer_.data(), 1, buffer_.size(), stdout) != buffer_.size()) std::exit(1);
    buffer_.clear();
  }

  Random random;
  uint64_t statements = 0;
  uint64_t wanted = 0;

 private:
  std::string buffer_;
};

void Item(Output& out, uint64_t number) { out << kSite << "item/" << Scrambled{number} << "> "; }
void Property(Output& out, uint64_t number) { out << kSite << "schema#p" << number << "> "; }

// A link or a short text.
void Value(Output& out) {
  if (out.random.Percent(60)) return Item(out, out.random.Below(out.wanted / 8 + 1));
  out << "\"";
  out.Words(3);
  out << "\"";
}

// The usual statement: eight in a row share their subject.
void Triple(Output& out) {
  Item(out, out.statements / 8);
  Property(out, out.random.Skewed(50));
  Value(out);
}

void RandomOrder(Output& out) {
  Item(out, out.random.Below(out.wanted / 8 + 1));
  Property(out, out.random.Skewed(50));
  Value(out);
  out.EndStatement();
}

void WikidataLike(Output& out) {
  const uint64_t claim = out.statements / 4;
  out << kSite << "entity/statement/Q" << claim / 10 << "-" << Scrambled{claim, 8} << "-"
      << Scrambled{~claim, 4} << "-" << Scrambled{claim * 3, 4} << "-" << Scrambled{claim * 5, 4}
      << "-" << Scrambled{claim * 7, 12} << "> ";
  out << kSite << "prop/statement/P" << out.random.Skewed(40'000) << "> ";
  if (out.random.Percent(50)) {
    out << kSite << "entity/Q" << out.random.Skewed(100'000'000) << ">";
  } else {
    const uint64_t language = out.random.Skewed(400);
    const char tag[] = {static_cast<char>('a' + language / 26),
                        static_cast<char>('a' + language % 26), '\0'};
    out << "\"";
    out.Words(1 + out.random.Below(5));
    out << "\"@" << tag;
  }
  out.EndStatement();
}

void NestedObject(Output& out, int depth) {
  if (depth == 0 || out.random.Percent(30)) {
    out << ":item" << out.random.Below(out.wanted / 8 + 1);
    return;
  }
  const bool list = out.random.Percent(40);
  out << (list ? "(" : "[");
  for (uint64_t parts = 1 + out.random.Below(4); parts > 0; --parts) {
    out << " ";
    if (!list) out << ":p" << out.random.Skewed(50) << " ";
    NestedObject(out, depth - 1);
    if (!list && parts > 1) out << " ;\n ";
    out.statements += list ? 2 : 1;
  }
  out << (list ? " )" : " ]");
}

void Nested(Output& out) {
  if (out.statements == 0) out << "@prefix : " << kSite << "> .\n";
  out << ":item" << out.statements << " :has ";
  NestedObject(out, 5);
  out.EndStatement();
}

void LongLiterals(Output& out) {
  Item(out, out.statements);
  Property(out, 0);
  out << "\"\"\"";
  // A line has about 65 bytes, so one literal in 20,000 has a megabyte.
  for (uint64_t lines = out.statements % 20'000 == 0 ? 16'000 : 1 + out.random.Below(4); lines > 0;
       --lines) {
    out.Words(10);
    out << " .\n";
  }
  out << "\"\"\"";
  out.EndStatement();
}

void ManyGraphs(Output& out) {
  Triple(out);
  out << " " << kSite << "graph/" << Scrambled{out.statements / 4} << ">";
  out.EndStatement();
}

void OnePredicate(Output& out) {
  Item(out, out.statements / 8);
  Property(out, out.random.Percent(99) ? 0 : out.random.Below(50));
  Value(out);
  out.EndStatement();
}

void OneObject(Output& out) {
  Item(out, out.statements / 2);
  Property(out, out.statements % 2);
  Item(out, out.random.Percent(99) ? 0 : out.statements);
  out.EndStatement();
}

void DistinctTerms(Output& out) {
  for (uint64_t place = 0; place < 3; ++place) Item(out, 3 * out.statements + place);
  out.EndStatement();
}

void LongPrefixes(Output& out) {
  static const std::string prefix = std::string(kSite) + std::string(174, 'x') + "/";
  out << prefix << Scrambled{out.statements / 8} << "> ";
  out << prefix << out.random.Skewed(50) << "> ";
  out << prefix << Scrambled{out.random.Below(out.wanted / 8 + 1)} << ">";
  out.EndStatement();
}

struct Shape {
  const char* file;
  void (*write_some)(Output&);
};

constexpr Shape kShapes[] = {
    {"random-order.nt", RandomOrder},
    {"wikidata-like.nt", WikidataLike},
    {"nested.ttl", Nested},
    {"long-literals.ttl", LongLiterals},
    {"many-graphs.nq", ManyGraphs},
    {"one-predicate.nt", OnePredicate},
    {"one-object.nt", OneObject},
    {"distinct-terms.nt", DistinctTerms},
    {"long-prefixes.nt", LongPrefixes},
};

}  // namespace
}  // namespace ingot::bench

int main(int argc, char** argv) {
  using namespace ingot::bench;
  for (const Shape& shape : kShapes) {
    if (argc == 1) std::puts(shape.file);
    if (argc != 3 || std::string_view(argv[1]) != shape.file) continue;
    Output out;
    out.wanted = std::stoull(argv[2]);
    while (out.statements < out.wanted) shape.write_some(out);
    out.Flush();
    std::fprintf(stderr, "%s\n", std::to_string(out.statements).c_str());
    return 0;
  }
  if (argc == 1) return 0;
  std::fputs("usage: shapes [FILE STATEMENTS]\n", stderr);
  return 2;
}
