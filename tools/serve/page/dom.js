// Helpers that build DOM elements. Strings become text nodes, so data can never become markup.

export function element(tag, properties = {}, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children.flat().filter(Boolean));
  return created;
}

export function box(className, ...children) {
  return element("div", { className }, ...children);
}

export function faint(text) {
  return element("span", { className: "faint" }, text);
}

export function errorBox(error) {
  const text = error.message.replace(/^MALFORMED QUERY: /, "").trimEnd();
  // Lines are not wrapped if the message has a caret, which must stay under the error.
  const className = /^[\s|]*\^/m.test(text) ? "error" : "error prose";
  return element("pre", { className, role: "alert" }, text);
}

// Returns a box that shows `waiting` until `promise` settles, and then its content or its error.
export function asyncBox(promise, waiting = "Loading…") {
  const container = box("stack", faint(waiting));
  promise.then(
    (content) => container.replaceChildren(...[content].flat().filter(Boolean)),
    (error) => error.name === "AbortError" || container.replaceChildren(errorBox(error)),
  );
  return container;
}

// Returns the URL fragment for a state of this page.
export function pageUrl(repository, parameters = {}) {
  return `#${new URLSearchParams({ repository: repository.id, ...parameters })}`;
}

export function formatCount(count) {
  return Number(count).toLocaleString("en-US");
}

export function counted(count, noun) {
  return `${formatCount(count)} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

export function formatSize(bytes) {
  const units = ["bytes", "KB", "MB", "GB", "TB"];
  const step = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${(bytes / 1024 ** step).toFixed(step > 0 ? 1 : 0)} ${units[step]}`;
}
