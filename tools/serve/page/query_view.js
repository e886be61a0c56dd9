// The Query tab: the query editor and its results.

import { box, counted, element, asyncBox, faint, formatCount, pageUrl } from "./dom.js";
import { FIRST_QUERY, examplesFor } from "./examples.js";
import { SOLUTION_FORMATS, TRIPLE_FORMATS, downloads, emptyBox, resultTable } from "./tables.js";
import { TermRenderer } from "./terms.js";

const SHOWN_ROWS = 1000;
const GRAPH_QUERY =
  /^(\s|#.*[\r\n]|prefix\s*[^\s:]*:|base|version\s*["'][^"']*["']|<[^>]*>)*(construct|describe)/i;

// The last query text for each repository, so that switching views does not lose it.
const drafts = new Map();

function declaredPrefixes(query) {
  const declarations = query.matchAll(/\bprefix\s+([\w-]*):\s*<([^<>\s]*)>/gi);
  return [...declarations].map((found) => found.slice(1));
}

async function renderResult(repository, query, parameters, signal) {
  const start = performance.now();
  const result = await repository.query(query, { ...parameters, limit: SHOWN_ROWS + 1 }, signal);
  const time = `${formatCount(Math.ceil(performance.now() - start))} ms`;
  const warnings = result.warnings.map((text) => box("notice", text));
  if (result.boolean !== undefined) {
    return [faint(`Answered in ${time}`), ...warnings, box("frame answer", String(result.boolean))];
  }
  if (result.truncated) {
    warnings.push(box("notice", "The results were truncated at this repository's limit."));
  }
  const statements = GRAPH_QUERY.test(query);
  const rows = result.rows.slice(0, SHOWN_ROWS);
  const count = counted(rows.length, statements ? "statement" : "row");
  const summary =
    result.rows.length > SHOWN_ROWS
      ? `The first ${count}, in ${time}. Download the result to get all of them.`
      : `${count} in ${time}`;
  const formats = statements ? TRIPLE_FORMATS : SOLUTION_FORMATS;
  const links = downloads(repository, "", { query, ...parameters }, formats);
  const prefixes = [...declaredPrefixes(query), ...(await repository.prefixes())];
  const renderer = new TermRenderer(repository, prefixes);
  return [
    box("row apart", element("span", { role: "status" }, summary), links),
    ...warnings,
    rows.length > 0 ? resultTable(renderer, result.variables, rows) : emptyBox("Nothing matches."),
  ];
}

async function renderPlan(repository, query, parameters, signal) {
  const response = await repository.post({ query, ...parameters, explain: true }, signal);
  return element("pre", {}, await response.text());
}

function makeEditor(repository, text) {
  const editor = element("textarea", { ariaLabel: "SPARQL query", spellcheck: false, value: text });
  editor.autocapitalize = "off";
  editor.oninput = () => {
    drafts.set(repository.id, editor.value);
    editor.rows = Math.min(Math.max(editor.value.split("\n").length + 1, 7), 24);
  };
  editor.oninput();
  return editor;
}

export function queryView({ repository, renderer, state, signal }) {
  const text = state.get("query") ?? drafts.get(repository.id) ?? FIRST_QUERY;
  const editor = makeEditor(repository, text);
  const infer = element("input", { type: "checkbox", checked: state.get("infer") !== "false" });
  const stop = element("button", { hidden: true }, "Stop");
  const output = element("div", { id: "result" });
  const parameters = () => (infer.checked ? {} : { infer: false });

  // The server stops a query whose request is aborted.
  let running = null;
  signal.addEventListener("abort", () => running?.abort());
  const show = (produce) => {
    running?.abort();
    const controller = (running = new AbortController());
    stop.hidden = false;
    const pending = produce(repository, editor.value, parameters(), controller.signal);
    const content = pending.finally(() => {
      if (running === controller) stop.hidden = true;
    });
    output.replaceChildren(asyncBox(content, "Running…"));
  };
  stop.onclick = () => {
    running.abort();
    output.replaceChildren(faint("Stopped."));
  };
  const run = () => {
    const url = pageUrl(repository, { query: editor.value, ...parameters() });
    if (url !== location.hash) history.pushState(null, "", url);
    show(renderResult);
  };
  editor.onkeydown = (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    run();
  };

  const examples = box("row examples", faint("Examples"));
  examplesFor(repository, renderer).then((found) => {
    for (const [title, query] of found) {
      const onclick = () => {
        editor.value = query;
        editor.oninput();
        run();
      };
      examples.append(element("button", { className: "chip", onclick }, title));
    }
  });
  const controls = box(
    "row",
    element("button", { className: "primary", onclick: run }, "Run"),
    element("button", { onclick: () => show(renderPlan) }, "Explain"),
    stop,
    repository.inferred > 0 && element("label", {}, infer, " Include inferred"),
    element("small", { className: "keys" }, "Ctrl+Enter runs the query."),
  );
  if (state.has("query") || editor.value === FIRST_QUERY) show(renderResult);
  return box("stack loose", box("stack", examples, editor, controls), output);
}
