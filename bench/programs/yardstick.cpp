// The data that load speed is measured on, and a check that none of it was lost.
//
//   yardstick nt|nq|ttl STATEMENTS > data     prints "COUNT DIGEST" on stderr
//   yardstick digest < canonical.nq           prints "COUNT DIGEST" on stdout
//
// The data is a bibliography in the shape of real dumps: about three statements per distinct
// term, skewed links, text in several scripts, blank nodes, and one repeated statement in 200.

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include "bench/programs/digest.h"
#include "bench/programs/random.h"

namespace ingot::bench {
namespace {

struct Namespace {
  std::string_view prefix, iri;
};
constexpr Namespace kRdf{"rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"};
constexpr Namespace kRdfs{"rdfs", "http://www.w3.org/2000/01/rdf-schema#"};
constexpr Namespace kXsd{"xsd", "http://www.w3.org/2001/XMLSchema#"};
constexpr Namespace kTerms{"dct", "http://purl.org/dc/terms/"};
constexpr Namespace kSchema{"bib", "https://bibliography.example.org/schema#"};
constexpr Namespace kWork{"work", "https://bibliography.example.org/record/"};
constexpr Namespace kPerson{"person", "https://bibliography.example.org/person/"};
constexpr Namespace kVenue{"venue", "https://bibliography.example.org/venue/"};
constexpr Namespace kDoi{"doi", "https://resolver.example.org/10.5555/"};
constexpr Namespace kNamespaces[] = {kRdf,  kRdfs,   kXsd,   kTerms, kSchema,
                                     kWork, kPerson, kVenue, kDoi};

// One term, serialized as N-Triples and as Turtle.
struct Term {
  std::string full, brief;
};

Term Iri(Namespace space, std::string_view name) {
  Term term;
  term.full.append("<").append(space.iri).append(name).append(">");
  term.brief.append(space.prefix).append(":").append(name);
  return term;
}
Term Verbatim(const std::string& text) { return {text, text}; }
Term Text(const std::string& body, std::string_view suffix = "") {
  return Verbatim('"' + body + '"' + std::string(suffix));
}
Term Typed(const std::string& body, std::string_view type) {
  const Term datatype = Iri(kXsd, type);
  const std::string quoted = '"' + body + "\"^^";
  return {quoted + datatype.full, type == "integer" ? body : quoted + datatype.brief};
}

enum class Syntax { kTriples, kQuads, kTurtle };

class Writer {
 public:
  Writer(Syntax syntax, uint64_t wanted) : syntax_(syntax), wanted_(wanted) {
    if (syntax_ != Syntax::kTurtle) return;
    for (const Namespace& space : kNamespaces)
      out_.append("@prefix ").append(space.prefix).append(": <").append(space.iri).append("> .\n");
  }
  bool full() const { return digest_.count() == wanted_; }
  void SetGraph(uint64_t number) {
    graph_ = Iri(kVenue, "catalogue" + std::to_string(number)).full;
  }

  void Add(const Term& subject, const Term& predicate, const Term& object) {
    if (full()) return;
    line_.assign(subject.full).append(" ").append(predicate.full).append(" ").append(object.full);
    if (syntax_ == Syntax::kQuads) line_.append(" ").append(graph_);
    digest_.Add(line_.append(" ."));
    for (int copies = digest_.count() % 200 == 0 ? 2 : 1; copies > 0; --copies) {
      if (syntax_ == Syntax::kTurtle) {
        AddTurtle(subject, predicate, object);
      } else {
        out_.append(line_).append("\n");
      }
    }
    if (out_.size() > (1 << 20)) Flush();
  }
  void Finish() {
    if (!open_subject_.empty()) out_ += " .\n";
    Flush();
    digest_.Print(stderr);
  }

 private:
  void AddTurtle(const Term& subject, const Term& predicate, const Term& object) {
    if (subject.brief != open_subject_) {
      out_.append(open_subject_.empty() ? "\n" : " .\n\n").append(subject.brief).append(" ");
      out_.append(predicate.brief).append(" ");
    } else if (predicate.brief != open_predicate_) {
      out_.append(" ;\n    ").append(predicate.brief).append(" ");
    } else {
      out_.append(",\n        ");
    }
    out_ += object.brief;
    open_subject_ = subject.brief;
    open_predicate_ = predicate.brief;
  }
  void Flush() {
    if (std::fwrite(out_.data(), 1, out_.size(), stdout) != out_.size()) std::exit(1);
    out_.clear();
  }

