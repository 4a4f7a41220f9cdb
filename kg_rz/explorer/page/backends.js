// Where the answers come from: the service, or the data in a report.

class Service {
  live = true;
  graph = "";

  async graphs() {
    return (await this.call("api/graphs?limit=1000")).items.map((graph) => graph.name);
  }

  scene(view, preview) {
    return this.post("scene", { ...view, ...preview });
  }

  explain(belief, turns) {
    return this.get("explain", { belief, turns, limit: 8 });
  }

  /** A belief with just this id comes first, however many others have it in theirs. */
  async search(containing) {
    const asked = [{ containing, where: `id=${containing}` }, { containing, limit: 12 }];
    const found = (await Promise.all(asked.map((filters) => this.get("beliefs", filters)))).flatMap((page) => page.items);
    return [...new Map(found.map((belief) => [belief.id, belief])).values()];
  }

  async conflicts() {
    return (await this.get("conflicts", { limit: 50 })).items;
  }

  get(route, parameters) {
    return this.call(`${this.path(route)}?${new URLSearchParams(parameters)}`);
  }

  post(route, body) {
    return this.call(this.path(route), JSON.stringify(body));
  }

  path(route) {
    return `api/graphs/${encodeURIComponent(this.graph)}/${route}`;
  }

  async call(path, body) {
    const token = sessionStorage.getItem("token");
    const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
    const response = await fetch(path, { method: body ? "POST" : "GET", headers, body }).catch(() => {
      throw new Error("The service does not answer. Start it again with `kg-rz serve`.");
    });
    const answer = await response.json();
    if (!response.ok) throw Object.assign(new Error(answer.detail), { status: response.status });
    return answer;
  }
}

class Report {
  live = false;

  async graphs() {
    return [report.scene.graph];
  }

  /** A report has previews for a few thresholds, and gives the nearest. */
  async scene(_view, preview) {
    if (!preview) return report.scene;
    const distance = (scene) => Math.abs(scene.figures.threshold - preview.theta);
    return [report.scene, ...report.previews].sort((a, b) => distance(a) - distance(b))[0];
  }

  async explain(id) {
    const found = report.explanations.find((explanation) => explanation.id === id);
    if (!found) throw new Error("This report leaves that belief out. `kg-rz serve` shows all.");
    return found;
  }

  async search(piece) {
    const fits = (words) => words?.toLowerCase().includes(piece.toLowerCase());
    const found = report.scene.beliefs.filter((belief) => fits(belief.id) || fits(belief.text));
    return found.sort((a, b) => (b.id === piece) - (a.id === piece) || b.confidence - a.confidence).slice(0, 12);
  }

  async conflicts() {
    return report.conflicts;
  }
}
