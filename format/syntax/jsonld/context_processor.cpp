#include "format/syntax/jsonld/context_processor.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/iri.h"
#include "format/syntax/common/quote.h"
#include "format/syntax/jsonld/json_parser.h"
#include "format/syntax/jsonld/term_definer.h"

namespace ingot::jsonld {
namespace {

constexpr uint64_t kMaxCacheBytes = 3 * kMiB;
constexpr uint64_t kCacheEntryBytes = 512;
// The copies are the caller's, the lookup key and the key in the cache.
constexpr uint64_t kCopiesOfContextText = 3;

std::string UrlOf(std::string_view reference, std::string_view base) {
  return IsAbsoluteIri(base) ? ResolveIri(base, reference) : std::string(reference);
}

void SetBase(Context& result, const Json& base) {
  if (base.is_null()) return result.base.clear();
  if (!base.is_string() || (!IsAbsoluteIri(base.text) && result.base.empty())) {
    ThrowInvalid("invalid base IRI", base.text);
  }
  result.base = ResolveIri(result.base, base.text);
}

void SetVocab(Context& result, const Json& vocab) {
  if (vocab.is_null()) return result.vocab.reset();
  auto iri =
      vocab.is_string() ? result.Expand(vocab.text, ExpandMode::kToVocabOrBase) : std::nullopt;
  if (!iri || IsKeyword(*iri)) ThrowInvalid("invalid vocab mapping", vocab.text);
  result.vocab = std::move(iri);
}

void SetDefaults(Context& result, const Members& members, bool is_remote) {
  const auto find = [&](std::string_view key) {
    const auto found = members.find(key);
    return found == members.end() ? nullptr : found->second;
  };
  if (const Json* base = find("@base"); base != nullptr && !is_remote) SetBase(result, *base);
  if (const Json* vocab = find("@vocab")) SetVocab(result, *vocab);
  if (const Json* language = find("@language")) {
    result.language = LanguageOf(*language, "invalid default language");
  }
  if (const Json* direction = find("@direction")) result.direction = DirectionOf(*direction);
  if (const Json* propagate = find("@propagate");
      propagate != nullptr && !propagate->is_boolean()) {
    ThrowInvalid("invalid @propagate value", propagate->text);
  }
}

}  // namespace

ContextRef ContextProcessor::Initial() const {
  return std::make_shared<Context>(Context{.base = builder_.options().base});
}

ContextRef ContextProcessor::Apply(const ContextRef& active, const LocalContext& local,
                                   ContextScope scope) {
  builder_.memory().Reserve(MemoryUse::kJsonContextText, kCopiesOfContextText * local.json.size());
  const auto address = reinterpret_cast<uintptr_t>(active.get());
  key_.assign(reinterpret_cast<const char*>(&address), sizeof(address));
  key_.append(1, static_cast<char>(scope)).append(local.base_url).append(" ").append(local.json);
  if (const auto found = cache_.find(key_); found != cache_.end()) return found->second.result;

  if (cache_bytes_ > kMaxCacheBytes) {
    cache_.clear();
    cache_bytes_ = 0;
  }
  const uint64_t bytes_before = live_bytes_;
  auto result = std::make_shared<Context>(*active);
  open_urls_.clear();
  ProcessText(*result, local.json,
              {.base_url = local.base_url,
               .overrides_protected = scope == ContextScope::kProperty,
               .propagates = scope != ContextScope::kType});
  // The context's own strings are charged to its term definitions, which have the same lifetime.
  auto terms = std::make_shared<TermDefinitions>(result->terms, live_bytes_);
  terms->Charge(kCacheEntryBytes + result->base.size() + result->vocab.value_or("").size() +
                result->language.size());
  result->terms = std::move(terms);
  builder_.memory().Reserve(MemoryUse::kJsonContexts, live_bytes_);
  cache_bytes_ += key_.size() + live_bytes_ - bytes_before;
  cache_.emplace(key_, CacheEntry{active, result});
  return result;
}

void ContextProcessor::ProcessText(Context& result, std::string_view json,
                                   const CallOptions& call) {
  MemorySource source(json);
  JsonStore store(MemoryUse::kJsonContextText, kCopiesOfContextText * json.size());
  Process(result, JsonParser(source, builder_).ParseValue(store), call);
}

void ContextProcessor::Process(Context& result, const Json& local, CallOptions call) {
  if (++call.depth > kMaxContextDepth) ThrowContextTooDeep();
  if (const Json* propagate = local.is_object() ? local.Find("@propagate") : nullptr) {
    call.propagates = propagate->is_true();
  }
  if (!call.propagates && !result.previous) result.previous = std::make_shared<Context>(result);
  for (const Json& context : AsArray(local)) {
    if (context.is_object()) {
      ProcessObject(result, context, call);
    } else if (context.is_string()) {
      ProcessRemote(result, context.text, call);
    } else if (!context.is_null()) {
      ThrowInvalid("invalid local context", JsonExcerpt(context));
    } else if (!call.overrides_protected && result.terms && result.terms->has_protected()) {
      ThrowInvalid("invalid context nullification: there are protected terms");
    } else {
      result = {.base = builder_.options().base,
                .previous = call.propagates ? nullptr : result.previous};
    }
  }
}

void ContextProcessor::ProcessRemote(Context& result, std::string_view reference,
                                     CallOptions call) {
  const std::string url = UrlOf(reference, call.base_url);
  if (std::ranges::count(open_urls_, url) > 0) {
    if (call.only_validates) return;
    ThrowInvalid("context overflow: this context refers to itself", url);
  }
  call.base_url = url;
  call.is_remote = true;
  open_urls_.push_back(url);
  WithRemoteContext(url, [&](const Json& context) { Process(result, context, call); });
  open_urls_.pop_back();
}

void ContextProcessor::WithRemoteContext(const std::string& url,
                                         const std::function<void(const Json&)>& use) const {
  const auto& find = builder_.options().find_context;
  const std::optional<std::string> text = find ? find(url) : std::nullopt;
  if (!text) {
    throw InvalidInputError::Fatal(
        "remote context",
        fmt::format("the context {} is remote, and Ingot does not fetch remote contexts",
                    Quoted(url)),
        fmt::format("Download it, and add --context {}=FILE", Shortened(url)));
  }
  MemorySource source(std::string_view(*text).substr(text->starts_with("\xEF\xBB\xBF") ? 3 : 0));
  JsonStore store(MemoryUse::kJsonContextText, text->size());
  JsonParser parser(source, builder_);
  const Json* document = nullptr;
  try {
    document = &parser.ParseValue(store);
    if (parser.Peek() != JsonParser::kEnd) parser.ThrowExpected("the end of the file");
  } catch (InvalidInputError& error) {
    error.message = fmt::format("line {} of the context {}: {}", parser.position().line,
                                Quoted(url), error.message);
    error.fatal = true;
    throw;
  }
  const Json* context = document->is_object() ? document->Find("@context") : nullptr;
  if (context == nullptr) ThrowInvalid("invalid remote context: \"@context\" is missing", url);
  use(*context);
}

void ContextProcessor::ProcessObject(Context& result, const Json& object, const CallOptions& call) {
  const auto define = [&](const Json* imported) {
    Members members;
    if (imported != nullptr) {
      for (const Json& member : Children(*imported)) members[member.key] = &member;
    }
    for (const Json& member : Children(object)) members[member.key] = &member;
    SetDefaults(result, members, call.is_remote);
    const auto terms = std::make_shared<TermDefinitions>(result.terms, live_bytes_);
    result.terms = terms;
    const auto validate = [&](const Json& scoped) {
      Context trial = result;
      Process(trial, scoped,
              {.base_url = call.base_url,
               .overrides_protected = true,
               .only_validates = true,
               .depth = call.depth});
    };
    const auto check_size = [&] {
      builder_.memory().Reserve(MemoryUse::kJsonContexts, live_bytes_);
    };
    DefineTerms(
        {members, result, *terms, call.base_url, call.overrides_protected, validate, check_size});
  };

  if (const Json* version = object.Find("@version")) {
    if (version->type != Json::Type::kNumber || DoubleForm(version->text) != "1.1E0") {
      ThrowInvalid("invalid @version value", version->text);
    }
  }
  const Json* import = object.Find("@import");
  if (import == nullptr) return define(nullptr);
  if (!import->is_string()) ThrowInvalid("invalid @import value", JsonExcerpt(*import));
  WithRemoteContext(UrlOf(import->text, call.base_url), [&](const Json& imported) {
    if (!imported.is_object()) ThrowInvalid("invalid remote context", import->text);
    if (imported.Find("@import") != nullptr) {
      ThrowInvalid("invalid context entry: an imported context imports another", import->text);
    }
    define(&imported);
  });
}

}  // namespace ingot::jsonld
