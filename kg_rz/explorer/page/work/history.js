// The loads and changes of a graph, newest first, each change with a button that undoes it.

import { fill, make, plainTable } from "../common/elements.js";
import { guarded, tell } from "../common/notice.js";

const FINAL_KINDS = ["load", "mirror", "rules", "undo"];
const ENTRIES = 50;

/** @type {(bench: Bench) => Promise<Child>} */
export async function historyTab({ service }) {
  const holder = make("div", { tabIndex: -1 });

  /** @type {(entry: Row, offset: number) => Child} */
  const fate = ({ revision, kind, summary, undone_by, overwritten_by }, offset) => {
    if (undone_by) return `undone by ${undone_by}`;
    if (overwritten_by) return `overwritten by ${overwritten_by}`;
    const onclick = () =>
      guarded(async () => {
        await service.post("undo", { revision }, { limit: 1 });
        await show(offset);
        tell(`Undone: ${summary}.`);
        holder.focus();
      });
    return !FINAL_KINDS.includes(kind) && make("button", { onclick, ariaLabel: `Undo revision ${revision}` }, "Undo");
  };

  /** @param {number} offset */
  async function show(offset) {
    const { items, next } = await service.get("history", { limit: ENTRIES, offset });
    const rows = items.map((/** @type {Row} */ entry) => [
      String(entry.revision),
      new Date(entry.at).toLocaleString(),
      make("span.words", {}, entry.summary),
      fate(entry, offset),
    ]);
    const turn = (/** @type {string} */ title, /** @type {number} */ to) =>
      make("button", { onclick: () => guarded(() => show(to)) }, title);
    fill(
      holder,
      plainTable(["Revision", "When", "What", "Undo"], rows, "History"),
      make("div.actions", {}, offset > 0 && turn("Newer", offset - ENTRIES), next !== null && turn("Older", next)),
    );
  }

  await show(0);
  return [
    make("h2", {}, "History"),
    make("p.soft", {}, "A change can be undone. To take back a load, load the file's earlier version."),
    holder,
  ];
}
