// One failure: its net up to the end effects and down to the causes, and what is known of it.

import { gql, pairs } from "../api.js";
import { canvas, deepest } from "../canvas.js";
import { button } from "../dialogs.js";
import { empty, h, link, loaded, own, select } from "../dom.js";
import { likelihood, rest, title, words } from "../format.js";
import { FAILURE, ODDS } from "../project.js";
import { go } from "../routes.js";
import { ACTION, editAction } from "./actions.js";
import { gateButton } from "./gates.js";

const FEW_MODES = 60;
const ROLES = {
  FailureMode: "Failure mode",
  EndEffect: "End effect",
  Cause: "Cause",
  Effect: "Effect",
};
const SOME = gql`(first: 30) { totalCount nodes { ${FAILURE} } }`;
const FIELDS = gql`__typename
  ... on Failure { ${FAILURE} severity leadsTo ${SOME} causedBy ${SOME} }
  ... on Quantity { ${ODDS} problem missingData ${SOME} }
  ... on RolledUp { rolledUpSeverity singlePointFor ${SOME} controls(first: 30) { totalCount nodes { name kind } }
    actions(first: 30) { totalCount nodes { ${ACTION} } } }
  ... on FailureMode { gate }
  ... on Cause { mode { id } linkedMode { ${FAILURE} } }
  ... on Effect { linkedMode { ${FAILURE} } }`;

/** A list of the end effects to go to, which also shows the present choice. */
export function topChooser(endEffects, chosen, onChoose) {
  const others = endEffects.some((it) => it.id === chosen.id) ? [] : [chosen];
  const options = [...others, ...endEffects].map((it) => [
    it.id,
    it.item ? `${it.item.name}: ${it.name}` : it.name,
  ]);
  return select(
    { "aria-label": "Failure to show", onchange: ({ target }) => onChoose(target.value) },
    options,
    chosen.id,
  );
}

/** @param {number | null} depth @param {(depth: string) => void} onChoose */
export function depthChooser(depth, onChoose) {
  const options = [...new Set([1, 2, 3, 4, 6, depth ?? 1])]
    .sort((a, b) => a - b)
    .map((it) => [String(it), String(it)]);
  return h(
    "label",
    "Levels down ",
    select(
      { onchange: ({ target }) => onChoose(target.value) },
      [...options, ["all", "all"]],
      depth ?? "all",
    ),
  );
}

/** The depths to try for a URL's `depth`. @param {string | undefined} given */
export const depths = (given, usual) => [given === "all" ? null : Number(given) || usual, 2, 1];

function facts(project, it) {
  const listed = (heading, list, show) =>
    list?.length > 0 && [
      h("h3", heading),
      h(
        "ul",
        list.map((one) => h("li", show(one))),
      ),
      rest(list),
    ];
  const to = (one) => project.failureLink(one);
  const action = (one) => [
    own(one.name),
    h("span.muted", ` · ${one.overdue ? "overdue" : words(one.status)} `),
    project.canWrite &&
      button("Edit…", async () => (await editAction(project, one)) && go(), { class: "plain" }),
  ];
  const unlink = async () => {
    project.announce(
      "Unlinked. No rule links the two again.",
      await project.write("unlink", { source: it.id }),
    );
    go();
  };
  return h(
    "aside.panel",
    h("p.muted", ROLES[it.__typename], it.item && [" of ", own(it.item.name)]),
    h("h1", own(it.name)),
    h(
      "dl",
      h("dt", "Severity"),
      h("dd", project.severity(it.severity)),
      "rolledUpSeverity" in it && [
        h("dt", "Rolled up"),
        h("dd", project.severity(it.rolledUpSeverity)),
      ],
      "probability" in it && [h("dt", "Probability"), h("dd", likelihood(it))],
      it.gate && [h("dt", "Gate"), h("dd", it.gate, " ", gateButton(project, it))],
    ),
    it.problem && h("p.problem", it.problem),
    h(
      "p.toolbar",
      link(project.rowsUrl(it.id), "Its rows"),
      (it.gate || it.__typename === "EndEffect") &&
        link(project.url("fault-tree", { top: it.id }), "Its fault tree"),
    ),
    it.linkedMode && [
      h("h3", "Is the failure mode"),
      h(
        "p",
        to(it.linkedMode),
        " ",
        project.canWrite && button("Unlink", unlink, { class: "plain" }),
      ),
    ],
    listed("⚠ Causes all by itself", it.singlePointFor, to),
    listed("Leads to", it.leadsTo, to),
    listed("Is caused by", it.causedBy, to),
    listed("Events that lack a probability", it.missingData, to),
    listed("Controls", it.controls, (one) => [
      own(one.name),
      h("span.muted", ` · ${title(one.kind)}`),
    ]),
    listed("Actions", it.actions, action),
  );
}

/** @param {import("../main.js").Context} context */
export async function failureView({ project, params }) {
  const { endEffects, failureModes } = await project.read(
    gql`endEffects(first: 2000) { nodes { id name } } failureModes(first: 1) { totalCount nodes { id } }`,
  );
  const id = params.id ?? endEffects[0]?.id ?? failureModes[0]?.id;
  if (!id)
    return empty(
      "There is no failure yet. ",
      link(project.url("worksheet"), "Add a failure mode in the worksheet."),
    );
  const { resource } = await project.read(gql`resource(id: ${id}) { ${FIELDS} }`);
  if (!resource.id)
    return empty("That is no failure. ", link(project.rowsUrl(id), "Show its rows."));
  const show = (values) => go(project.url("failure", { id, depth: params.depth, ...values }));
  const drawing = loaded(async () => {
    const draw = async (depth) =>
      (await project.read(gql`netDiagram(${pairs({ around: id, depth })}) { svg }`)).netDiagram.svg;
    const { depth, text } = await deepest(draw, [
      ...depths(params.depth, failureModes.totalCount > FEW_MODES ? 3 : null),
      0,
    ]);
    return [
      h(
        "div.toolbar",
        topChooser(endEffects, resource, (other) => show({ id: other })),
        depthChooser(depth, (other) => show({ depth: other })),
        h("span.muted.grow", "Click a box to go to it. Drag to move, and scroll to zoom."),
        ["svg", "png", "pdf"].map((it) =>
          project.downloadButton(it.toUpperCase(), `net.${it}`, () => ({ around: id, depth })),
        ),
      ),
      canvas(text, resource.linkedMode?.id ?? resource.mode?.id ?? id, (other) =>
        show({ id: other }),
      ),
    ];
  });
  return h("div.split", drawing, facts(project, resource));
}
