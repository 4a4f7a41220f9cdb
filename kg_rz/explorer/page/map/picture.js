// Draws a scene. vis-network has the beliefs and the edges; zones and marks are painted around them.

import { look, make } from "../common/elements.js";
import { fixed, nameOf } from "../common/wording.js";
import { emptyBox, paintBox, paintCard, paintEdge } from "./cards.js";
import { coloursOf } from "./legend.js";

/** @typedef {CanvasRenderingContext2D} Pen */

/** The scale below which the text of a card is too small to read. */
const READABLE = 0.75;

export class Picture {
  /** @type {Map<string, Shown>} */
  beliefs = new Map();
  /** @type {Pick<Scene, "zones" | "edges">} */
  scene = { zones: [], edges: [] };
  /** @type {string | null} */
  selected = null;
  /** @type {string[]} */
  cycle = [];
  /** @type {[string, number, number][]} */
  titles = [];
  places = "";

  /** @param {HTMLElement} container @param {Record<"onSelect" | "onExpand", (id: string) => void>} handlers */
  constructor(container, { onSelect, onExpand }) {
    this.container = container;
    this.nodes = new vis.DataSet();
    this.edges = new vis.DataSet();
    this.network = new vis.Network(
      container,
      { nodes: this.nodes, edges: this.edges },
      {
        physics: false,
        layout: { improvedLayout: false },
        interaction: {
          selectConnectedEdges: false,
          tooltipDelay: 250,
          keyboard: { enabled: true, bindToWindow: false, autoFocus: false },
        },
        nodes: {
          borderWidth: 2,
          chosen: false,
          font: {
            size: look.font,
            face: "system-ui, sans-serif",
            color: look.ink,
            strokeWidth: 4,
            strokeColor: "#ffffffd8",
          },
          scaling: { label: { drawThreshold: 5 } },
        },
        edges: { chosen: false, selfReference: { size: 20 } },
      },
    );
    const onBelief =
      (/** @type {(id: string) => void} */ act) =>
      (/** @type {Row} */ { nodes }) =>
        nodes.length && act(nodes[0].slice(1));
    this.network.on("click", onBelief(onSelect));
    this.network.on("doubleClick", onBelief(onExpand));
    this.network.on("beforeDrawing", (/** @type {Pen} */ pen) => this.paintRegions(pen));
    this.network.on("afterDrawing", (/** @type {Pen} */ pen) => this.paintMarks(pen));
  }

  /**
   * A preview has the same places, so what the user has dragged or zoomed stays.
   * @param {Scene} scene
   */
  show(scene) {
    const places = JSON.stringify([scene.graph, scene.beliefs.map((b) => [b.id, b.x, b.y])]);
    const moved = !scene.change && places !== this.places;
    if (moved) this.places = places;
    const dragged = moved ? {} : this.network.getPositions();
    // vis-network draws after each of these steps, when it has only a part of the scene.
    Object.assign(this, { scene: { zones: [], edges: [] }, beliefs: new Map() });
    this.edges.clear();
    this.nodes.clear();
    this.nodes.add(scene.beliefs.map((belief) => ({ ...Picture.node(belief), ...dragged[Picture.key(belief.id)] })));
    this.edges.add(scene.edges.filter((edge) => !edge.path).map(Picture.edge));
    Object.assign(this, { scene, beliefs: new Map(scene.beliefs.map((belief) => [belief.id, belief])) });
    this.network.setOptions({ interaction: { dragNodes: scene.layout !== "layers" } });
    this.network.setSize("100%", "100%");
    if (moved) this.fit();
    if (moved && scene.layout === "layers") this.startAtTheTop();
    this.network.redraw();
  }

  /**
   * vis-network keeps nodes in an object, where an id like `constructor` is taken.
   * @param {string} id
   */
  static key(id) {
    return `b${id}`;
  }

  /** @param {Shown} belief */
  static node(belief) {
    const style = look.statuses[belief.status];
    return {
      id: Picture.key(belief.id),
      x: belief.x,
      y: belief.y,
      label: belief.label.join("\n"),
      title: make("div", {}, `${nameOf(belief).slice(0, 500)} (${belief.status}, ${fixed(belief.confidence)})`),
      shape: belief.side === 1 ? "square" : "dot",
      size: belief.radius * (belief.side === 1 ? 0.9 : 1),
      color: { background: style.fill, border: style.border },
      ...(belief.card && emptyBox(belief.card)),
    };
  }

