// Builds elements. A string always becomes text, so nothing in a graph can become markup.

/** @type {(id: string) => HTMLElement & Row} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Embedded} */
export const embedded = JSON.parse(byId("data").textContent);
export const { look } = embedded;

/**
 * Replaces the children of an element. Those that are false or null are left out.
 * @template {Element} E
 * @param {E} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {any[]} */ (children).flat(Infinity).filter(Boolean));
  return element;
}

/**
 * `make("button.primary", { onclick }, "Apply")`
 * @param {string} selector
 * @param {Row} properties
 * @param {...Child} children
 * @returns {HTMLElement & Row}
 */
export function make(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = fill(document.createElement(tag), children);
  element.classList.add(...classes);
  return Object.assign(element, properties);
}

/** @type {(tag: string, attributes: Row, ...children: Child[]) => SVGElement} */
export function vector(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return fill(element, children);
}

/**
 * A drop-down list of `[value, words]`.
 * @param {string[][]} choices
 * @param {string} value
 * @param {(value: string) => void} onChange
 * @param {Row} [properties]
 */
export function dropDown(choices, value, onChange, properties = {}) {
  const options = choices.map(([own, words]) => make("option", { value: own }, words ?? own));
  const list = make("select", { ...properties, value }, options);
  list.onchange = () => onChange(list.value);
  return list;
}

/** @type {(words: string, field: HTMLElement) => HTMLElement} */
export const labelled = (words, field) => make("label.field", {}, make("span", {}, words), field);

/** @type {(titles: string[], rows: Child[][], name: string) => HTMLElement} */
export function plainTable(titles, rows, name) {
  const line = (/** @type {string} */ tag, /** @type {Child[]} */ cells) =>
    make(
      "tr",
      {},
      cells.map((cell) => make(tag, {}, cell)),
    );
  const body = rows.map((cells) => line("td", cells));
  const table = make("table", {}, make("thead", {}, line("th", titles)), make("tbody", {}, body));
  return make("div.scrolls", { tabIndex: 0, role: "region", ariaLabel: name }, table);
}

/** A bar that is filled to a share from 0 to 1. @param {number} share */
export function meter(share) {
  const bar = make("span", {});
  bar.style.width = `${Math.min(100, 100 * share)}%`;
  return make("span.meter", {}, bar);
}
