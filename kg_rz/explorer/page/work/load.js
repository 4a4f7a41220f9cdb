// Loading files: choose them, see and correct how they are read, and store them.

import { fill, labelled, make } from "../common/elements.js";
import { guarded, latest, Refusal, tell } from "../common/notice.js";
import { Service } from "../common/service.js";
import { counted } from "../common/wording.js";
import { fileBox, moreOptions, predicateTable } from "./reading.js";
import { Upload } from "./upload.js";

/** @type {(bench: Bench, figures: Row | null) => Promise<Child>} */
export async function loadTab(bench, figures) {
  const form = new LoadForm(bench);
  const example = (/** @type {string} */ name, /** @type {string} */ graph, /** @type {string} */ title) => {
    const onclick = () =>
      guarded(async () => {
        await new Service(graph).post("demo", {}, { example: name });
        bench.go({ graph, tab: name === "merge" ? "values" : "map" });
      });
    return make("button", { onclick }, title);
  };
  const examples = [
    example("merge", "demo-merge", "Three tables of firms"),
    example("wall", "demo", "A debate on a damp wall"),
  ];
  return [
    make("h2", {}, "Load files"),
    form.elements(),
    !figures && make("div.actions", {}, make("span.soft", {}, "Or try an example:"), examples),
  ];
}

class LoadForm {
  found = make("div", {});
  progress = make("div.actions", { role: "status" });
  button = make("button.primary", { disabled: true, onclick: () => this.store() }, "Load");
  /** Checks wait for each other, since each may change the suggested rules. */
  checking = Promise.resolve();

  /** @param {Bench} bench */
  constructor(bench) {
    this.bench = bench;
    this.upload = new Upload(
      bench.service.graph,
      (steps) => steps.length && this.showProgress(steps[steps.length - 1]),
    );
  }

  elements() {
    const add = (/** @type {FileList | undefined} */ files) => {
      const chosen = [...(files ?? [])];
      this.correct(() => chosen.map((file) => this.upload.files.set(file.name, file)));
    };
    const picker = make("input", { type: "file", multiple: true, id: "files" });
    picker.onchange = () => {
      add(picker.files);
      picker.value = "";
    };
    const zone = make(
      "label.drop",
      {},
      make("b", {}, "Drop files here, or choose them"),
      make("span.soft", {}, "Tables (CSV, Excel, Parquet), debates, knowledge graphs, or a zip of them"),
      picker,
    );
    zone.ondragover = (event) => event.preventDefault();
    zone.ondrop = (event) => {
      event.preventDefault();
      add(event.dataTransfer?.files);
    };
    const graph = make("input", { type: "text", value: this.upload.graph });
    graph.onchange = () => this.correct(() => Object.assign(this.upload, { graph: graph.value.trim() || "default" }));
    const options = moreOptions(this.upload, (correction) => this.correct(correction));
    this.fields = make("fieldset", {}, zone, labelled("Into the graph", graph), options, this.found);
    return [this.fields, make("div.actions.finish", {}, this.button, this.progress)];
  }

  /** @param {Row} step */
  showProgress({ label, done, total }) {
    fill(this.progress, make("progress", { ariaLabel: label, ...(total && { max: total, value: done }) }), `${label}…`);
  }

  /** Makes a correction, and shows how the files are read then. @param {() => unknown} correction */
  correct(correction) {
    correction();
    this.button.disabled = true;
    const check = this.checking.then(() => {
      if (!this.upload.files.size) return { problems: new Map() };
      this.showProgress({ label: "Reading the files" });
      return this.upload.check().finally(() => fill(this.progress));
    });
    this.checking = check.then(
      () => {},
      () => {},
    );
    guarded(async () => {
      const outcome = await latest("check", check);
      if (outcome) this.show(outcome);
    });
  }

  /** @param {{report?: Load, problems: Map<string, string>}} outcome */
  show({ report, problems }) {
    const { upload } = this;
    const [focused, correct] = [document.activeElement?.id, this.correct.bind(this)];
    const read = Map.groupBy(report?.files ?? [], (file) => upload.holderOf(file.path));
    const boxes = [...upload.files.keys()].map((name) =>
      fileBox(upload, name, read.get(name) ?? [], problems.get(name), correct),
    );
    const hasStatements = report?.files.some((file) => ["records", "statements"].includes(file.reading));
    fill(
      this.found,
      make("ul.files", {}, boxes),
      problems.has("") && make("p.against", { role: "alert" }, problems.get("")),
      report && hasStatements && predicateTable(upload, report.comparisons, correct),
      report?.notes.filter((note) => !note.startsWith("No rule is stated")).map((note) => make("p.soft", {}, note)),
    );
    this.button.disabled = !report || problems.size > 0;
    fill(
      this.progress,
      problems.size > 0
        ? "Nothing is loaded while a file has an error. Mend it, or remove it."
        : report && "Nothing is stored until you load.",
    );
    if (focused) document.getElementById(focused)?.focus();
  }

  /** @param {boolean} yes Whether to overwrite changes. */
  store(yes = false) {
    const setBusy = (/** @type {boolean} */ disabled) =>
      [this.button, this.fields].map((field) => Object.assign(field ?? {}, { disabled }));
    return guarded(async () => {
      setBusy(true);
      this.showProgress({ label: "Loading" });
      try {
        const { files, run } = await this.upload.send({ yes });
        const loaded = `Loaded ${counted(files.length, "file")}. The graph has ${counted(run.beliefs, "belief")}.`;
        tell([loaded, ...run.warnings].join(" ")).classList.add("lasting");
        this.bench.go({ graph: this.upload.graph, tab: run.items ? "values" : "map" });
      } catch (error) {
        if (!(error instanceof Refusal && error.message.includes("yes=true"))) throw error;
        tell(
          "This load overwrites changes that you made.",
          make("button", { onclick: () => this.store(true) }, "Load anyway"),
        );
      } finally {
        setBusy(false);
        fill(this.progress);
      }
    });
  }
}
