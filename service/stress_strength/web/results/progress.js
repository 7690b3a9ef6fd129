// How far an analysis is, with a way to stop it.

import { call, pathOf } from "../core/api.js";
import { element } from "../core/dom.js";
import { label } from "../core/words.js";
import { actionButton } from "./notices.js";

/** Updated in place, so that the button keeps the focus. Whoever polls sees the cancellation. */
export function progressBar(analysis) {
  const bar = element("progress", { max: 1, "aria-label": "Progress" });
  const state = element("span", { class: "hint" });
  const cancel = actionButton("Cancel", () =>
    call(`${pathOf(analysis)}/cancel`, { method: "POST" }),
  );
  function update({ status, progress }) {
    bar.value = progress;
    state.textContent = `${label(status)}, ${Math.floor(100 * progress)}%`;
  }
  update(analysis);
  return { node: element("div", { class: "progress" }, bar, state, cancel), update };
}
