// Building elements. Strings only ever become text nodes, so users' text cannot become markup.

/** Attributes that are null or false are left out; `onclick` and the like are listeners. */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

/** Replaces a node's children. Lists are flattened, and null and false are skipped. */
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((each) => each != null && each !== false));
  return node;
}

export function button(text, onclick, attributes = {}) {
  return element("button", { type: "button", onclick, ...attributes }, text);
}

export function hint(...children) {
  return element("p", { class: "hint" }, children);
}

export function card(title, ...children) {
  return element("section", { class: "card" }, element("h2", {}, title), children);
}

/** A task's title, which takes the focus when the task opens. */
export function heading(title, introduction) {
  const h1 = element("h1", { tabindex: -1 }, title);
  return element("header", { class: "heading" }, h1, element("p", {}, introduction));
}

/** A folded section whose content is built when it is first opened. */
export function foldout(title, build) {
  const body = element("div");
  const node = element("details", {}, element("summary", {}, title), body);
  node.addEventListener("toggle", async () => fill(body, await build()), { once: true });
  return node;
}

const WITH_EXPONENT = /((?:1 − )?\d[\d.]{0,20}(?:e-\d+| × 10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))/;

/** A line must not break inside 5.6e-41, whose first half reads as another number. */
export function unbroken(text) {
  const whole = (part) => element("span", { class: "unbroken" }, part);
  return text.split(WITH_EXPONENT).map((part, i) => (i % 2 ? whole(part) : part));
}

/** The API's messages put names between backticks. */
export function prose(message) {
  const parts = message.split(/`([^`]+)`/);
  return parts.flatMap((part, i) => (i % 2 ? element("code", {}, part) : unbroken(part)));
}

let ids = 0;

export function newId() {
  return `id-${++ids}`;
}
