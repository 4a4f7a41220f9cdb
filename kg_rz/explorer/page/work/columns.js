// The columns of each table: the field that it sorts by, its title, and how a row fills it.

import { make, meter } from "../common/elements.js";
import { few, fixed, lastPart, nameOf, percent, periodOf, termOf } from "../common/wording.js";
import { statusIcon } from "../map/legend.js";

/** @typedef {[string, string, (row: Row, open: (id?: string) => void) => Child]} Column */

/** @type {(words: string, onclick: () => void) => HTMLElement} */
const opener = (words, onclick) => make("button.link", { onclick }, make("span.words", {}, words || "(empty)"));
/** @type {(text: string | null) => HTMLElement} */
const clamped = (text) => make("span.words", {}, text);
/** @type {(number: number | null, write?: (number: number) => string) => Child} */
const figure = (number, write = fixed) => number != null && make("span.number", {}, write(number));
/** @type {(share: number | null) => Child} */
const gauge = (share) => share != null && make("span.gauge", {}, figure(share, percent), meter(share));
/** @type {(status: Status) => Child} */
const statusOf = (status) => make("span.verdict", {}, statusIcon(status), status);
/** @type {(number: number) => string} */
const whole = (number) => number.toLocaleString("en");

/** @type {(verdict: string) => HTMLElement} */
export const badge = (verdict) => make(`span.badge.${verdict.replace(" ", "-")}`, {}, verdict);

/** @type {(prefix: string, title: string) => Column[]} */
const side = (prefix, title) => [
  [
    `${prefix}text`,
    title,
    (row, open) => [
      opener(nameOf({ id: row[`${prefix}id`], text: row[`${prefix}text`] }), () => open(row[`${prefix}id`])),
      make("span.soft.words", {}, few(row[`${prefix}sources`])),
    ],
  ],
  [`${prefix}confidence`, "Confidence", (row) => figure(row[`${prefix}confidence`])],
  [`${prefix}status`, "Status", (row) => statusOf(row[`${prefix}status`])],
];

/** @type {Record<string, Column[]>} */
export const COLUMNS = {
  values: [
    ["subject", "Subject", (row, open) => opener(lastPart(termOf(row, "subject")), () => open())],
    ["predicate", "Predicate", (row) => [clamped(lastPart(row.predicate)), make("span.soft", {}, periodOf(row))]],
    ["object", "Best value", (row) => make("b.words", {}, termOf(row, "object"))],
    ["probability", "Probability", (row) => gauge(row.probability)],
    ["verdict", "Verdict", (row) => badge(row.verdict)],
    ["runner_up", "Runner-up", (row) => clamped(termOf(row, "runner_up"))],
    ["sources", "Sources", (row) => make("span.soft.words", {}, few(row.sources))],
  ],
  conflicts: [...side("", "Belief"), ...side("rival_", "Conflicts with")],
  beliefs: [
    ["text", "Belief", (row, open) => opener(row.text ?? row.id, () => open())],
    ["id", "Id", (row) => make("span.soft.words", {}, row.id)],
    ["credibility", "Credibility", (row) => figure(row.credibility)],
    ["confidence", "Confidence", (row) => figure(row.confidence)],
    ["status", "Status", (row) => statusOf(row.status)],
    ["dispute", "Dispute", (row) => figure(row.dispute)],
    ["zone", "Zone", (row) => figure(row.zone, String)],
  ],
  sources: [
    ["id", "Source", (row, open) => opener(row.id, () => open())],
    ["credibility", "Trust", (row) => gauge(row.credibility)],
    ["statements", "Statements", (row) => figure(row.statements, whole)],
    ["accepted", "Accepted", (row) => gauge(row.accepted)],
    [
      "accuracy",
      "Accuracy",
      (row) => row.accuracy != null && `${percent(row.accuracy_low)} to ${percent(row.accuracy_high)}`,
    ],
    ["checked", "Your checks", (row) => row.checked > 0 && `${row.checked_right} of ${row.checked} right`],
    ["likeness", "Shares errors with", (row) => clamped(row.copies)],
  ],
};
