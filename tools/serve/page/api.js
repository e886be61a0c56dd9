// The client for the server's API. All URLs are relative, so the page also works behind a proxy.

const RESULTS = "application/sparql-results+json";
// Limits the queries that the page generates, so that they cannot keep a large repository busy.
const PAGE_TIMEOUT_SECONDS = 10;

// Returns a successful response, and otherwise throws an Error with the server's message.
export async function request(url, options = {}) {
  let response;
  try {
    response = await fetch(url, options);
  } catch (error) {
    throw error.name === "AbortError" ? error : new Error("The server cannot be reached.");
  }
  if (!response.ok) throw new Error(await response.text());
  return response;
}

// Reads a response body. If a query fails while streaming, the server appends the cause and closes
// the connection, and that cause is thrown.
async function readBody(response) {
  let text = "";
  const decoder = new TextDecoder();
  const reader = response.body.getReader();
  try {
    for (let chunk; !(chunk = await reader.read()).done; ) {
      text += decoder.decode(chunk.value, { stream: true });
    }
  } catch (error) {
    if (error.name === "AbortError") throw error;
    const cause = /\n"ERROR: ([^"]*)$/.exec(text.slice(-4000));
    throw new Error(cause ? cause[1] : "The result is incomplete: the connection was closed.");
  }
  return text;
}

// Parses SPARQL JSON results. Each row is an array of terms, in the order of `variables`.
async function readResult(response) {
  const { head, results, boolean } = JSON.parse(await readBody(response));
  const variables = head.vars ?? [];
  const rowOf = (binding) =>
    variables.map((name) => (Object.hasOwn(binding, name) ? binding[name] : undefined));
  const header = (name) => response.headers.get(name) ?? "";
  return {
    variables,
    boolean,
    rows: results?.bindings.map(rowOf) ?? [],
    truncated: header("Ingot-Truncated") === "true",
    warnings: header("Ingot-Warnings").split(", ").filter(Boolean).map(decodeURIComponent),
  };
}

async function fetchTable(url, signal) {
  return readResult(await request(url, { headers: { Accept: RESULTS }, signal }));
}

export class Repository {
  #cache = new Map();

  constructor(properties) {
    Object.assign(this, properties);
    this.path = `repositories/${encodeURIComponent(this.id)}`;
  }

  url(route = "", parameters = {}) {
    return `${this.path}${route}?${new URLSearchParams(parameters)}`;
  }

  post(parameters, signal) {
    const body = new URLSearchParams(parameters);
    return request(this.path, { method: "POST", headers: { Accept: RESULTS }, body, signal });
  }

  async query(query, parameters, signal) {
    return readResult(await this.post({ query, ...parameters }, signal));
  }

  // Runs a query that the page generated, and returns its rows.
  async select(query) {
    return (await this.query(query, { timeout: PAGE_TIMEOUT_SECONDS })).rows;
  }

  // Returns the promise of `compute`, which is cached under `name` unless it fails.
  cached(name, compute) {
    if (!this.#cache.has(name)) {
      const promise = compute();
      promise.catch(() => this.#cache.delete(name));
      this.#cache.set(name, promise);
    }
    return this.#cache.get(name);
  }

  // Returns [prefix, namespace] pairs.
  prefixes() {
    return this.cached("prefixes", async () => {
      const { rows } = await fetchTable(`${this.path}/namespaces`);
      return rows.map((row) => row.map((term) => term.value));
    });
  }

  // predicates() and classes() return [term, count] rows, in descending order of count.
  predicates() {
    const url = `${this.path}/predicates`;
    return this.cached("predicates", async () => (await fetchTable(url)).rows);
  }

  classes() {
    return this.cached("classes", () =>
      this.select(`SELECT ?class (COUNT(*) AS ?n) { ?s a ?class }
        GROUP BY ?class ORDER BY DESC(?n) ?class LIMIT 100`),
    );
  }
}

export async function listRepositories() {
  const { variables, rows } = await fetchTable("repositories");
  return rows.map(
    (row) => new Repository(Object.fromEntries(row.map((term, i) => [variables[i], term.value]))),
  );
}
