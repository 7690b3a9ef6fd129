// The facts by which an analysis is recognised.

import { element } from "../core/dom.js";
import { formatMoment, label } from "../core/words.js";

export function titleOf({ name, kind }) {
  return name?.trim() || `${label(kind)} analysis`;
}

export function byline({ kind, created_at, key_name, labels }) {
  const facts = [label(kind), formatMoment(created_at), key_name && `by ${key_name}`];
  const tags = labels.map((text) => element("span", { class: "tag" }, text));
  return [element("span", {}, facts.filter(Boolean).join(" · ")), tags];
}
