// The files that are to be loaded, what the user has corrected about them, and the requests that send both.

import { Refusal } from "../common/notice.js";
import { Service } from "../common/service.js";

const POLL_MS = 400;

export class Upload {
  /** @type {Map<string, File>} */
  files = new Map();
  /** A table of the ids that name one entity in different files. @type {File | undefined} */
  sameAs;
  /** The headings that were chosen as keys, the latest first. @type {string[]} */
  keys = [];
  /** The predicates that have one true value. @type {Set<string>} */
  single = new Set();
  /** For each predicate, its settings in a rules file. @type {Map<string, Row>} */
  predicates = new Map();
  /** Whether the user has changed `single`. Until then it follows what the service suggests. */
  hasOwnRules = false;
  options = { source: "", reading: "", column: "", map: "", encoding: "" };

  /** @param {string} graph @param {(steps: Row[]) => void} onProgress */
  constructor(graph, onProgress) {
    this.graph = graph;
    this.onProgress = onProgress;
  }

  /**
   * A dry run. `problems` has the error of each file that cannot be read, and under "" any other.
   * @returns {Promise<{report?: Load, problems: Map<string, string>}>}
   */
  async check() {
    const query = { dry_run: true, skip_bad: true };
    if (!this.hasOwnRules) this.single.clear();
    try {
      let report = await this.send(query);
      if (!this.hasOwnRules && report.suggested.length) {
        this.single = new Set(report.suggested);
        report = await this.send(query);
      }
      return { report, problems: this.byFile(report.skipped) };
    } catch (error) {
      if (!(error instanceof Refusal) || error.status === 401) throw error;
      return {
        problems: error.message.startsWith("None of the files")
          ? await this.checkEach()
          : new Map([["", error.message]]),
      };
    }
  }

  async checkEach() {
    const problems = new Map();
    for (const file of this.files.values())
      await this.send({ dry_run: true }, [file]).catch((error) => problems.set(file.name, error.message));
    return problems;
  }

  /** The problem of a file in an archive goes to the archive. @param {Load["skipped"]} skipped */
  byFile(skipped) {
    const problems = new Map();
    for (const { path, problem } of skipped) {
      const name = this.holderOf(path);
      problems.set(name, [problems.get(name), problem].filter(Boolean).join(" "));
    }
    return problems;
  }

  /** The name of the chosen file that is, or holds, this one. @param {string} path */
  holderOf(path) {
    return (
      [...this.files.keys()].find((name) =>
        `${path.replace(/^upload:/, "")}/`.replaceAll("\\", "/").startsWith(`${name}/`),
      ) ?? ""
    );
  }

  /** @type {(query: Query, files?: File[]) => Promise<Load>} */
  async send(query, files = [...this.files.values()]) {
    const body = new FormData();
    for (const file of files) body.append("file", file);
    if (this.sameAs) body.append("same_as", this.sameAs);
    const predicates = Object.fromEntries(this.predicates);
    const rules = {
      ...(this.single.size && { single_valued: [...this.single] }),
      ...(this.predicates.size && { predicates }),
    };
    if (Object.keys(rules).length) body.append("rules", new File([JSON.stringify(rules)], "rules.yaml"));
    const { source, reading, column, map, encoding } = this.options;
    const listed = (/** @type {string} */ text) => text.split(",").map((pair) => pair.trim());
    const roles = [...this.keys.map((key) => `id=${key}`), source && `source=${source}`, ...listed(column)];

    const service = new Service(this.graph);
    let isRunning = true;
    const show = (/** @type {Row[]} */ steps) => isRunning && this.onProgress(steps);
    const polling = setInterval(() => service.get("progress").then(show, () => {}), POLL_MS);
    try {
      return await service.post("upload", body, { ...query, reading, encoding, column: roles, map: listed(map) });
    } finally {
      isRunning = false;
      clearInterval(polling);
    }
  }
}
