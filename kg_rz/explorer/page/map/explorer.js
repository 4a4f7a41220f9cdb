// The state of the map, and what the user's actions do to it.

import { byId, embedded, fill, make } from "../common/elements.js";
import { guarded, latest, tell } from "../common/notice.js";
import { encoded } from "../common/service.js";
import { fixed } from "../common/wording.js";
import { legend } from "./legend.js";
import { Panels } from "./panels.js";
import { Picture } from "./picture.js";

/** @typedef {import("../common/service.js").Service | import("../common/offline.js").Offline} Backend */

/** A layered map that is wider than this opens with only its top, of so many cards. */
const [WIDEST_MAP, FIRST_CARDS, MOST_CARDS] = [2000, 16, 600];

export class Explorer {
  /** @type {View} */
  view = { zone: null, around: [] };
  /** @type {Preview} */
  preview = null;
  /** @type {string | null} */
  selected = null;
  /** @type {Scene | undefined} */
  scene;
  tab = "zones";
  sliding = false;
  searching = 0;

  /** @param {Backend} backend */
  constructor(backend) {
    this.backend = backend;
    this.panels = new Panels(this);
    this.picture = new Picture(byId("picture"), {
      onSelect: (id) => this.select(id),
      onExpand: (id) => this.expand(id),
    });
    byId("tab-sources").hidden = !embedded.report?.charts.length;
    byId("theta").disabled = !backend.live && !embedded.report.previews.length;
    byId("fit").onclick = () => this.picture.fit();
    byId("overview").onclick = () => this.go({ zone: null, around: [], limit: undefined });
    byId("more").onclick = () => this.go({ limit: Math.min(MOST_CARDS, 4 * this.picture.beliefs.size) });
    byId("layout").onclick = () =>
      this.go({ layout: this.scene?.layout === "layers" ? "zones" : "layers", limit: undefined });
    byId("theta").oninput = () => this.slide(+byId("theta").value);
    byId("search").oninput = () => this.search(byId("search").value.trim());
    byId("search").onkeydown = ({ key }) => key === "Enter" && this.search(byId("search").value.trim(), true);
    addEventListener("keydown", ({ key }) => key === "Escape" && this.search(""));
    addEventListener("click", ({ target }) => target === byId("search") || this.search(""));
    for (const tab of ["zones", "conflicts", "sources", "belief"])
      byId(`tab-${tab}`).onclick = () => guarded(() => this.showTab(tab));
  }

  /** Shows the view that an address names. @param {URLSearchParams} asked @param {Backend} backend */
  async open(asked, backend = this.backend) {
    if (backend.graph !== this.backend.graph) Object.assign(this, { selected: null, preview: null, tab: "zones" });
    this.backend = backend;
    const [zone, limit, belief] = ["zone", "limit", "belief"].map((name) => asked.get(name));
    this.view = {
      zone: zone ? +zone : null,
      around: asked.getAll("around"),
      layout: asked.get("layout") ?? undefined,
      limit: limit ? +limit : undefined,
    };
    await this.refresh();
    if (belief !== null) await this.select(belief, true);
  }

  /** @param {Partial<View>} change @param {boolean} replacing Whether it takes the place of the last step for Back. */
  go(change, replacing = false) {
    return guarded(async () => {
      this.view = { ...this.view, ...change };
      history[replacing ? "replaceState" : "pushState"](
        null,
        "",
        `#${encoded({ graph: this.backend.graph, tab: "map", ...this.view })}`,
      );
      await this.refresh();
    });
  }

  async readableScene() {
    const scene = await this.backend.scene(this.view, this.preview);
    const xs = scene.beliefs.map((belief) => belief.x);
    const isTooWide = scene.layout === "layers" && Math.max(...xs) - Math.min(...xs) > WIDEST_MAP;
    if (!isTooWide || this.view.limit || this.view.around.length) return scene;
    this.view.limit = FIRST_CARDS;
    return this.backend.scene(this.view, this.preview);
  }

  async refresh() {
    const { live } = this.backend;
    byId("overview").hidden = this.view.zone === null && !this.view.around.length;
    const scene = await latest("scene", this.readableScene());
    if (!scene) return;
    this.scene = scene;
    fill(
      byId("caption"),
      scene.caption,
      scene.kind !== "whole" && live && " Double-click a belief with a + for more neighbours.",
    );
    fill(byId("layout"), scene.layout === "layers" ? "Group by zone" : "Draw in layers").hidden = !live;
    byId("more").hidden = !live || scene.kind !== "theses" || this.view.limit === MOST_CARDS;
    fill(byId("legend"), legend(scene));
    this.picture.show(scene);
    Object.assign(byId("theta"), {
      max: Math.min(1, Math.max(scene.figures.highest + 0.01, scene.figures.threshold)).toFixed(3),
    });
    if (!this.sliding) this.showTheta(scene.figures.threshold);
    fill(byId("preview"), scene.change && this.panels.preview(scene.change)).hidden = !scene.change;
    if (scene.warnings?.length && !this.preview) tell(scene.warnings.join(" "));
    await this.showTab(this.tab);
  }

