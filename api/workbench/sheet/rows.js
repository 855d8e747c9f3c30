// The rows in view. Their order is fetched once and their cells as they are needed, so that a row
// stays under the cursor while its rating changes.

import { ask, gql, pairs, wholeList } from "../api.js";
import { toast } from "../dialogs.js";
import { ACTION } from "../views/actions.js";

const AT_A_TIME = 60;
/** How the id of a row begins until it is stored. */
export const NEW = "new ";

export const ROW = gql`id gate severity occurrence detection probability failureRate phase rpn actionPriority
  modeRatio effectProbability operatingTime remarks otherColumns { nodes { label text } } effectTexts { nodes }
  rolledUpSeverity current { severity } resulting { severity rpn actionPriority } source { file sheet row }
  item { id name } function { id name } mode { id name gate }
  cause { id name causeItem { name } linkedMode { label } }
  effects { nodes { id name level linkedMode { label } } } controls { nodes { id name kind } }
  actions { nodes { ${ACTION} } }`;

/** It sends "listed" when the order has changed, "loaded" with the ids of rows that have, and
 * "stale" after a write. */
export class Rows extends EventTarget {
  /** @type {string[]} */
  ids = [];
  /** A row that is being typed, and is not stored yet. */
  draft = null;
  /** The revision at which each row was last read. */
  revisions = new Map();
  #known = new Map();
  #fresh = new Set();
  #wanted = [];
  #isLoading = false;
  #listing = Promise.resolve();

  /** @param {import("../project.js").Project} project @param {() => object} selection */
  constructor(project, selection) {
    super();
    Object.assign(this, { project, selection });
  }

  /**
   * Fetch which rows fit, and in what order.
   * @param {() => string | undefined} held Gives a row to keep even if it does not fit.
   */
  list(held = () => undefined) {
    return this.#fetch((found) => {
      const kept = this.ids.filter(
        (id) => (id === held() || id.startsWith(NEW)) && !found.includes(id),
      );
      return [...kept, ...found];
    });
  }

  /**
   * Take in new rows, each after the one that it follows. No row moves.
   * @param {boolean} drops Whether rows that no longer fit go. One could be under the user's hands.
   */
  update(drops = false) {
    return this.#fetch((found) => {
      const [known, after] = [new Set(this.ids), new Map([[null, []]])];
      let following = after.get(null);
      for (const id of found) {
        if (known.has(id)) after.set(id, (following = []));
        else following.push(id);
      }
      return [
        ...after.get(null),
        ...this.ids
          .filter((id) => !drops || after.has(id) || id.startsWith(NEW))
          .flatMap((id) => [id, ...(after.get(id) ?? [])]),
      ];
    });
  }

  /** @param {(found: string[]) => string[]} arrange */
  #fetch(arrange) {
    return (this.#listing = this.#listing.catch(() => {}).then(() => this.#arranged(arrange)));
  }

  async #arranged(arrange) {
    const { where, orderBy } = this.selection();
    // The ids go as a variable, as there can be more of them than a query may have words.
    const given = pairs({ where: { ...where, of: gql`$of` }, orderBy });
    const query = (page) =>
      gql`query($of: [ID!]) { project(name: ${this.project.name}) { rows(${given} ${page}) { totalCount nodes { id } } } }`;
    try {
      const found = await wholeList(
        async (page) => (await ask(query(page), { of: where.of })).project.rows,
      );
      this.ids = arrange(found.map((it) => it.id));
    } catch (error) {
      if (!this.#known.size) throw error;
      toast(error);
    }
    this.dispatchEvent(new Event("listed"));
    await this.refresh();
  }

  /** @param {number} at @param {number} gone @param {...string} ids */
  splice(at, gone, ...ids) {
    this.ids.splice(at, gone, ...ids);
    this.dispatchEvent(new Event("listed"));
  }

  /** Return a row; null if it has been deleted, and undefined if it is not here yet. */
  get(id) {
    return id === this.draft?.id ? this.draft : this.#known.get(id);
  }

  /** @param {any} row */
  put(row) {
    this.#known.set(row.id, row);
  }

  /** Any change can move any roll-up. The old figures stay in view until the new ones are here. */
  refresh() {
    this.#fresh = new Set();
    this.dispatchEvent(new Event("stale"));
    return this.want(this.#wanted);
  }

  /** Load these rows, the first ones first. @param {string[]} ids */
  async want(ids) {
    this.#wanted = ids;
    if (this.#isLoading) return;
    this.#isLoading = true;
    try {
      for (;;) {
        const fresh = this.#fresh;
        const of = this.#wanted
          .filter((id) => !fresh.has(id) && !id.startsWith(NEW))
          .slice(0, AT_A_TIME);
        if (!of.length) break;
        const { rows, revision } = await this.project.read(
          gql`revision rows(where: ${{ of }}) { nodes { ${ROW} } }`,
        );
        if (fresh !== this.#fresh) continue; // A write has come between.
        const changed = new Set();
        for (const id of of) {
          const row = rows.find((it) => it.id === id) ?? null;
          if (JSON.stringify(row) !== JSON.stringify(this.#known.get(id))) changed.add(id);
          this.#known.set(id, row);
          this.revisions.set(id, revision);
          fresh.add(id);
        }
        this.dispatchEvent(new CustomEvent("loaded", { detail: changed }));
      }
    } catch (error) {
      toast(error);
    }
    this.#isLoading = false;
  }
}
