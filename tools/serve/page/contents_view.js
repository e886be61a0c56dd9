// What a repository holds: its classes, properties, graphs and prefixes.

import { box, element, eventually, faint } from "./dom.js";
import { QUAD_FORMATS, cell, countTable, downloads, emptyBox, table } from "./tables.js";

const LISTED = 100;

function panel(title, rows, show) {
  const content = rows.then((found) => [
    found.length > 0 ? show(found.slice(0, LISTED)) : emptyBox("There are none."),
    found.length >= LISTED && faint(`The first ${LISTED} are shown.`),
  ]);
  return element("section", { className: "stack" }, element("h3", {}, title), eventually(content));
}

function graphsOf(repository) {
  return repository.remember("graphs", async () =>
    repository.graphs > 0
      ? repository.ask(`SELECT ?graph (COUNT(*) AS ?n) { GRAPH ?graph { ?s ?p ?o } }
          GROUP BY ?graph ORDER BY DESC(?n) ?graph LIMIT ${LISTED}`)
      : [],
  );
}

function prefixTable(prefixes) {
  const rows = prefixes.map(([prefix, namespace]) => [cell("", `${prefix}:`), cell("", namespace)]);
  return table("short", [["prefix"], ["namespace"]], rows);
}

export function contentsView({ repository, names }) {
  const counts = (titles) => (rows) => countTable(names, titles, rows);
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
