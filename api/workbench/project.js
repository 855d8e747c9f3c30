// One open project: reading it, writing to it in turn, and hearing of others' writes.

import { ApiError, ask, download, gql, pairs, send, subscribe, unwrapped, word } from "./api.js";
import { button, toast } from "./dialogs.js";
import { link, sentence } from "./dom.js";
import { failure } from "./format.js";
import { go, queryText, url } from "./routes.js";

/** What `failureLink` needs of a failure. */
export const FAILURE = gql`id name item { name }`;
/** What `likelihood` needs of a probability. */
export const ODDS = gql`probability estimated lowerBound upperBound`;

/** It sends "changed" when someone else has written. `detail` is null if the project is gone. */
export class Project extends EventTarget {
  #turn = Promise.resolve();
  #written = new Set();
  #stop;
  #classes = [];

  /** @param {string} name @param {boolean} canWrite */
  constructor(name, canWrite) {
    super();
    Object.assign(this, { name, canWrite });
    /** The revision that the user has seen, and that a write therefore expects. */
    this.revision = null;
  }

  /** Take the latest revision as seen. Each view begins with this. */
  async look() {
    const { revision, scheme } = await this.read(gql`revision
      scheme { severity { lowestIsWorst } severityClasses { nodes { name ranks { nodes } } } }`);
    this.revision = revision;
    this.#classes = scheme.severity.lowestIsWorst ? scheme.severityClasses : [];
    this.#stop ??= this.#watch(this.revision);
  }

  #watch(heard) {
    const query = () =>
      gql`subscription { watch(project: ${this.name}, after: ${heard}) {
        revision { number author summary } } }`;
    return subscribe(query, async ({ watch: { revision } }) => {
      heard = revision?.number ?? 0;
      await this.#turn; // The notice of our own write can come before its answer.
      if (!revision) this.#written.clear();
      if (!this.#written.has(heard))
        this.dispatchEvent(new CustomEvent("changed", { detail: revision }));
    });
  }

  /** Where 1 is the worst, a severity goes by its class's name. @param {number | null} rank */
  severity(rank) {
    return this.#classes.find((it) => String(it.ranks) === String(rank))?.name ?? rank ?? "–";
  }

  /** Tell the present view of a write that another view had begun. @param {number} number */
  tell(number) {
    const detail = { number, author: "Your edit", summary: "it is stored now" };
    this.dispatchEvent(new CustomEvent("changed", { detail }));
  }

  close() {
    this.#stop?.();
  }

  /** @param {ReturnType<typeof gql>} fields @param {number} [revision] */
  async read(fields, revision) {
    return (await ask(gql`{ project(${pairs({ name: this.name, revision })}) { ${fields} } }`))
      .project;
  }

  /**
   * Run a mutation after those before it. After a conflict, the next try expects the new revision.
   * @param {string} mutation
   * @param {object} values Its arguments. `expectedRevision` defaults to the revision that was seen.
   * @param {ReturnType<typeof gql>} fields
   */
  write(mutation, values, fields = gql``) {
    const run = async () => {
      const given = pairs({ project: this.name, expectedRevision: this.revision, ...values });
      const answer = await send(
        gql`mutation { result: ${word(mutation)}(${given}) { __typename ${fields} } }`,
      ).catch(async (error) => {
        throw error.code === "CONFLICT" ? await this.#conflict() : error;
      });
      const written = answer.extensions?.revisions[this.name];
      if (written) this.#written.add((this.revision = written));
      return { ...unwrapped(answer.data).result, written };
    };
    const result = this.#turn.then(run);
    this.#turn = result.catch(() => {});
    return result;
  }

  async #conflict() {
    const last = await this.lastWrite();
    this.revision = last.number;
    return new ApiError(
      `${last.author ?? "Someone"} has changed the project meanwhile: ${last.summary}. ` +
        "Nothing of yours is stored. If it still holds, do it again.",
      "CONFLICT",
    );
  }

  /** @returns {Promise<{number: number, author: string | null, summary: string}>} */
  async lastWrite() {
    const { revision } = await this.read(gql`revision`);
    const after = String(revision - 1);
    return (
      await this.read(gql`revisions(after: ${after}) { nodes { number author summary } }`)
    ).revisions.at(-1);
  }

  /** Take a write back, unless another has come after it. @param {number} written */
  async undo(written) {
    const result = await this.write("revert", {
      revision: written - 1,
      expectedRevision: written,
    }).catch((error) => {
      if (error.code !== "CONFLICT") throw error;
      throw new ApiError(
        "There are later changes, which this would undo too. See the History.",
        error.code,
      );
    });
    const after = String(written - 1);
    const { revisions } = await this.read(
      gql`revisions(first: 1, after: ${after}) { nodes { summary } }`,
    );
    toast("Undone: ", sentence(revisions[0].summary), ".");
    return result.written;
  }

  /** Say what a write has done, and offer to take it back. */
  announce(text, { written }) {
    const undo = () => this.undo(written).then(() => go());
    toast(
      sentence(text),
      " ",
      written && button("Undo", undo, { "aria-keyshortcuts": "Control+Z" }),
    );
  }

  /** @param {string} view @param {object} [values] */
  url(view, values) {
    return url(this.name, view, values);
  }

  /** The worksheet's rows that state any of these. @param {...string} ids */
  rowsUrl(...ids) {
    return this.url("worksheet", { of: ids.join(" ") });
  }

  /** @param {{id: string, name: string, item?: {name: string}}} it */
  failureLink(it) {
    return link(this.url("failure", { id: it.id }), failure(it));
  }

  /** @param {string} label @param {string} file @param {() => object} [values] */
  downloadButton(label, file, values = () => ({})) {
    const path = () => `projects/${encodeURIComponent(this.name)}/${file}${queryText(values())}`;
    return button(label, () => download(path()), { title: `Download ${file}` });
  }
}
