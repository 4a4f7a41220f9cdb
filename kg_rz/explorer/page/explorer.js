// The state of the page, and what the user's actions do to it.

class Explorer {
  view = { zone: null, around: [] };
  preview = null;
  selected = null;
  tab = "zones";
  waiting = 0;
  questions = new Map();

  constructor(backend) {
    this.backend = backend;
    this.panels = new Panels(this);
    fill(byId("legend"), legend());
    this.picture = new Picture(byId("picture"), { onSelect: (id) => this.select(id), onExpand: (id) => this.expand(id) });
    byId("docs").hidden = !backend.live;
    byId("tab-sources").hidden = !report?.charts.length;
    byId("theta").disabled = !backend.live && !report.previews.length;
    byId("fit").onclick = () => this.picture.fit();
    byId("overview").onclick = () => this.go({ zone: null, around: [] });
    byId("graph").onchange = ({ target }) => (location.hash = new URLSearchParams({ graph: target.value }));
    byId("theta").oninput = ({ target }) => this.slide(+target.value);
    byId("search").oninput = ({ target }) => this.search(target.value.trim());
    byId("search").onkeydown = ({ key }) => key === "Enter" && this.search(byId("search").value.trim(), true);
    addEventListener("keydown", ({ key }) => key === "Escape" && this.search(""));
    addEventListener("click", ({ target }) => target === byId("search") || this.search(""));
    addEventListener("hashchange", () => this.open());
    for (const tab of ["zones", "conflicts", "sources", "belief"]) byId(`tab-${tab}`).onclick = () => this.guarded(() => this.showTab(tab));
    this.open();
  }

  /** Shows that something is under way, and what went wrong with it. */
  async guarded(work) {
    document.body.classList.toggle("busy", ++this.waiting > 0);
    try {
      await work();
    } catch (error) {
      if (error.status === 401) this.askForToken();
      else this.tell(error.message).classList.add("problem");
    } finally {
      document.body.classList.toggle("busy", --this.waiting > 0);
    }
  }

  /** The answer, or null if a later question on the same topic has overtaken it. */
  async latest(topic, question) {
    this.questions.set(topic, question);
    const answer = await question;
    return this.questions.get(topic) === question ? answer : null;
  }

  tell(...content) {
    const notice = Object.assign(byId("notice"), { hidden: !content.length, className: "" });
    return fill(notice, content, make("button", { onclick: () => this.tell(), ariaLabel: "Close" }, "×"));
  }

  askForToken() {
    const field = make("input", { type: "password", ariaLabel: "Token" });
    const submit = () => {
      sessionStorage.setItem("token", field.value.trim());
      this.open();
    };
    field.onkeydown = ({ key }) => key === "Enter" && submit();
    this.tell("This service needs its token.", field, make("button.primary", { onclick: submit }, "Open"));
  }

  /** The address holds the graph and the view, so that Back works and a view can be shared. */
  open() {
    return this.guarded(async () => {
      const asked = new URLSearchParams(this.backend.live ? location.hash.slice(1) : "");
      const names = await this.backend.graphs();
      const graph = asked.get("graph") ?? (names.includes("default") ? "default" : names[0]);
      this.tell();
      if (graph === undefined) return this.offerExample();
      if (graph !== this.backend.graph) Object.assign(this, { selected: null, preview: null, tab: "zones" });
      this.backend.graph = graph;
      document.title = `${graph} · kg-rz`;
      fill(byId("graph"), names.map((name) => make("option", { value: name }, name))).value = graph;
      this.view = { zone: asked.has("zone") ? +asked.get("zone") : null, around: asked.getAll("around") };
      await this.refresh();
    });
  }

  offerExample() {
    const load = () => this.guarded(async () => {
      await this.backend.call("api/graphs/demo/demo", "{}");
      await this.open();
    });
    this.tell("There is no graph yet. Make one with `kg-rz load FILE`.", make("button.primary", { onclick: load }, "Load the example"));
  }

  go(view) {
    return this.guarded(async () => {
      const address = new URLSearchParams({ graph: this.backend.graph, ...(view.zone !== null && { zone: view.zone }) });
      for (const id of view.around) address.append("around", id);
      history.pushState(null, "", `#${address}`);
      this.view = view;
      await this.refresh();
    });
  }

  async refresh() {
    byId("overview").hidden = this.view.zone === null && !this.view.around.length;
    const scene = await this.latest("scene", this.backend.scene(this.view, this.preview));
    if (!scene) return;
    this.scene = scene;
    this.picture.show(scene);
    fill(byId("caption"), scene.caption, scene.kind !== "whole" && this.backend.live && " Double-click a belief with a + for more neighbours.");
    Object.assign(byId("theta"), { max: Math.min(1, Math.max(scene.figures.highest + 0.01, scene.figures.threshold)).toFixed(3) });
    if (!this.sliding) this.showTheta(scene.figures.threshold);
    fill(byId("preview"), scene.change && this.panels.preview(scene)).hidden = !scene.change;
    if (scene.warnings?.length && !this.preview) this.tell(scene.warnings.join(" "));
    await this.showTab(this.tab);
  }

