// The marks of the picture in small, for the legend and the lists.

import { look, make, vector } from "../common/elements.js";

/** @type {(zone: {id: number}) => string[]} */
export const coloursOf = (zone) => look.zones[(zone.id - 1) % look.zones.length];

/** @type {(width: number, ...shapes: Child[]) => SVGElement} */
function icon(width, ...shapes) {
  return vector("svg", { width, height: 20, viewBox: `${-width / 2} -10 ${width} 20`, "aria-hidden": true }, shapes);
}

/** @param {Status} status */
export function statusIcon(status) {
  const style = look.statuses[status] ?? look.statuses.doubtful;
  const letter = { y: 4, "text-anchor": "middle", "font-size": 11, "font-weight": "bold", fill: style.ink };
  return icon(
    20,
    vector("circle", { r: 8, fill: style.fill, stroke: style.border, "stroke-width": 1.5 }),
    vector("text", letter, style.mark),
  );
}

/** @param {{colour: string, dashes: number[] | null, head: "arrow" | "bar" | null}} style */
function edgeIcon({ colour, dashes, head }) {
  const stroke = { stroke: colour, "stroke-width": 2 };
  const heads = { arrow: "M8 -3L15 0L8 3Z", bar: "M15 -6V6" };
  const line = vector("path", { d: "M-16 0H14", "stroke-dasharray": dashes ?? "none", ...stroke });
  return icon(36, line, head && vector("path", { d: heads[head], fill: colour, ...stroke }));
}

/** Cards all have one width, so a layered map needs no entry on size. @param {Scene} scene */
export function legend({ layout }) {
  const plain = { fill: look.statuses.doubtful.fill, stroke: look.statuses.doubtful.border, "stroke-width": 1.5 };
  const region = (/** @type {string[]} */ [fill, stroke]) =>
    icon(30, vector("rect", { x: -14, y: -8, width: 28, height: 16, rx: 8, fill, stroke }));
  const entries = [
    ...Object.entries(look.statuses).map(([status, style]) => [
      statusIcon(/** @type {Status} */ (status)),
      style.meaning,
    ]),
    [
      icon(32, vector("circle", { cx: -10, r: 4, ...plain }), vector("circle", { cx: 6, r: 8, ...plain })),
      look.meanings.size,
    ],
    ...[1, -1, 0].map((sign) => [edgeIcon(look.edges[sign]), look.edges[sign].meaning]),
    [region(look.zones[0]), look.meanings.zone],
    [icon(20, vector("rect", { x: -7, y: -7, width: 14, height: 14, ...plain })), look.meanings.side],
    [region(look.left_out), look.meanings.left_out],
  ];
  return entries
    .filter(([, meaning]) => layout === "zones" || meaning !== look.meanings.size)
    .map((entry) => make("li", {}, entry));
}