  /** @param {Edge} edge */
  static edge(edge) {
    const style = look.edges[edge.sign];
    const head = { enabled: Boolean(style.head), type: style.head ?? "arrow", scaleFactor: 0.75 };
    return {
      from: Picture.key(edge.source),
      to: Picture.key(edge.target),
      color: style.colour,
      dashes: style.dashes ?? false,
      width: 1.1 + 1.1 * Math.min(edge.weight, 1),
      arrows: { to: head, from: { ...head, enabled: head.enabled && edge.mutual } },
      arrowStrikethrough: style.head === "bar",
      endPointOffset: { from: -3, to: -3 },
      smooth: edge.bend !== 0 && { type: edge.bend > 0 ? "curvedCW" : "curvedCCW", roundness: Math.abs(edge.bend) },
    };
  }

  /** @type {(id: string) => {x: number, y: number}} */
  at(id) {
    return this.network.getPosition(Picture.key(id));
  }

  /** Brings beliefs into view, with room for their labels and their zone's title. */
  fit(ids = [...this.beliefs.keys()]) {
    if (!ids.length) return;
    const [xs, ys] = [ids.map((id) => this.at(id).x), ids.map((id) => this.at(id).y)];
    const room = this.beliefs.get(ids[0])?.card ? 130 : 90;
    const [left, right] = [Math.min(...xs) - room, Math.max(...xs) + room];
    const [top, bottom] = [Math.min(...ys) - room, Math.max(...ys) + room];
    const { clientWidth, clientHeight } = this.container;
    const scale = Math.min(clientWidth / (right - left), clientHeight / (bottom - top), 1.2);
    this.network.moveTo({ position: { x: (left + right) / 2, y: (top + bottom) / 2 }, scale });
  }

  /** A map that is too large to read as a whole opens on its first thesis. */
  startAtTheTop() {
    if (this.network.getScale() >= READABLE) return;
    const top = (/** @type {Shown} */ belief) => belief.y - (belief.card?.[1] ?? 0) / 2;
    const [thesis] = [...this.beliefs.values()].sort((a, b) => top(a) - top(b) || a.x - b.x);
    const y = top(thesis) - 60 + this.container.clientHeight / READABLE / 2;
    this.network.moveTo({ position: { x: thesis.x, y }, scale: READABLE });
  }

  /**
   * Moves to a belief if it is out of sight, or too small to read.
   * @param {string} id
   */
  reveal(id) {
    const { x, y } = this.network.canvasToDOM(this.at(id));
    const inSight = x > 40 && y > 40 && x < this.container.clientWidth - 40 && y < this.container.clientHeight - 40;
    const scale = this.network.getScale();
    if (!inSight || scale < 0.5) this.network.moveTo({ position: this.at(id), scale: Math.max(scale, 0.8) });
  }

  /** @type {(selected: string | null, cycle?: string[]) => void} */
  mark(selected, cycle = []) {
    Object.assign(this, { selected, cycle });
    this.network.redraw();
  }

  /**
   * Thick strokes along a zone's edges shade its members and no others, as a hull would not.
   * @type {(pen: Pen, strokes: string[][], reach: number, colours: string[]) => void}
   */
  region(pen, strokes, reach, [inside, outline]) {
    pen.lineCap = "round";
    pen.beginPath();
    for (const [from, to] of strokes.map((ends) => ends.map((id) => this.at(id)))) {
      pen.moveTo(from.x, from.y);
      pen.lineTo(to.x + 0.1, to.y);
    }
    for (const [strokeStyle, lineWidth] of [
      [outline, 2 * reach + 3],
      [inside, 2 * reach],
    ]) {
      Object.assign(pen, { strokeStyle, lineWidth }).stroke();
    }
  }

  /** Shades the `room` around one belief. @type {(pen: Pen, id: string, room: number, colours: string[]) => void} */
  halo(pen, id, room, colours) {
    const { card, radius } = /** @type {Shown} */ (this.beliefs.get(id));
    if (card) paintBox(pen, this.at(id), card, room, colours);
    else this.region(pen, [[id, id]], radius + room, colours);
  }

