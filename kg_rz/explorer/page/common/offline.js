// Answers the map's questions from the data in a report, with no service.

import { embedded } from "./elements.js";

export class Offline {
  live = false;
  graph = embedded.report.scene.graph;

  /**
   * A report has previews for a few thresholds, and gives the nearest.
   * @type {(view: Partial<View>, preview: Preview) => Promise<Scene>}
   */
  async scene(_view, preview) {
    const { scene, previews } = embedded.report;
    if (!preview) return scene;
    const distance = (/** @type {Scene} */ one) => Math.abs(one.figures.threshold - (preview.theta ?? 0));
    return [scene, ...previews].sort((a, b) => distance(a) - distance(b))[0];
  }

  /** @type {(id: string, turns: boolean) => Promise<Explanation>} */
  async explain(id, _turns) {
    const found = embedded.report.explanations.find((explanation) => explanation.id === id);
    if (!found) throw new Error("This report leaves that belief out. `kg-rz serve` shows all.");
    return found;
  }

  /** @type {(piece: string) => Promise<Belief[]>} */
  async search(piece) {
    const fits = (/** @type {string | null} */ words) => words?.toLowerCase().includes(piece.toLowerCase());
    const found = embedded.report.scene.beliefs.filter((belief) => fits(belief.id) || fits(belief.text));
    return found.sort((a, b) => +(b.id === piece) - +(a.id === piece) || b.confidence - a.confidence).slice(0, 12);
  }

  async conflicts() {
    return embedded.report.conflicts;
  }

  /** @type {(route: string, body: Row) => Promise<any>} */
  async post() {
    throw new Error("A report cannot be changed. Open the graph with `kg-rz serve`.");
  }
}
