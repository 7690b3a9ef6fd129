// Measurements from a dropped file or pasted text, read by the service into a dataset.

import { call, send } from "../core/api.js";
import { button, element, fill, prose } from "../core/dom.js";
import { pause, superseding } from "../core/timing.js";
import { label } from "../core/words.js";
import { datasetSummary } from "../results/dataset.js";
import { problemNotice } from "../results/notices.js";
import { setError } from "./errors.js";
import { announceChange, field, fieldGrid, textField } from "./fields.js";

const TYPING_PAUSE = 500;
const INVITATION = "Paste a column or drop a file here";
const OPTIONS = [
  "column",
  "sheet",
  "header_row",
  "decimal",
  "separator",
  "encoding",
  "status_column",
  "censored_value",
  "count_column",
  "lower_column",
  "upper_column",
  "time_column",
];

// A file dropped beside its target would replace the page, and all that was typed in it.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => carriesFiles(event) && event.preventDefault());
}

function carriesFiles(event) {
  return event.dataTransfer.types.includes("Files");
}

function acceptDrops(zone, onFile) {
  zone.addEventListener("dragover", (event) => zone.classList.toggle("over", carriesFiles(event)));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    zone.classList.remove("over");
    if (event.dataTransfer.files.length) onFile(event.dataTransfer.files[0]);
  });
}

function filePicker(onFile) {
  const picker = element("input", { type: "file", hidden: true });
  picker.addEventListener("change", () => {
    if (picker.files.length) onFile(picker.files[0]);
    picker.value = "";
  });
  return [picker, button("Choose a file", () => picker.click())];
}

/** Every edit makes a new dataset. One that no analysis has used is of no use to anyone. */
function discard({ id }) {
  send(`v1/datasets/${id}`, { method: "DELETE" }).catch(() => {});
}

async function upload(body, name, options, signal) {
  const query = new URLSearchParams({ name: name.slice(0, 200) });
  for (const [key, option] of options) if (option.read()) query.set(key, option.read());
  const headers = { "Content-Type": "application/octet-stream" };
  // Not aborted: the service would store it all the same, and only the reply names it.
  const stored = await call(`v1/datasets?${query}`, { method: "POST", body, headers });
  if (signal.aborted) discard(stored);
  signal.throwIfAborted();
  return stored;
}

/** Gives {node, settled(), read(faults), paste(text)}; `read` gives a request's `sample`. */
export function datasetForm(side, pointer) {
  const area = element("textarea", { rows: 4, spellcheck: "false" });
  const text = field(`${label(side)} measurements`, area, { pointer });
  const useFile = (given) => replaceSource(given, 0);
  const fileName = element("span", { class: "hint" });
  const choose = element("div", { class: "actions" }, filePicker(useFile), fileName);
  const outcome = element("div", { class: "reading", role: "status", tabindex: -1 });
  const options = new Map(
    OPTIONS.map((name) => [name, textField(label(name), { placeholder: "detect" })]),
  );
  const overrides = element(
    "details",
    { hidden: true },
    element("summary", {}, "Read it another way"),
  );
  overrides.append(fieldGrid(...options.values()));
  const node = element("div", { class: "drop" }, text.node, choose, outcome, overrides);

  const nextReading = superseding();
  let file = null;
  let dataset = null;
  let isUsed = false;
  let reading;

  async function readSource(delay) {
    const signal = nextReading();
    const body = file ?? (area.value.trim() && area.value);
    if (dataset && !isUsed) discard(dataset);
    [dataset, isUsed] = [null, false];
    for (const { slot } of [text, ...options.values()]) setError(slot, null);
    fileName.textContent = file?.name ?? "CSV, text, Excel or OpenDocument";
    area.placeholder = file ? `Using ${file.name}. ${INVITATION} to replace it` : INVITATION;
    overrides.hidden = !body;
    fill(outcome, body ? "Reading…" : null);
    if (!body) return;
    try {
      await pause(delay, signal);
      dataset = await upload(body, file?.name ?? `Pasted ${side}`, options, signal);
      fill(outcome, datasetSummary(dataset));
    } catch (problem) {
      if (!signal.aborted) fill(outcome, refusal(problem));
    }
  }

  function answer(option, value) {
    option.control.value = value;
    outcome.focus();
    announceChange(node);
    reading = readSource(0);
  }

  function refusal(problem) {
    const option = options.get(problem.option ?? problem.errors?.[0]?.parameter);
    if (!option) {
      const retry = () => (reading = readSource(0));
      return problemNotice(problem, [413, 422].includes(problem.status) ? null : retry);
    }
    if (!problem.choices?.length) {
      overrides.open = true;
      setError(option.slot, problem.message);
      return "Not read yet: see the marked setting.";
    }
    const choices = problem.choices.map((each) =>
      button(each.label, () => answer(option, each.value)),
    );
    const question = element("p", {}, prose(problem.message));
    const actions = element("div", { class: "actions" }, choices);
    return element("div", { class: "notice question" }, question, actions);
  }

  /** What settled one file's doubts may be wrong for the next, so it does not carry over. */
  function replaceSource(newFile, delay) {
    file = newFile;
    if (file) area.value = "";
    for (const { control } of options.values()) control.value = "";
    announceChange(node);
    reading = readSource(delay);
  }

  area.addEventListener("input", () => replaceSource(null, TYPING_PAUSE));
  overrides.addEventListener("input", () => (reading = readSource(TYPING_PAUSE)));
  acceptDrops(node, useFile);
  readSource(0);

  return {
    node,
    settled: () => reading,
    read(faults) {
      const missing = overrides.hidden
        ? "Paste values or choose a file."
        : "Not read yet: see below.";
      if (!dataset) faults.push({ pointer, detail: missing });
      isUsed = Boolean(dataset);
      return { dataset_id: dataset?.id };
    },
    paste(pasted) {
      area.value = pasted;
      replaceSource(null, 0);
    },
  };
}
