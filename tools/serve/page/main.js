// The page's entry point, which renders the view that the URL selects. The URL fragment contains
// the entire state, so that the back button and bookmarks work.

import { listRepositories } from "./api.js";
import { contentsView } from "./contents_view.js";
import { diagramView } from "./diagram_view.js";
import { box, counted, element, errorBox, faint, formatCount, formatSize, pageUrl } from "./dom.js";
import { queryView } from "./query_view.js";
import { resourceView } from "./resource_view.js";
import { TermRenderer } from "./terms.js";

const TABS = [
  { name: "query", title: "Query", view: queryView },
  { name: "contents", title: "Contents", view: contentsView },
  { name: "diagram", title: "Diagram", view: diagramView },
];
const DESCRIPTION = { title: "Description", view: resourceView };

let repositories = [];
let viewController = new AbortController();

function fill(id, ...children) {
  document.getElementById(id).replaceChildren(...children);
}

function link(href, current, ...children) {
  return element("a", { href, ariaCurrent: current ? "page" : null }, ...children);
}

// A Repository object, with its cache, is reused as long as its counts stay the same.
async function refreshRepositories() {
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const listed = await listRepositories();
  repositories = listed.map((fresh) => repositories.find((old) => same(old, fresh)) ?? fresh);
}

function showRepositories(current) {
  const links = repositories.map((repository) =>
    link(
      pageUrl(repository),
      repository === current,
      element("strong", {}, repository.id),
      element("small", {}, counted(repository.statements, "statement")),
    ),
  );
  fill("repositories", ...links);
}

function showHeading(repository) {
  const counts = [
    ["statements", formatCount(repository.statements)],
    repository.inferred > 0 && ["inferred", formatCount(repository.inferred)],
    ["terms", formatCount(repository.terms)],
    repository.graphs > 0 && ["named graphs", formatCount(repository.graphs)],
    ["on disk", formatSize(repository.image_bytes)],
  ];
  const entry = ([name, value]) => box("", element("dt", {}, name), element("dd", {}, value));
  const url = new URL(repository.path, location).href;
  const segments = url.split(/(?<=\/)/).flatMap((segment) => [segment, element("wbr")]);
  const endpoint = element("code", { title: "SPARQL endpoint" }, segments);
  fill(
    "heading",
    box("", element("h1", {}, repository.title || repository.id), faint(endpoint)),
    element("dl", { className: "counts" }, counts.filter(Boolean).map(entry)),
  );
  document.title = `${repository.id} · Ingot`;
}

function showTabs(repository, current) {
  const links = TABS.map((tab) =>
    link(pageUrl(repository, { view: tab.name }), tab === current, tab.title),
  );
  if (current === DESCRIPTION) links.push(link(location.hash, true, current.title));
  fill("tabs", ...links);
}

async function show() {
  viewController.abort();
  const { signal } = (viewController = new AbortController());
  const state = new URLSearchParams(location.hash.slice(1));
  try {
    await refreshRepositories();
    const id = state.get("repository") ?? repositories[0].id;
    const repository = repositories.find((candidate) => candidate.id === id);
    const renderer = repository && new TermRenderer(repository, await repository.prefixes());
    if (signal.aborted) return;
    showRepositories(repository);
    if (!repository) {
      fill("heading");
      fill("tabs");
      throw new Error(`There is no repository “${id}”.`);
    }
    const tab = state.has("resource")
      ? DESCRIPTION
      : (TABS.find(({ name }) => name === state.get("view")) ?? TABS[0]);
    showHeading(repository);
    showTabs(repository, tab);
    fill("view", tab.view({ repository, renderer, state, signal }));
    scrollTo(0, 0);
  } catch (error) {
    if (!signal.aborted) fill("view", errorBox(error));
  }
}

addEventListener("hashchange", show);
show();
