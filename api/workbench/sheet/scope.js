// The rows that a link from another view means.

import { gql, wholeList } from "../api.js";
import { joined, own } from "../dom.js";
import { count } from "../format.js";

const IDS = gql`totalCount nodes { id }`;
const idsOf = (list) => list.map((it) => it.id);

/** The ways in which a URL can name rows. Each gives ids for `where.of`, and words for them. */
const SCOPES = {
  async of(project, value) {
    const ids = value.split(" ");
    const label = async (id) => {
      const fields = gql`resource(id: ${id}) { ... on Failure { label } ... on Item { name } ... on Function { name } ... on Control { name } ... on Action { name } }`;
      const { resource } = await project
        .read(fields)
        .catch(() => ({ resource: { name: "something that is gone" } }));
      return own(resource.label ?? resource.name ?? "one finding");
    };
    return { ids, label: joined(await Promise.all(ids.slice(0, 3).map(label))) };
  },

  async finding(project, code) {
    const found = await wholeList(
      async (page) =>
        (await project.read(gql`check(only: ${[code]} ${page}) { totalCount nodes { subject } }`))
          .check,
    );
    return {
      ids: found.map((it) => it.subject),
      label: `${count(found.length, "finding")} of the kind “${code}”`,
    };
  },

  async defeating(project) {
    const fields = (page) =>
      gql`commonCauses(${page}) { totalCount nodes { defeatsRedundancy failures { ${IDS} } } }`;
    const groups = await wholeList(async (page) => (await project.read(fields(page))).commonCauses);
    const ids = groups.filter((it) => it.defeatsRedundancy).flatMap((it) => idsOf(it.failures));
    return { ids, label: "the common causes that defeat a redundancy" };
  },

  async actions(project) {
    const found = await wholeList(
      async (page) => (await project.read(gql`actions(open: true ${page}) { ${IDS} }`)).actions,
    );
    return { ids: idsOf(found), label: count(found.length, "open action") };
  },

  async alone(project, id) {
    const read = async (fields) =>
      (await project.read(gql`endEffect(name: ${id}) { ${fields} }`)).endEffect;
    const found = await wholeList(
      async (page) =>
        (await read(gql`singlePointFailures(${page}) { ${IDS} }`)).singlePointFailures,
    );
    return {
      ids: idsOf(found),
      label: ["the failures that cause ", own((await read(gql`name`)).name), " alone"],
    };
  },

  async cell(project, value) {
    const [level, place] = value.split(" ");
    const { criticality } = await project.read(gql`criticality { matrices { nodes { level } } }`);
    const at = String(criticality.matrices.findIndex((it) => it.level === Number(level)));
    const read = async (fields) =>
      (
        await project.read(
          gql`criticality { matrices(first: 1, after: ${at}) { nodes { ${fields} } } }`,
        )
      ).criticality.matrices[0];
    if (place === "unplaced") {
      const found = await wholeList(
        async (page) => (await read(gql`unplaced(${page}) { ${IDS} }`)).unplaced,
      );
      return {
        ids: idsOf(found),
        label: `the modes of level ${level} that the matrix cannot place`,
      };
    }
    const cell = async (fields) =>
      (await read(gql`cells(first: 1, after: ${place}) { nodes { ${fields} } }`)).cells[0];
    const found = await wholeList(
      async (page) => (await cell(gql`modes(${page}) { ${IDS} }`)).modes,
    );
    const { severityClass, frequencyClass } = await cell(gql`severityClass frequencyClass`);
    return {
      ids: idsOf(found),
      label: `the modes of level ${level} with the severity class ${severityClass} and the frequency class ${frequencyClass}`,
    };
  },
};

/**
 * @param {import("../project.js").Project} project @param {Record<string, string>} params
 * @returns {Promise<{ids: string[], label: import("../dom.js").Child} | null>}
 */
export async function scopeOf(project, params) {
  const name = Object.keys(SCOPES).find((it) => params[it]);
  return name ? SCOPES[name](project, params[name]) : null;
}