  Syntax syntax_;
  uint64_t wanted_;
  Digest digest_;
  std::string out_, line_, graph_, open_subject_, open_predicate_;
};

class Bibliography {
 public:
  Bibliography(Writer& out, uint64_t statements) : out_(out), works_(statements / 16 + 10) {
    static constexpr std::string_view kSyllables[] = {
        "an", "ber", "co",  "de",  "el", "fi",  "gra", "hy", "in",  "jo",
        "ka", "lo",  "men", "net", "or", "pha", "qui", "ro", "sis", "tion",
        "u",  "ver", "wa",  "xi",  "yo", "ze",  "tra", "ic", "al",  "st"};
    static constexpr std::string_view kRare[] = {"é", "ü", "ł", "ø", "λο", "да", "数据", "😀"};
    for (uint64_t rank = 0; rank < 60000; ++rank) {
      std::string word;
      for (uint64_t n = 1 + (rank > 20) + (rank > 600) + random_.Below(2); n > 0; --n)
        word += kSyllables[random_.Below(std::size(kSyllables))];
      if (rank > 100 && random_.Percent(3)) word += kRare[random_.Below(std::size(kRare))];
      words_.push_back(word);
    }
  }

  void Write() {
    for (uint64_t n = 0; !out_.full(); ++n) {
      out_.SetGraph(random_.Skewed(500));
      WriteWork(n);
      if (n % 2 == 0) WritePerson(n / 2);
    }
  }

 private:
  static std::string Key(uint64_t n) {
    std::string digits;
    for (uint64_t x = Mix(n + 1); digits.size() < 10; x /= 36)
      digits += "0123456789abcdefghijklmnopqrstuvwxyz"[x % 36];
    return digits;
  }
  Term Work(uint64_t n) const { return Iri(kWork, words_[Mix(n) % 300] + '-' + Key(n)); }
  static Term Person(uint64_t n) { return Iri(kPerson, 'p' + Key(~n)); }
  std::string Name(uint64_t n) const {
    return words_[Mix(n) % 4000] + ' ' + words_[Mix(n + 7) % 60000];
  }
  std::string Phrase(uint64_t length) {
    std::string result = words_[random_.Skewed(words_.size())];
    while (--length > 0) result.append(" ").append(words_[random_.Skewed(words_.size())]);
    return result;
  }
  // Half of all links go to a popular target, half to any.
  std::vector<uint64_t> Links(uint64_t count, uint64_t range) {
    std::vector<uint64_t> chosen;
    for (; count > 0; --count) {
      const uint64_t target = random_.Percent(50) ? random_.Skewed(range) : random_.Below(range);
      if (std::ranges::find(chosen, target) == chosen.end()) chosen.push_back(target);
    }
    return chosen;
  }
  std::string Number(uint64_t from, uint64_t count) {
    return std::to_string(from + random_.Below(count));
  }

  struct Field {
    const char* before;
    uint64_t from, count;
  };
  // The order of the draws is part of the data: here it is from the last field to the first.
  std::string Numbers(std::initializer_list<Field> fields) {
    std::string result;
    for (auto field = std::rbegin(fields); field != std::rend(fields); ++field) {
      result.insert(0, field->before + Number(field->from, field->count));
    }
    return result;
  }

