// Builds elements. A string always becomes text, so nothing in a graph can become markup.

const { look, report } = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const nameOf = (belief) => belief.text ?? belief.id;
const fixed = (number) => number.toFixed(3);
const signed = (number) => (number < 0 ? "−" : "+") + fixed(Math.abs(number));
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const coloursOf = (zone) => look.zones[(zone.id - 1) % look.zones.length];

/** Replaces the children of an element. Those that are false or null are left out. */
function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** `make("button.primary", { onclick }, "Apply")` */
function make(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(tag), properties);
  element.classList.add(...classes);
  return fill(element, children);
}

function vector(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return fill(element, children);
}
