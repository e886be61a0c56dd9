// The page, from the files in page/ that the build embeds.

#include <fmt/core.h>

#include "format/syntax/common/quote.h"
#include "tools/serve/routes.h"

namespace ingot {
namespace {

// Its own files and the server's answers; no inline script, and no markup made from a string.
constexpr char kPagePolicy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

std::string TypeOfFile(std::string_view name) {
  if (name.ends_with(".svg")) return "image/svg+xml";
  return fmt::format("text/{}; charset=utf-8", name.ends_with(".js")    ? "javascript"
                                               : name.ends_with(".css") ? "css"
                                                                        : "html");
}

}  // namespace

void GetPageFile(Call& call) {
  const std::string_view name = call.name.empty() ? "index.html" : call.name;
  const std::string_view text = PageFile(name);
  if (text.empty()) {
    throw http::Refusal(http::kNotFound, fmt::format("The page has no file {}.", Quoted(name)));
  }
  call.reply.SetHeader("Content-Type", TypeOfFile(name));
  call.reply.SetHeader("Content-Security-Policy", kPagePolicy);
  call.reply.SetHeader("Referrer-Policy", "no-referrer");
  call.reply.Write(text);
}

}  // namespace ingot