  async showTab(tab) {
    if (!this.scene) return;
    this.tab = tab;
    for (const button of document.querySelectorAll("nav button")) button.ariaCurrent = button.id === `tab-${tab}`;
    const content = await this.latest("panel", this.content(tab));
    if (content) fill(byId("panel"), content);
  }

  async content(tab) {
    const { selected } = this;
    this.picture.mark(tab === "belief" ? selected : null);
    if (tab === "zones") return this.panels.zones(this.scene);
    if (tab === "sources") return this.panels.sources(report.charts);
    if (tab === "conflicts") return this.panels.conflicts(await this.backend.conflicts());
    if (selected === null) return make("p.soft", {}, "Click a belief, or search for one.");
    const found = await this.backend.explain(selected, false);
    if (selected === this.selected && !this.preview) this.picture.mark(selected, found.witness);
    return this.panels.belief(found, this.picture.beliefs.get(selected));
  }

  select(id) {
    return this.guarded(async () => {
      Object.assign(this, { selected: id, tab: "belief" });
      const elsewhere = this.backend.live && this.scene?.kind !== "whole" && !this.picture.beliefs.has(id);
      await (elsewhere ? this.go({ zone: null, around: [id] }) : this.showTab("belief"));
      if (this.picture.beliefs.has(id)) this.picture.reveal(id);
    });
  }

  /** Each expansion adds to the view. The oldest ones make room. */
  expand(id) {
    if (!this.backend.live || !this.picture.beliefs.get(id)?.hidden) return;
    return this.go({ zone: this.view.zone, around: [...this.view.around, id].slice(-20) });
  }

  openZone(zone) {
    const stored = this.backend.live && !this.preview;
    if (stored && this.scene.kind !== "whole") return this.go({ zone: zone.id, around: [] });
    return zone.shown.length ? this.picture.fit(zone.shown) : this.select(zone.sides[0].id);
  }

  search(piece, takeFirst = false) {
    clearTimeout(this.searching);
    const ask = () => this.guarded(async () => {
      const found = await this.latest("search", this.backend.search(piece));
      if (!found) return;
      fill(byId("found"), found.length ? found.map((belief) => this.panels.row(belief)) : make("p.soft", {}, "No belief has that in its text."));
      byId("found").hidden = takeFirst && found.length > 0;
      if (byId("found").hidden) await this.select((found.find((belief) => belief.id === piece) ?? found[0]).id);
    });
    this.questions.delete("search");
    if (piece) this.searching = setTimeout(ask, takeFirst ? 0 : 200);
    else byId("found").hidden = true;
  }

  showTheta(theta) {
    byId("theta").value = theta;
    fill(byId("theta-value"), fixed(theta));
  }

  /** One preview is under way at a time, and the next takes the slider as it is by then. */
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

  tryOut(preview) {
    return this.guarded(async () => {
      const before = this.preview;
      this.preview = preview;
      this.tell();
      await this.refresh().catch((error) => {
        this.preview = before;
        throw error;
      });
      if (preview?.changes) document.querySelector("aside").scrollTop = 0;
    });
  }

  apply() {
    const { preview } = this, { summary } = this.scene.change;
    if (!preview) return;
    this.preview = null;
    return this.guarded(async () => {
      byId("preview").hidden = true;
      const done = await this.backend.post(preview.changes ? "apply" : "run", preview).catch(async (error) => {
        await this.refresh();
        throw error;
      });
      const kept = (id) => !preview.changes?.some((change) => change.op === "retract" && change.id === id);
      if (!kept(this.selected)) Object.assign(this, { selected: null, tab: "zones" });
      await this.afterChange(kept);
      const undo = () => this.guarded(async () => {
        await this.backend.post("undo", { revision: done.revision });
        await this.afterChange(() => true);
        this.tell(`Undone: ${summary}.`);
      });
      this.tell(`Applied: ${summary}.`, preview.changes && make("button", { onclick: undo }, "Undo"));
    });
  }

  /** The zone in view, or a belief that the view is built on, may be gone. */
  async afterChange(kept) {
    const around = this.view.around.filter(kept);
    const zones = this.view.zone !== null && (await this.backend.scene({}, null)).zones;
    const zone = zones && zones.some(({ id }) => id === this.view.zone) ? this.view.zone : null;
    await this.go({ zone, around });
  }
}

const explorer = new Explorer(report ? new Report() : new Service());