  /** @param {string} tab */
  async showTab(tab) {
    if (!this.scene) return;
    this.tab = tab;
    for (const button of document.querySelectorAll("#side nav button"))
      button.ariaCurrent = String(button.id === `tab-${tab}`);
    const content = await latest("panel", this.content(tab));
    if (content) fill(byId("panel"), content);
  }

  /** @type {(tab: string) => Promise<Child>} */
  async content(tab) {
    const { selected } = this;
    this.picture.mark(tab === "belief" ? selected : null);
    if (tab === "zones") return this.scene && this.panels.zones(this.scene);
    if (tab === "sources") return this.panels.sources(embedded.report.charts);
    if (tab === "conflicts") return this.panels.conflicts(await this.backend.conflicts());
    if (selected === null) return make("p.soft", {}, "Click a belief, or search for one.");
    const found = await this.backend.explain(selected, false);
    if (selected === this.selected && !this.preview) this.picture.mark(selected, found.witness);
    return this.panels.belief(found, this.picture.beliefs.get(selected));
  }

  /** @param {string} id */
  select(id, replacing = false) {
    return guarded(async () => {
      Object.assign(this, { selected: id, tab: "belief" });
      const elsewhere = this.backend.live && this.scene?.kind !== "whole" && !this.picture.beliefs.has(id);
      await (elsewhere ? this.go({ zone: null, around: [id] }, replacing) : this.showTab("belief"));
      if (this.picture.beliefs.has(id)) this.picture.reveal(id);
    });
  }

  /**
   * Each expansion adds to the view, and the oldest ones make room. A layered map moves on instead.
   * @param {string} id
   */
  expand(id) {
    if (!this.backend.live || !this.picture.beliefs.get(id)?.hidden) return;
    return this.go(
      this.scene?.layout === "layers" ? { zone: null, around: [id] } : { around: [...this.view.around, id].slice(-20) },
    );
  }

  /** @param {Zone} zone */
  openZone(zone) {
    const stored = this.backend.live && !this.preview;
    if (stored && this.scene?.kind !== "whole") return this.go({ zone: zone.id, around: [] });
    return zone.shown.length ? this.picture.fit(zone.shown) : this.select(zone.sides[0].id);
  }

  /** @param {string} piece */
  search(piece, takeFirst = false) {
    clearTimeout(this.searching);
    const ask = () =>
      guarded(async () => {
        const found = await latest("search", this.backend.search(piece));
        if (!found) return;
        fill(
          byId("found"),
          found.length
            ? found.map((belief) => this.panels.row(belief))
            : make("p.soft", {}, "No belief has that in its text."),
        );
        byId("found").hidden = takeFirst && found.length > 0;
        if (byId("found").hidden) await this.select((found.find((belief) => belief.id === piece) ?? found[0]).id);
      });
    latest("search", Promise.resolve());
    if (piece) this.searching = setTimeout(ask, takeFirst ? 0 : 200);
    else byId("found").hidden = true;
  }

  /** @param {number} theta */
  showTheta(theta) {
    byId("theta").value = theta;
    fill(byId("theta-value"), fixed(theta));
  }

  /**
   * One preview is under way at a time, and the next takes the slider as it is by then.
   * @param {number} theta
   */
  async slide(theta) {
    this.showTheta(theta);
    if (this.sliding) return;
    this.sliding = true;
    for (let asked = null; asked !== +byId("theta").value; ) {
      asked = +byId("theta").value;
      await this.tryOut({ theta: asked });
    }
    this.sliding = false;
    if (this.scene) this.showTheta(this.scene.figures.threshold);
  }

  /** @param {Preview} preview */
  tryOut(preview) {
    return guarded(async () => {
      const before = this.preview;
      this.preview = preview;
      tell();
      await this.refresh().catch((error) => {
        this.preview = before;
        throw error;
      });
      if (preview?.changes) byId("side").scrollTop = 0;
    });
  }

  apply() {
    const [preview, summary] = [this.preview, this.scene?.change?.summary];
    if (!preview) return;
    this.preview = null;
    return guarded(async () => {
      byId("preview").hidden = true;
      const done = await this.backend.post(preview.changes ? "apply" : "run", preview).catch(async (error) => {
        await this.refresh();
        throw error;
      });
      const kept = (/** @type {string | null} */ id) =>
        !preview.changes?.some((change) => change.op === "retract" && change.id === id);
      if (!kept(this.selected)) Object.assign(this, { selected: null, tab: "zones" });
      await this.afterChange(kept);
      const undo = () =>
        guarded(async () => {
          await this.backend.post("undo", { revision: done.revision });
          await this.afterChange(() => true);
          tell(`Undone: ${summary}.`);
        });
      tell(`Applied: ${summary}.`, preview.changes && make("button", { onclick: undo }, "Undo"));
    });
  }

  /**
   * The zone in view, or a belief that the view is built on, may be gone.
   * @param {(id: string) => boolean} kept
   */
  async afterChange(kept) {
    const around = this.view.around.filter(kept);
    const zones = this.view.zone === null ? [] : (await this.backend.scene({}, null)).zones;
    const zone = zones.some(({ id }) => id === this.view.zone) ? this.view.zone : null;
    await this.go({ zone, around });
  }
}
