// One side of an estimate: measurements to fit, or a distribution that is known.

import { element, newId } from "../core/dom.js";
import { label } from "../core/words.js";
import { datasetForm } from "./dataset.js";
import { distributionForm } from "./distribution.js";
import { announceChange, errorSlot, selectField, textField } from "./fields.js";

/** Gives {node, settled(), read(faults), paste(text, family)}. `known` is where that form starts. */
export function sideForm(families, side, known) {
  const pointer = `/${side}`;
  const group = newId();
  const [measured, given] = [true, false].map((checked) => {
    return element("input", { type: "radio", name: group, checked });
  });
  const source = element(
    "div",
    { class: "switch" },
    element("label", {}, measured, "Measurements"),
    element("label", {}, given, "Known distribution"),
  );

  const data = datasetForm(side, `${pointer}/sample`);
  const distribution = distributionForm(families, `${pointer}/distribution`, known);
  const fittable = families
    .filter((each) => each.can_be_fitted)
    .map(({ family }) => [family, label(family)]);
  const family = selectField("Family to fit", [["auto", "Best fit (auto)"], ...fittable], {
    pointer: `${pointer}/family`,
  });
  const unit = textField("Unit", {
    placeholder: "optional",
    pointer: `${pointer}/sample/unit ${pointer}/distribution/unit`,
  });

  function showSource() {
    data.node.hidden = family.node.hidden = given.checked;
    distribution.node.hidden = !given.checked;
  }
  source.addEventListener("input", showSource);
  showSource();

  return {
    node: element(
      "fieldset",
      { class: `side ${side}` },
      element("legend", {}, label(side)),
      source,
      data.node,
      distribution.node,
      element("div", { class: "fields" }, family.node, unit.node, errorSlot(pointer)),
    ),
    settled: data.settled,
    read(faults) {
      if (given.checked)
        return { distribution: { ...distribution.read(faults), unit: unit.read() } };
      return { sample: { ...data.read(faults), unit: unit.read() }, family: family.read() };
    },
    paste(text, familyName) {
      measured.checked = true;
      family.control.value = familyName;
      unit.control.value = "";
      announceChange(source);
      data.paste(text);
    },
  };
}
