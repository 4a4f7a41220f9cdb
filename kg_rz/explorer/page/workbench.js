// Starts the page of the service. Its address holds the graph, the tab and the view, so that Back works.

import { byId, dropDown, fill, make } from "./common/elements.js";
import { guarded, latest, tell } from "./common/notice.js";
import { encoded, Service } from "./common/service.js";
import { Explorer } from "./map/explorer.js";
import { downloadTab } from "./work/download.js";
import { historyTab } from "./work/history.js";
import { loadTab } from "./work/load.js";
import { reviewTab } from "./work/review.js";
import { tableTab } from "./work/table.js";

/**
 * The title of each tab, and what fills it.
 * @type {Record<string, [string, ((bench: Bench, figures: Row) => Promise<Child>)?]>}
 */
const TABS = {
  values: ["Values", (bench) => tableTab(bench, "values")],
  review: ["Review", reviewTab],
  map: ["Map"],
  conflicts: ["Conflicts", (bench) => tableTab(bench, "conflicts")],
  beliefs: ["Beliefs", (bench) => tableTab(bench, "beliefs")],
  sources: ["Sources", (bench) => tableTab(bench, "sources")],
  history: ["History", historyTab],
  download: ["Download", downloadTab],
  load: ["Load files", loadTab],
};
const FOR_STATEMENTS = ["values", "review", "sources"];

const explorer = new Explorer(new Service(""));

/** The tabs that have something to show. The first is the one that a graph opens on. @param {Row | null} figures */
function tabsFor(figures) {
  if (!figures) return ["load"];
  return Object.keys(TABS).filter((tab) => figures.items > 0 || !FOR_STATEMENTS.includes(tab));
}

/** @type {(names: string[], graph: string, tabs: string[], tab: string) => void} */
function showHeader(names, graph, tabs, tab) {
  const choose = (/** @type {string} */ name) => location.assign(`#${encoded({ graph: name })}`);
  const graphs = [...new Set([...names, graph])].map((name) => [name]);
  fill(byId("name"), names.length > 0 && dropDown(graphs, graph, choose, { id: "graph", ariaLabel: "Graph" }));
  const link = (/** @type {string} */ own) =>
    make("a", { href: `#${encoded({ graph, tab: own })}`, ariaCurrent: own === tab ? "page" : null }, TABS[own][0]);
  const hadFocus = byId("tabs").contains(document.activeElement);
  fill(byId("tabs"), tabs.map(link), make("a", { href: "docs" }, "API")).hidden = false;
  if (hadFocus) byId("tabs").querySelector("a[aria-current]")?.closest("a")?.focus();
  document.title = `${TABS[tab][0]} · ${graph} · kg-rz`;
}

/** @param {URLSearchParams} asked */
async function lookUp(asked) {
  const names = await new Service("").graphs();
  const service = new Service(asked.get("graph") ?? (names.includes("default") ? "default" : (names[0] ?? "default")));
  return { names, service, figures: names.includes(service.graph) ? await service.get("figures") : null };
}

async function route() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const found = await latest("address", lookUp(asked));
  if (!found) return;
  const { names, service, figures } = found;
  const tabs = tabsFor(figures);
  const wanted = asked.get("tab") ?? (asked.has("zone") || asked.has("around") ? "map" : "");
  const tab = tabs.includes(wanted) ? wanted : tabs[0];
  const content = TABS[tab][1];
  showHeader(names, service.graph, tabs, tab);
  if (!byId("notice").classList.contains("lasting")) tell();
  byId("notice").classList.remove("lasting");
  byId("map").hidden = Boolean(content);
  fill(byId("work")).hidden = !content;
  if (!content) return explorer.open(asked, service);
  const go = (/** @type {Query} */ address) => location.assign(`#${encoded({ graph: service.graph, ...address })}`);
  const shown = await latest("tab", content({ service, asked, go }, figures));
  if (shown) fill(byId("work"), shown).querySelector("[autofocus]")?.closest("section")?.focus();
}

addEventListener("hashchange", () => guarded(route));
guarded(route);
