// The line that tells the user what happened, and the waiting that leads up to it.

import { byId, fill, make } from "./elements.js";

let waiting = 0;
/** @type {Map<string, Promise<unknown>>} */
const questions = new Map();

/** An answer of the service that is no success. */
export class Refusal extends Error {
  /** @param {string} detail @param {number} status */
  constructor(detail, status) {
    super(detail);
    this.status = status;
  }
}

/** With no content, the line is hidden. @param {...Child} content */
export function tell(...content) {
  const notice = Object.assign(byId("notice"), { hidden: !content.length, className: "" });
  const close = make("button", { onclick: () => tell(), ariaLabel: "Close" }, "×");
  return fill(notice, make("span", {}, content), close);
}

/** Shows that something is under way, and what went wrong with it. @param {() => unknown} work */
export async function guarded(work) {
  document.body.classList.toggle("busy", ++waiting > 0);
  try {
    await work();
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) askForToken();
    else tell(error instanceof Error ? error.message : String(error)).classList.add("problem");
  } finally {
    document.body.classList.toggle("busy", --waiting > 0);
  }
}

/**
 * The answer, or null if a later question on the same topic has overtaken it.
 * @template T
 * @param {string} topic
 * @param {Promise<T>} question
 */
export async function latest(topic, question) {
  questions.set(topic, question);
  const answer = await question;
  return questions.get(topic) === question ? answer : null;
}

function askForToken() {
  const field = make("input", { type: "password", ariaLabel: "Token" });
  const submit = () => {
    sessionStorage.setItem("token", field.value.trim());
    dispatchEvent(new HashChangeEvent("hashchange"));
  };
  field.onkeydown = ({ key }) => key === "Enter" && submit();
  tell("This service needs its token.", field, make("button.primary", { onclick: submit }, "Open"));
}
