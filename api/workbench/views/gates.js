// Changes the gate over a failure mode's causes.

import { button, dialog } from "../dialogs.js";
import { h, input, labelled, own } from "../dom.js";
import { go } from "../routes.js";

/** @param {import("../project.js").Project} project @param {{id: string, name: string, gate: string}} mode */
export function gateButton(project, mode) {
  async function set(gate) {
    project.announce("The gate is set.", await project.write("setGate", { mode: mode.id, gate }));
    go();
  }
  const content = () => [
    h("p", "When does ", h("strong", own(mode.name)), " occur?"),
    labelled("Gate", input({ name: "gate", value: mode.gate, required: true })),
    h(
      "ul.muted",
      h("li", h("code", "OR"), ": any cause is enough."),
      h("li", h("code", "AND"), ": all causes must occur."),
      h("li", h("code", "2 of 3"), ": two of three must fail."),
      h("li", h("code", "1oo2"), ": one of two channels must work, so both must fail."),
    ),
  ];
  const ask = () =>
    dialog("Change the gate", content(), {
      Save: ({ gate }) => set(gate),
      "Use the worksheet's": () => set(null),
    });
  return project.canWrite && button("Change the gate…", ask, { class: "plain" });
}
