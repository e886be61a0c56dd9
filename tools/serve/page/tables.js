// Tables of terms, and download links.

import { box, element, faint, formatCount } from "./dom.js";
import { isNumber } from "./terms.js";

// Each of these maps a format's title to its value for the `format` parameter.
export const SOLUTION_FORMATS = { CSV: "csv", TSV: "tsv", JSON: "json", XML: "xml" };
export const TRIPLE_FORMATS = {
  Turtle: "ttl",
  "N-Triples": "nt",
  "JSON-LD": "jsonld",
  "RDF/XML": "rdfxml",
};
export const QUAD_FORMATS = { "N-Quads": "nq", TriG: "trig", "JSON-LD": "jsonld" };

export function downloads(repository, route, parameters, formats) {
  const links = Object.entries(formats).map(([title, format]) => {
    const href = repository.url(route, { ...parameters, format, download: true });
    return element("a", { href, download: "" }, title);
  });
  return box("row downloads", faint("Download"), links);
}

export function cell(className, ...content) {
  return element("td", { className }, ...content);
}

// `heads` are [title, CSS class] pairs, and each row is an array of cells.
export function table(kind, heads, rows) {
  const titles = heads.map(([title, className = ""]) =>
    element("th", { className, scope: "col" }, title),
  );
  const head = element("thead", {}, element("tr", {}, titles));
  const body = element("tbody", {}, rows.map((cells) => element("tr", {}, cells)));
  const frame = box(`frame ${kind}`, element("table", {}, head, body));
  frame.tabIndex = 0; // This allows scrolling with the keyboard.
  return frame;
}

export function resultTable(renderer, variables, rows) {
  const classes = variables.map((_, i) =>
    rows.some((row) => row[i]) && rows.every((row) => !row[i] || isNumber(row[i])) ? "numeric" : "",
  );
  const heads = [["", "numeric index"], ...variables.map((name, i) => [name, classes[i]])];
  const cellsOf = (row, number) => [
    cell("numeric index", String(number + 1)),
    ...row.map((term, i) => cell(classes[i], renderer.show(term))),
  ];
  return table("tall results", heads, rows.map(cellsOf));
}

// `rows` are [term, count] pairs, in descending order of count.
export function countTable(renderer, titles, rows) {
  const cellsOf = ([term, count]) => {
    const bar = element("span", { className: "bar" });
    bar.style.width = `${(100 * count.value) / rows[0][1].value}%`;
    const number = cell("numeric", formatCount(count.value));
    return [cell("", renderer.show(term)), number, cell("share", bar)];
  };
  return table("short", [[titles[0]], [titles[1], "numeric"], [""]], rows.map(cellsOf));
}

export function emptyBox(text) {
  return box("frame empty", text);
}
