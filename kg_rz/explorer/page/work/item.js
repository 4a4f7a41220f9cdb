// One item: its rival values side by side, who gives each, and why the winner won.

import { fill, labelled, make, meter } from "../common/elements.js";
import { guarded, tell } from "../common/notice.js";
import { counted, few, lastPart, nameOf, percent, periodOf, termOf } from "../common/wording.js";
import { badge } from "./columns.js";

const [VALUES_AT_FIRST, SOURCES_AT_FIRST] = [9, 6];

/** The votes for each value, with the explained one first. @param {Explanation} found */
export function votesByValue(found) {
  return [...Map.groupBy(found.testimony, (vote) => vote.id).values()];
}

/** @type {(votes: Vote[]) => number} */
const weightOf = (votes) => votes.reduce((sum, vote) => sum + vote.weight, 0);

/** @type {(service: Bench["service"], item: Item, object: string) => Promise<Row>} */
export function confirmValue(service, { subject, predicate, valid_from, valid_to }, object) {
  return service.post("confirm", { subject, predicate, object, valid_from, valid_to }, { limit: 1 });
}

/** @type {(object: string, change: Row) => string} */
export const confirmedLine = (object, change) =>
  `Confirmed “${object}”. This settles ${counted(change.settled, "other item")}.`;

/** @type {(found: Explanation, item?: Item) => string[]} */
function whyItWon(found, item) {
  const [best, next] = votesByValue(found).sort((a, b) => b[0].probability - a[0].probability);
  if (item?.verdict === "confirmed") return ["You have confirmed this value, so it wins whatever the sources say."];
  if (item?.verdict === "several")
    return [`The values ${item.object} are no rivals, so all of them stand. The least probable is shown.`];
  if (!best) return found.reasons.slice(0, 1);
  if (!next) return [`No source gives a rival of “${best[0].object}”.`];
  const backing = (/** @type {Vote[]} */ votes) =>
    `“${votes[0].object}” has ${counted(votes.length, "source")} with a weight of ${weightOf(votes).toFixed(2)}`;
  const outcome =
    item?.verdict === "tied"
      ? "That is a tie, which only a check can settle."
      : "A source weighs more the more it is trusted.";
  const swing = found.swing.length
    ? `The vote would turn if ${counted(found.swing.length, "source")} changed sides: ${few(found.swing, 5)}.`
    : "";
  return [
    `${backing(best)}, and ${backing(next)}. ${outcome}`,
    swing,
    item?.verdict === "disputed" ? found.reasons[0] : "",
  ].filter(Boolean);
}

/** @type {(vote: Vote) => HTMLElement} */
function voteLine({ source, credibility, spelling, why }) {
  return make(
    "li",
    {},
    make("span.words", {}, lastPart(source)),
    make("span.number", {}, `trust ${percent(credibility)}`),
    make("span.soft", {}, spelling && ["writes ", make("q", {}, spelling)], !why.startsWith("nothing") && ` · ${why}`),
  );
}

/** The first few of some elements, and the others behind a fold. @type {(all: Child[], most: number, noun: string, wrap: (own: Child[]) => Child) => Child} */
function folded(all, most, noun, wrap) {
  const rest = all.slice(most);
  return [
    wrap(all.slice(0, most)),
    rest.length > 0 && make("details", {}, make("summary", {}, counted(rest.length, `more ${noun}`)), wrap(rest)),
  ];
}

/**
 * With `onConfirm`, each value gets a button, and another one can be typed in.
 * @type {(found: Explanation, item?: Item, onConfirm?: (object: string) => void, keys?: boolean) => Child}
 */
export function itemView(found, item, onConfirm, keys = false) {
  const cards = votesByValue(found).map((votes, at) => {
    const { id, object, probability } = votes[0];
    const name = item && ["object", "runner_up"].find((column) => item[column] === object);
    const key = keys && at < VALUES_AT_FIRST && make("kbd", {}, String(at + 1));
    return make(
      id === item?.id ? "div.rival.leads" : "div.rival",
      { role: "group", ariaLabel: object },
      make("h4", {}, name ? termOf(item, name) : object),
      make("span.gauge", {}, make("span.number", {}, `${percent(probability)} probable`), meter(probability)),
      folded(votes.map(voteLine), SOURCES_AT_FIRST, "source", (lines) => make("ul", {}, lines)),
      onConfirm && make("button", { onclick: () => onConfirm(object) }, key, "Confirm"),
    );
  });
  const other = make("input", { type: "text", required: true, id: "other" });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    onConfirm?.(other.value);
  };
  const title = item
    ? [lastPart(termOf(item, "subject")), lastPart(item.predicate), periodOf(item)].filter(Boolean).join(" · ")
    : nameOf(found);
  return [
    make("h3.title", { id: "item-title" }, title, " ", item && badge(item.verdict)),
    whyItWon(found, item).map((sentence) => make("p", {}, sentence)),
    folded(cards, VALUES_AT_FIRST, "value", (own) => make("div.values", {}, own)),
    onConfirm && make("form.actions", { onsubmit }, labelled("Another value", other), make("button", {}, "Confirm it")),
  ];
}

/**
 * Shows a statement's item in a dialog. A value can be confirmed there if the `item` is given.
 * @type {(bench: Bench, id: string, item?: Item, afterChange?: () => void) => Promise<void>}
 */
export async function openItem(bench, id, item, afterChange) {
  const found = await bench.service.explain(id, false);
  const [dialog, problem] = [make("dialog", { ariaLabel: "Item" }), make("p.against", { role: "alert" })];
  const onConfirm =
    item &&
    ((/** @type {string} */ object) =>
      guarded(async () => {
        dialog.inert = true;
        try {
          tell(confirmedLine(object, await confirmValue(bench.service, item, object)));
          dialog.close();
          afterChange?.();
        } catch (error) {
          fill(problem, /** @type {Error} */ (error).message);
        }
        dialog.inert = false;
      }));
  const onMap = () => {
    dialog.close();
    bench.go({ tab: "map", belief: id });
  };
  const close = make("button", { onclick: () => dialog.close(), autofocus: true }, "Close");
  const buttons = make("div.actions.end", {}, make("button", { onclick: onMap }, "Show on the map"), close);
  dialog.onclose = () => dialog.remove();
  document.body.append(fill(dialog, buttons, itemView(found, item, onConfirm), problem));
  dialog.showModal();
}
