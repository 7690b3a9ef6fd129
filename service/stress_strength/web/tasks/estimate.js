// Task: from measured strengths and stresses to a reliability with its lower bound.

import { listFamilies, send, startAnalysis } from "../core/api.js";
import { card, element, fill, heading, hint } from "../core/dom.js";
import { superseding } from "../core/timing.js";
import { checked, clearErrors, explain, focusFirstError, placeErrors } from "../forms/errors.js";
import { numberField, textField } from "../forms/fields.js";
import { sideForm } from "../forms/side.js";
import { actionButton, notice } from "../results/notices.js";
import { followIn, outcomeCards } from "../results/outcome.js";
import { EXAMPLE } from "./calculator.js";

const SIDES = ["strength", "stress"];

function estimateForm(families) {
  const [strength, stress] = SIDES.map((side) => sideForm(families, side, EXAMPLE[side]));
  const name = textField("Name", { placeholder: "optional", pointer: "/name" });
  const confidence = numberField("Confidence", {
    value: "95%",
    percent: true,
    pointer: "/interval/confidence",
  });
  const required = numberField("Required reliability", {
    optional: true,
    percent: true,
    pointer: "/required_reliability",
  });
  const run = element("button", { class: "primary" }, "Estimate reliability");

  async function fillExample() {
    for (const [side, form] of Object.entries({ strength, stress })) {
      form.paste(await (await send(`web/examples/${side}.csv`)).text(), EXAMPLE[side].family);
    }
  }

  const node = element(
    "form",
    { class: "card" },
    element("div", { class: "halves" }, strength.node, stress.node),
    element("div", { class: "fields inline" }, name.node, confidence.node, required.node, run),
  );
  return {
    node,
    example: actionButton("Fill in simulated example data", fillExample),
    settled: () => Promise.all([strength.settled(), stress.settled()]),
    read: (faults) => ({
      name: name.read(),
      strength: strength.read(faults),
      stress: stress.read(faults),
      interval: { confidence: confidence.read(faults) },
      required_reliability: required.read(faults),
    }),
  };
}

export async function estimateTask() {
  const form = estimateForm(await listFamilies());
  const outcome = element("div", {
    class: "stack",
    tabindex: -1,
    "aria-label": "Outcome",
    role: "region",
  });
  const nextRun = superseding();
  let analysis = null;

  function withdraw() {
    nextRun();
    clearErrors(form.node);
    const earlier =
      analysis && element("a", { href: `#/history/${analysis.id}` }, "the earlier analysis");
    fill(
      outcome,
      earlier && notice("plain", "The input has changed. Estimate again, or open ", earlier, "."),
    );
  }

  async function run(event) {
    event.preventDefault();
    const signal = nextRun();
    const waiting = element("div", {}, hint("Fitting…"));
    fill(outcome, card("Result", waiting));
    clearErrors(form.node);
    try {
      await form.settled();
      signal.throwIfAborted();
      analysis = await startAnalysis("estimate", checked(form.read), signal);
      analysis = await followIn(waiting, analysis, signal);
      if (analysis.error?.errors) placeErrors(form.node, analysis.error);
      fill(outcome, outcomeCards(analysis, signal));
      outcome.focus({ preventScroll: true });
      outcome.scrollIntoView();
    } catch (problem) {
      if (signal.aborted) return;
      fill(outcome, explain(form.node, problem));
      focusFirstError(form.node);
    }
  }

  form.node.addEventListener("input", withdraw);
  form.node.addEventListener("submit", run);
  const title = heading(
    "What do the tests prove?",
    "Fit measured strengths and stresses, and get the reliability with a lower confidence bound.",
  );
  title.append(form.example);
  return {
    node: element("div", {}, title, element("div", { class: "stack" }, form.node, outcome)),
  };
}
