// Saves the clean table, an export of the graph, or a report.

import { dropDown, embedded, labelled, make } from "../common/elements.js";
import { guarded } from "../common/notice.js";

/** @type {(bench: Bench, figures: Row) => Promise<Child>} */
export async function downloadTab({ service }, figures) {
  const { tables, exports, reports } = embedded.formats;

  /** @type {(title: string, purpose: string, route: string, formats: string[], query: Query, ...more: Child[]) => Child} */
  const offer = (title, purpose, route, formats, query, ...more) => {
    const buttons = formats.map((format) =>
      make(
        "button",
        {
          onclick: () => guarded(() => service.download(route, { ...query, format })),
          ariaLabel: `${title} as ${format}`,
        },
        format,
      ),
    );
    return make(
      "div.box",
      {},
      make("h3.title", {}, title),
      make("p.soft", {}, purpose),
      more,
      make("div.actions", {}, buttons),
    );
  };

  /** @type {Query} */
  const part = {};
  const parts = [
    ["", "all"],
    ["accepted", "the accepted ones"],
    ["supported", "the supported ones"],
  ];
  const choose = (/** @type {string} */ which) =>
    Object.assign(part, { accepted: which === "accepted", status: which === "supported" ? which : null });
  return [
    make("h2", {}, "Download"),
    figures.items > 0 && [
      offer("The clean table", "One record for each subject, with its best values.", "values", tables, { wide: true }),
      offer("All values", "One row for each item, with its probability, sources and runner-up.", "values", tables, {}),
      offer(
        "A sheet to check",
        "The hundred items most worth checking, with an empty column for the true value.",
        "review",
        tables,
        {},
      ),
    ],
    offer(
      "The graph",
      "Beliefs with their results, and the edges between them, for another tool.",
      "export",
      exports,
      part,
      labelled("Beliefs", dropDown(parts, "", choose)),
    ),
    offer("A report", "The map as a page that works offline, or as a picture.", "report", reports, {}),
  ];
}
