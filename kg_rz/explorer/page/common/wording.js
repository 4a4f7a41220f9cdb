// Numbers and names as the page writes them.

/** @type {(belief: {id: string, text: string | null}) => string} */
export const nameOf = (belief) => belief.text ?? belief.id;

/** @type {(number: number) => string} */
export const fixed = (number) => number.toFixed(3);

/** @type {(number: number) => string} */
export const signed = (number) => (number < 0 ? "−" : "+") + fixed(Math.abs(number));

/** @type {(share: number) => string} */
export function percent(share) {
  if (share > 0 && share < 0.005) return "<1%";
  return share > 0.995 && share < 1 ? ">99%" : `${Math.round(100 * share)}%`;
}

/** @type {(number: number, noun: string) => string} */
export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** The last part of an IRI, and any other text whole. @type {(term: string) => string} */
export const lastPart = (term) => term.replace(/^\w+:\/\/\S*[/#](?=\S)/, "");

/** @type {(names: string[], most?: number) => string} */
export function few(names, most = 3) {
  const more = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).map(lastPart).join(", ") + more;
}

/** An item's subject, object or runner-up, by its name if it has one. @type {(row: Row, column: string) => string} */
export const termOf = (row, column) => row[`${column}_name`] ?? row[column] ?? "";

/** @type {(row: Row) => string} */
export const periodOf = (row) =>
  row.valid_from || row.valid_to ? `${row.valid_from ?? "…"} to ${row.valid_to ?? "…"}` : "";
