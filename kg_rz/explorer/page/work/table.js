// A table of values, conflicts, beliefs or sources. DataTables draws it, and the service searches, sorts and pages.

import { dropDown, fill, labelled, make } from "../common/elements.js";
import { guarded, tell } from "../common/notice.js";
import { encoded } from "../common/service.js";
import { lastPart } from "../common/wording.js";
import { COLUMNS } from "./columns.js";
import { openItem } from "./item.js";

/** @type {Record<string, string>} */
const PURPOSES = {
  values: "The best value of each item, which is a subject with a predicate. Open one to see who says what.",
  conflicts: "Pairs of beliefs that contradict each other, with the more confident one first.",
  beliefs: "Each belief with its confidence. Rely on those that are supported.",
  sources: "How far each source is trusted. Checking values under Review teaches this.",
};
/** @type {Record<string, string>} */
const FILTER_TITLES = {
  verdict: "Verdict",
  predicate: "Predicate",
  status: "Status",
  rival_status: "Status of the rival",
};

/** @type {(bench: Bench, name: string) => Promise<Child>} */
export async function tableTab(bench, name) {
  let address = location.hash;
  const { default: DataTable } = await import(new URL("tables.js", location.href).href);
  const columns = COLUMNS[name];
  const filters = new Filters(bench.asked.getAll("where"), () => table.draw());
  const element = make("table", { ariaLabel: name });
  const holder = make("div", {}, element);

  /** @type {(row: Row, id?: string) => void} */
  const open = (row, id = row.id) => {
    if (name === "sources") bench.go({ tab: "values", search: id });
    else if (name === "values") guarded(() => openItem(bench, id, /** @type {Item} */ (row), () => table.draw(false)));
    else if (row.subject && row.rule) guarded(() => openItem(bench, id));
    else bench.go({ tab: "map", belief: id });
  };

  /** @type {(request: Row, draw: (page: Row) => void) => void} */
  const ajax = ({ search, order: [order], start, length, draw: number }, draw) => {
    const chosen = { search: search.value, where: filters.where() };
    const sorted = order && { sort: columns[order.column][0], descending: order.dir === "desc" };
    guarded(async () => {
      const page = await bench.service.get("browse", {
        table: name,
        ...chosen,
        ...sorted,
        offset: start,
        limit: length,
      });
      // The user may have chosen another tab while this page was on its way.
      if (!holder.isConnected || location.hash !== address) return;
      history.replaceState(null, "", `#${encoded({ graph: bench.service.graph, tab: name, ...chosen })}`);
      address = location.hash;
      if (page.warnings.length) tell(page.warnings.join(" "));
      filters.show(page.choices);
      draw({ draw: number, data: page.items, recordsTotal: page.total, recordsFiltered: page.matching });
    });
  };

  const table = new DataTable(element, {
    ajax,
    serverSide: true,
    autoWidth: false,
    order: [],
    pageLength: 25,
    lengthMenu: [25, 100, 500],
    searchDelay: 250,
    search: { search: bench.asked.get("search") ?? "" },
    layout: { topStart: ["search", filters.element], topEnd: null, bottomStart: ["info", "pageLength"] },
    language: {
      search: "Search",
      entries: { _: "rows", 1: "row" },
      emptyTable: `This graph has no ${name}.`,
      zeroRecords: "No row fits.",
    },
    columns: columns.map(([, title, cell]) => ({
      title,
      data: null,
      render: (/** @type {Row} */ row) =>
        make(
          "div",
          {},
          cell(row, (id) => open(row, id)),
        ),
    })),
  });
  return [make("h2", {}, name[0].toUpperCase() + name.slice(1)), make("p.soft", {}, PURPOSES[name]), holder];
}

/** A drop-down list for each column that can be filtered, with the rows that each choice leaves. */
class Filters {
  element = make("div.actions", {});

  /** @param {string[]} where @param {() => void} onChange */
  constructor(where, onChange) {
    this.chosen = new Map(where.map((pair) => [pair.split("=")[0], pair.slice(pair.indexOf("=") + 1)]));
    this.onChange = onChange;
  }

  where() {
    return [...this.chosen].filter(([, value]) => value).map((pair) => pair.join("="));
  }

  /** @param {Record<string, {value: string, rows: number}[]>} choices */
  show(choices) {
    const focused = document.activeElement?.id;
    const lists = Object.entries(choices).map(([column, found]) => {
      const value = this.chosen.get(column) ?? "";
      const all = value && !found.some((one) => one.value === value) ? [...found, { value, rows: 0 }] : found;
      const options = all.map((one) => [
        one.value,
        `${lastPart(one.value).slice(0, 60)} (${one.rows.toLocaleString("en")})`,
      ]);
      const choose = (/** @type {string} */ picked) => {
        this.chosen.set(column, picked);
        this.onChange();
      };
      return labelled(
        FILTER_TITLES[column],
        dropDown([["", "all"], ...options], value, choose, { id: `filter-${column}` }),
      );
    });
    fill(this.element, lists);
    if (focused?.startsWith("filter-")) document.getElementById(focused)?.focus();
  }
}
