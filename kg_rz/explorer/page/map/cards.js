// Paints the cards and edges of a layered map. vis-network keeps an empty box for each card, to take clicks.

import { look } from "../common/elements.js";

/** @typedef {{x: number, y: number}} Point */

/** @param {[number, number]} card */
export function emptyBox([width, height]) {
  return {
    shape: "box",
    label: " ",
    margin: 1,
    widthConstraint: width,
    heightConstraint: { minimum: height },
    color: "#0000",
  };
}

/**
 * A rounded box that reaches `room` beyond a card.
 * @type {(pen: CanvasRenderingContext2D, at: Point, card: [number, number], room: number, colours: string[]) => void}
 */
export function paintBox(pen, { x, y }, [width, height], room, [fillStyle, strokeStyle]) {
  pen.beginPath();
  pen.roundRect(x - width / 2 - room, y - height / 2 - room, width + 2 * room, height + 2 * room, 8 + room / 2);
  Object.assign(pen, { fillStyle, strokeStyle, lineWidth: 1.5 }).fill();
  pen.stroke();
}

/** @type {(pen: CanvasRenderingContext2D, at: Point, belief: Shown, card: [number, number]) => void} */
export function paintCard(pen, at, belief, card) {
  const style = look.statuses[belief.status];
  const [left, top] = [at.x - card[0] / 2, at.y - card[1] / 2];
  paintBox(pen, at, card, 0, ["white", style.border]);
  belief.label.forEach((line, number) => {
    Object.assign(pen, {
      font: `${number < belief.heading ? "bold " : ""}${look.font - 1}px system-ui, sans-serif`,
      fillStyle: look.ink,
    });
    pen.fillText(line, at.x, top + look.padding + (number + 0.55) * look.line, card[0] - 10);
  });
  pen.beginPath();
  pen.roundRect(left - 10, top - 10, 20, 20, belief.side === 1 ? 2 : 10);
  Object.assign(pen, { fillStyle: style.fill, strokeStyle: style.border }).fill();
  pen.stroke();
  Object.assign(pen, { font: "bold 12px system-ui, sans-serif", fillStyle: style.ink }).fillText(
    style.mark,
    left,
    top + 1,
  );
}

/** @type {(pen: CanvasRenderingContext2D, edge: Edge, path: number[][]) => void} */
export function paintEdge(pen, { sign, weight, mutual }, path) {
  const { colour, dashes, head } = look.edges[sign];
  Object.assign(pen, {
    strokeStyle: colour,
    fillStyle: colour,
    lineWidth: 1.1 + 1.1 * Math.min(weight, 1),
    lineCap: "butt",
  });
  pen.setLineDash(dashes ?? []);
  pen.stroke(new Path2D(`M${path.slice(0, -3).join("L")}C${path.slice(-3).join(" ")}`));
  pen.setLineDash([]);
  for (const [[x, y], [fromX, fromY]] of head ? [path.toReversed(), ...(mutual ? [path] : [])] : []) {
    pen.save();
    pen.translate(x, y);
    pen.rotate(Math.atan2(y - fromY, x - fromX));
    if (head === "bar") pen.fillRect(-3, -7, 3, 14);
    else pen.fill(new Path2D("M0 0L-11 -5L-11 5Z"));
    pen.restore();
  }
}
