// Usage: squares IMAGE. Loads generated statements into IMAGE, then reads them in three ways.

#include <ingot/ingot.h>

#include <iostream>

namespace {

const std::string kSquare = ingot::IriTerm("http://example.org/square");

std::string Number(int n) { return ingot::IriTerm("http://example.org/" + std::to_string(n)); }

void LoadSquares(const std::string& image) {
  int n = 0;
  std::string subject;
  std::string object;
  const auto next = [&]() -> std::optional<ingot::Statement> {
    if (++n > 1000) return std::nullopt;
    subject = Number(n);
    object = Number(n * n);
    return ingot::Statement{subject, kSquare, object, {}};
  };
  ingot::LoadOptions options;
  options.image = image;
  options.force = true;
  ingot::LoadObserver observer;
  observer.on_progress = [](const ingot::LoadProgress& now) { std::cerr << now.phase << "\n"; };
  const ingot::LoadResult result = ingot::LoadStatements(next, options, observer);
  std::cout << result.image.statements << " statements\n";
}

void ReadSquares(const std::string& image) {
  const ingot::ImageReader reader(image);

  ingot::StatementPattern pattern;
  pattern.predicate = kSquare;
  std::cout << reader.Count(pattern) << " squares\n";

  pattern.object = Number(144);
  reader.Match(pattern, [](const ingot::Statement& found) {
    std::cout << ingot::PartsOfTerm(found.subject).value << "\n";
    return true;
  });

  ingot::QueryRequest request;
  request.text = "SELECT ?n { " + Number(2) + " " + kSquare + "+ ?n } ORDER BY ?n";
  reader.Query(request, "tsv", [](std::string_view text) { std::cout << text; });
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string image = argc > 1 ? argv[1] : "squares";
  LoadSquares(image);
  ReadSquares(image);
} catch (const ingot::Error& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