  /** @param {Pen} pen */
  paintRegions(pen) {
    pen.save();
    const seen = new Set();
    this.titles = [];
    for (const zone of this.scene.zones.filter((zone) => zone.shown.length)) {
      const members = new Set(zone.shown);
      const inner = this.scene.edges.filter((e) => e.sign && members.has(e.source) && members.has(e.target));
      const strokes = [...inner.map((e) => [e.source, e.target]), ...zone.shown.map((id) => [id, id])];
      const reach = look.halo * (zone.shown.some((id) => seen.has(id)) ? 0.75 : 1);
      if (this.beliefs.get(zone.shown[0])?.card)
        for (const id of members) this.halo(pen, id, seen.has(id) ? 4 : 7, coloursOf(zone));
      else this.region(pen, strokes, reach, coloursOf(zone));
      const [member, right, down] = zone.title_at;
      this.titles.push([zone.title, this.at(member).x + right, this.at(member).y + down]);
      for (const id of members) seen.add(id);
    }
    const steps = this.cycle.map((id, n) => [id, this.cycle.at(n - 1) ?? id]);
    this.region(
      pen,
      steps.filter((ends) => ends.every((id) => this.beliefs.has(id))),
      14,
      look.left_out,
    );
    for (const { id, card, left_out } of this.beliefs.values()) {
      if (left_out) this.halo(pen, id, 10, look.left_out);
      else if (!seen.has(id) && !card) this.halo(pen, id, 7, ["white", "white"]);
    }
    pen.restore();
  }

  /** @param {Pen} pen */
  paintMarks(pen) {
    pen.save();
    Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
    /** @type {(text: string, x: number, y: number, size: number, colour: string) => void} */
    const write = (text, x, y, size, fillStyle) => {
      Object.assign(pen, { font: `bold ${size}px system-ui, sans-serif`, fillStyle }).fillText(text, x, y);
    };
    /** @type {(text: string, x: number, y: number, colour: string) => void} */
    const headline = (text, x, y, colour) => {
      const size = Math.min(Math.max(look.font, 12 / this.network.getScale()), 1.4 * look.font);
      Object.assign(pen, {
        font: `bold ${size}px system-ui, sans-serif`,
        strokeStyle: "white",
        lineWidth: 5,
        lineJoin: "round",
      }).strokeText(text, x, y);
      write(text, x, y, size, colour);
    };
    /** @type {(belief: Shown, room: number, colour: string, width: number) => void} */
    const ring = ({ id, radius, card }, room, strokeStyle, lineWidth) => {
      const { x, y } = this.at(id);
      const [right, down] = (card ?? [2 * radius, 2 * radius]).map((length) => length / 2 + room);
      pen.beginPath();
      pen.roundRect(x - right, y - down, 2 * right, 2 * down, card ? 12 : right);
      Object.assign(pen, { strokeStyle, lineWidth }).stroke();
    };
    for (const edge of this.scene.edges) if (edge.path) paintEdge(pen, edge, edge.path);
    for (const title of this.titles) headline(...title, look.ink);
    for (const belief of this.beliefs.values()) {
      const { radius, hidden, card } = belief;
      const [place, style, turned] = [this.at(belief.id), look.statuses[belief.status], Picture.turn(belief)];
      if (turned) ring(belief, 8, turned.colour, 4);
      if (belief.id === this.selected) ring(belief, turned ? 12 : 7, look.ink, 2.5);
      if (card) paintCard(pen, place, belief, card);
      else write(style.mark, place.x, place.y + 1, 1.15 * radius, style.ink);
      if (hidden && card)
        write(`+${hidden} more`, place.x + card[0] / 2 - 30, place.y + card[1] / 2 + 18, 13, "#566170");
      else if (hidden)
        write(`+${hidden}`, place.x + radius + 6 + 4 * `${hidden}`.length, place.y - radius, 12, "#566170");
      if (turned) headline(turned.words, place.x, place.y - (card ? card[1] / 2 : radius) - 20, turned.colour);
    }
    pen.restore();
  }

  /**
   * What a preview does to a belief's acceptance, if anything.
   * @param {Shown} belief
   */
  static turn(belief) {
    if (belief.accepted === ["supported", "assumed"].includes(belief.stored_status)) return null;
    return belief.accepted ? { words: "▲ rises", colour: "#1d7a3e" } : { words: "▼ falls", colour: "#b3271e" };
  }
}