  void WriteWork(uint64_t n) {
    static constexpr std::string_view kKinds[] = {"Article", "Paper",  "Preprint",
                                                  "Book",    "Thesis", "Dataset"};
    static constexpr std::string_view kLanguages[] = {"@en",      "@de",    "@fr",
                                                      "@zh-hans", "@pt-br", "@ru"};
    const Term self = Work(n);
    out_.Add(self, type_, Iri(kSchema, kKinds[random_.Skewed(6)]));
    const std::string_view language = kLanguages[random_.Skewed(6)];
    out_.Add(self, title_, Text(Phrase(4 + random_.Below(9)), language));
    out_.Add(self, issued_, Typed(Numbers({{"", 1970, 56}, {"-0", 1, 9}, {"-", 10, 19}}), "date"));
    out_.Add(self, pages_, Typed(std::to_string(1 + random_.Skewed(900)), "integer"));
    out_.Add(self, venue_, Iri(kVenue, Key(random_.Skewed(20000))));
    if (random_.Percent(70))
      out_.Add(self, doi_, Iri(kDoi, Number(1000, 9000) + '.' + Key(n << 8)));
    if (random_.Percent(30))
      out_.Add(self, score_, Typed(Numbers({{"", 0, 100}, {".", 100, 900}}), "decimal"));
    if (random_.Percent(6)) {
      const std::string quote = Phrase(12);
      out_.Add(self, abstract_,
               Text(Phrase(20 + random_.Below(60)) + ".\\n\\\"" + quote + "\\\"", "@en"));
    }
    if (random_.Percent(40)) {
      const Term value = Text(Phrase(2));
      out_.Add(self, Iri(kSchema, "has" + Key(random_.Skewed(200)).substr(0, 6)), value);
    }
    for (const uint64_t cited : Links(random_.Below(6), works_))
      out_.Add(self, cites_, Work(cited));
    const std::vector<uint64_t> authors = Links(1 + random_.Below(4), works_ / 2);
    for (const uint64_t author : authors) out_.Add(self, creator_, Person(author));
    if (!random_.Percent(50)) return;
    const Term signature = Verbatim("_:s" + std::to_string(n));
    out_.Add(self, signed_by_, signature);
    out_.Add(signature, type_, Iri(kSchema, "Signature"));
    out_.Add(signature, label_, Text(Name(authors.front())));
  }

  void WritePerson(uint64_t n) {
    const Term self = Person(n);
    out_.Add(self, type_, Iri(kSchema, "Person"));
    out_.Add(self, label_, Text(Name(n)));
    const std::string time = Numbers(
        {{"", 2015, 11}, {"-1", 0, 3}, {"-", 10, 19}, {"T", 10, 14}, {":", 10, 50}, {":", 10, 50}});
    out_.Add(self, modified_, Typed(time + 'Z', "dateTime"));
  }

  Writer& out_;
  uint64_t works_;
  Random random_;
  std::vector<std::string> words_;
  const Term type_{Iri(kRdf, "type").full, "a"},
      label_ = Iri(kRdfs, "label"), title_ = Iri(kTerms, "title"), issued_ = Iri(kTerms, "issued"),
      modified_ = Iri(kTerms, "modified"), abstract_ = Iri(kTerms, "abstract"),
      creator_ = Iri(kTerms, "creator"), pages_ = Iri(kSchema, "pages"),
      venue_ = Iri(kSchema, "publishedIn"), doi_ = Iri(kSchema, "doi"),
      score_ = Iri(kSchema, "score"), cites_ = Iri(kSchema, "cites"),
      signed_by_ = Iri(kSchema, "signature");
};

int PrintDigest() {
  Digest digest;
  char* line = nullptr;
  size_t capacity = 0;
  for (ssize_t size = 0; (size = getline(&line, &capacity, stdin)) > 0;)
    digest.Add({line, static_cast<size_t>(size) - (line[size - 1] == '\n')});
  std::free(line);
  digest.Print(stdout);
  return 0;
}

}  // namespace
}  // namespace ingot::bench

int main(int argc, char** argv) {
  using namespace ingot::bench;
  const std::string_view mode = argc > 1 ? argv[1] : "";
  if (mode == "digest") return PrintDigest();
  if (argc != 3 || (mode != "nt" && mode != "nq" && mode != "ttl")) {
    std::fputs("usage: yardstick nt|nq|ttl STATEMENTS\n       yardstick digest < canonical.nq\n",
               stderr);
    return 2;
  }
  const uint64_t statements = std::stoull(argv[2]);
  Writer out(mode == "nt"   ? Syntax::kTriples
             : mode == "nq" ? Syntax::kQuads
                            : Syntax::kTurtle,
             statements);
  Bibliography(out, statements).Write();
  out.Finish();
}
