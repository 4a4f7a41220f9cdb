// Goes through the items that are most worth checking, one at a time and by keyboard.

import { byId, fill, make } from "../common/elements.js";
import { guarded } from "../common/notice.js";
import { counted } from "../common/wording.js";
import { confirmedLine, confirmValue, itemView, votesByValue } from "./item.js";

/** @type {(item: Item) => string} */
const keyOf = (item) => JSON.stringify([item.subject, item.predicate, item.valid_from, item.valid_to]);

/** @type {(bench: Bench) => Promise<Child>} */
export async function reviewTab({ service }) {
  const review = new Review(service);
  await review.next();
  return review.element;
}

class Review {
  /** @type {string[]} */
  skipped = [];
  /** The checks that were made since the tab was opened. @type {Row[]} */
  done = [];
  /** @type {string[]} */
  objects = [];
  /** @type {Item | undefined} */
  item;
  isBusy = false;
  outcome = make("p.outcome", { role: "status" });
  holder = make("div", {});

  /** @param {Bench["service"]} service */
  constructor(service) {
    this.service = service;
    /** @type {Record<string, [string, () => unknown]>} */
    this.keys = {
      s: ["Skip", () => this.skip()],
      b: ["Back", () => this.back()],
      o: ["Another value", () => byId("other")?.focus()],
      u: ["Undo", () => this.undo()],
    };
    const buttons = Object.entries(this.keys).map(([key, [title, onclick]]) =>
      make("button", { onclick }, make("kbd", {}, key), title),
    );
    this.element = make(
      "section.review",
      { tabIndex: -1, autofocus: true, ariaLabel: "Review" },
      make("h2", {}, "Review"),
      make(
        "p.soft",
        {},
        "Look up the true value, and press its number. Each check shows which sources to trust, and so settles other items.",
      ),
      make("div.actions", {}, buttons),
      this.outcome,
      this.holder,
    );
    this.element.onkeydown = (event) => this.press(event);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.key === "Escape") this.element.focus();
    if (event.target instanceof HTMLInputElement || event.ctrlKey || event.metaKey || event.altKey || event.repeat)
      return;
    const object = /^[1-9]$/.test(event.key) ? this.objects[+event.key - 1] : undefined;
    if (object === undefined && !Object.hasOwn(this.keys, event.key)) return;
    event.preventDefault();
    if (object === undefined) this.keys[event.key][1]();
    else this.confirm(object);
  }

  /** Takes one step at a time, so that a second key press cannot confirm an item unseen. @param {() => unknown} work */
  async step(work) {
    if (this.isBusy) return;
    this.isBusy = true;
    this.holder.ariaBusy = "true";
    await guarded(async () => {
      await work();
      await this.next();
    });
    this.holder.ariaBusy = "false";
    this.isBusy = false;
    this.element.focus({ preventScroll: true });
  }

  async next() {
    /** @type {{items: Item[]}} */
    const { items } = await this.service.get("review", { limit: this.skipped.length + 1 });
    const item = items.find((one) => !this.skipped.includes(keyOf(one)));
    const found = item && (await this.service.explain(item.id, false));
    this.item = item;
    this.objects = found ? votesByValue(found).map(([vote]) => vote.object) : [];
    const left = this.skipped.length
      ? "Only the items that you skipped are left."
      : "Nothing is left to review: no unchecked item has rival values.";
    fill(this.holder, found ? itemView(found, item, (object) => this.confirm(object), true) : make("p", {}, left));
  }

  /** @param {string} line */
  report(line) {
    const settled = this.done.reduce((sum, change) => sum + change.settled, 0);
    fill(
      this.outcome,
      make("b", {}, line),
      this.done.length > 1 &&
        ` So far: ${counted(this.done.length, "check")}, ${settled.toLocaleString("en")} settled.`,
    );
  }

  /** @param {string} object */
  confirm(object) {
    return this.step(async () => {
      if (!this.item) return;
      const change = await confirmValue(this.service, this.item, object);
      this.done.push(change);
      this.report(confirmedLine(object, change));
    });
  }

  skip() {
    return this.step(() => this.item && this.skipped.push(keyOf(this.item)));
  }

  back() {
    return this.step(() => this.skipped.pop());
  }

  undo() {
    return this.step(async () => {
      const last = this.done.at(-1);
      if (!last) return this.report("There is nothing to undo here. Earlier checks are under History.");
      await this.service.post("undo", { revision: last.revision }, { limit: 1 });
      this.done.pop();
      this.report(`Undone: ${last.summary}.`);
    });
  }
}
