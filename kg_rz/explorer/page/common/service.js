// Asks the service about one graph.

import { make } from "./elements.js";
import { Refusal } from "./notice.js";

/** A list repeats its name, and an empty value is left out. @param {Query} query */
export function encoded(query) {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    [value].flat().map((one) => [name, String(one ?? "")]),
  );
  return new URLSearchParams(pairs.filter(([, value]) => value !== "")).toString();
}

export class Service {
  live = true;

  /** @param {string} graph */
  constructor(graph) {
    this.graph = graph;
  }

  /** @returns {Promise<string[]>} */
  async graphs() {
    const { items } = await (await this.call("api/graphs?limit=1000")).json();
    return items.map((/** @type {Row} */ graph) => graph.name);
  }

  /** @type {(view: Partial<View>, preview: Preview) => Promise<Scene>} */
  scene(view, preview) {
    return this.post("scene", { ...view, ...preview });
  }

  /** @type {(belief: string, turns: boolean) => Promise<Explanation>} */
  explain(belief, turns) {
    return this.get("explain", { belief, turns, limit: 8 });
  }

  /**
   * A belief with just this id comes first, however many others have it in theirs.
   * @type {(containing: string) => Promise<Belief[]>}
   */
  async search(containing) {
    const asked = [
      { containing, where: `id=${containing}` },
      { containing, limit: 12 },
    ];
    const found = (await Promise.all(asked.map((filters) => this.get("beliefs", filters)))).flatMap(
      (page) => page.items,
    );
    return [...new Map(found.map((belief) => [belief.id, belief])).values()];
  }

  /** @returns {Promise<Row[]>} */
  async conflicts() {
    return (await this.get("conflicts", { limit: 20 })).items;
  }

  /** @type {(route: string, query?: Query) => Promise<any>} */
  async get(route, query = {}) {
    return (await this.call(this.path(route, query))).json();
  }

  /** @type {(route: string, body: Row | FormData, query?: Query) => Promise<any>} */
  async post(route, body, query = {}) {
    return (await this.call(this.path(route, query), body instanceof FormData ? body : JSON.stringify(body))).json();
  }

  /** A plain link could not send the token. @type {(route: string, query: Query) => Promise<void>} */
  async download(route, query) {
    const response = await this.call(this.path(route, query));
    const ending = response.headers.get("Content-Disposition")?.match(/\.(\w+)"/)?.[1];
    const href = URL.createObjectURL(await response.blob());
    make("a", { href, download: `${this.graph}-${route}.${ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /** @type {(route: string, query: Query) => string} */
  path(route, query) {
    return `api/graphs/${encodeURIComponent(this.graph)}/${route}?${encoded(query)}`;
  }

  /** @type {(path: string, body?: string | FormData) => Promise<Response>} */
  async call(path, body) {
    const token = sessionStorage.getItem("token");
    const headers = new Headers(typeof body === "string" ? { "Content-Type": "application/json" } : {});
    if (token) headers.set("Authorization", `Bearer ${token}`);
    const response = await fetch(path, { method: body ? "POST" : "GET", headers, body }).catch(() => {
      const changed =
        body instanceof FormData
          ? "If a file has changed since you chose it, choose it again. Otherwise start"
          : "Start";
      throw new Error(`The service does not answer. ${changed} it again with \`kg-rz serve\`.`);
    });
    if (response.ok) return response;
    const { detail } = await response.json().catch(() => ({ detail: `The server answers ${response.status}.` }));
    throw new Refusal(detail, response.status);
  }
}
