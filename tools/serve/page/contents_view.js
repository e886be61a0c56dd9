// The Contents tab: a repository's classes, properties, graphs and prefixes.

import { box, element, asyncBox, faint } from "./dom.js";
import { QUAD_FORMATS, cell, countTable, downloads, emptyBox, table } from "./tables.js";

const MAX_ROWS = 100;

function panel(title, rows, show) {
  const content = rows.then((found) => [
    found.length > 0 ? show(found.slice(0, MAX_ROWS)) : emptyBox("There are none."),
    found.length >= MAX_ROWS && faint(`The first ${MAX_ROWS} are shown.`),
  ]);
  return element("section", { className: "stack" }, element("h3", {}, title), asyncBox(content));
}

function graphsOf(repository) {
  return repository.cached("graphs", async () =>
    repository.graphs > 0
      ? repository.select(`SELECT ?graph (COUNT(*) AS ?n) { GRAPH ?graph { ?s ?p ?o } }
          GROUP BY ?graph ORDER BY DESC(?n) ?graph LIMIT ${MAX_ROWS}`)
      : [],
  );
}

function prefixTable(prefixes) {
  const rows = prefixes.map(([prefix, namespace]) => [cell("", `${prefix}:`), cell("", namespace)]);
  return table("short", [["prefix"], ["namespace"]], rows);
}

export function contentsView({ repository, renderer }) {
  const counts = (titles) => (rows) => countTable(renderer, titles, rows);
  const panels = box(
    "columns",
    panel("Classes", repository.classes(), counts(["class", "instances"])),
    panel("Properties", repository.predicates(), counts(["property", "statements"])),
    panel("Named graphs", graphsOf(repository), counts(["graph", "statements"])),
    panel("Prefixes", repository.prefixes(), prefixTable),
  );
  const links = downloads(repository, "/statements", { infer: false }, QUAD_FORMATS);
  links.firstChild.textContent = "Download all explicit statements";
  return box("stack loose", panels, links);
}
