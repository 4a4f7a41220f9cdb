// Shows how files were read and how their values are compared, with the fields that correct it.

import { dropDown, embedded, labelled, make, plainTable } from "../common/elements.js";
import { counted, few, lastPart } from "../common/wording.js";

/** @typedef {import("./upload.js").Upload} Upload */
/** Makes a correction, and reads the files again. @typedef {(correction: () => unknown) => void} Correct */

/** The setting that tells how to read a value of each type, and its choices. @type {Record<string, [string, string[][]]>} */
const CONVENTIONS = {
  date: [
    "day_order",
    [
      ["day-first", "day first"],
      ["month-first", "month first"],
    ],
  ],
  number: [
    "decimal",
    [
      ["point", "decimal point"],
      ["comma", "decimal comma"],
    ],
  ],
};
const READINGS = [
  ["", "whatever fits"],
  ["records", "records: a row is an entity"],
  ["statements", "statements"],
  ["nodes", "nodes and edges"],
];
const PARTS_SHOWN = 5;

/** @type {(upload: Upload, name: string, read: Row[], problem: string | undefined, correct: Correct) => Child} */
export function fileBox(upload, name, read, problem, correct) {
  const remove = make(
    "button",
    { onclick: () => correct(() => upload.files.delete(name)), ariaLabel: `Remove ${name}` },
    "Remove",
  );
  return make(
    problem ? "li.box.bad" : "li.box",
    {},
    make("div.actions.apart", {}, make("h3.title", {}, name), remove),
    problem && make("p.against", { role: "alert" }, problem),
    read.slice(0, PARTS_SHOWN).map((file) => howRead(upload, file, read.length > 1, correct)),
    read.length > PARTS_SHOWN && make("p.soft", {}, `And ${counted(read.length - PARTS_SHOWN, "more file")}.`),
  );
}

/** @type {(upload: Upload, file: Row, isOneOfMany: boolean, correct: Correct) => Child} */
function howRead(upload, file, isOneOfMany, correct) {
  const edges = [
    [file.supports, "support"],
    [file.contradictions, "contradiction"],
    [file.neutral, "neutral edge"],
  ];
  const counts = [counted(file.beliefs, "belief"), ...edges.filter(([n]) => n).map(([n, noun]) => counted(n, noun))];
  const notes = file.notes.filter(
    (/** @type {string} */ note) => !note.startsWith("read the rows as records") || note.includes("period"),
  );
  return [
    make(
      "p",
      {},
      isOneOfMany && `${file.origin}: `,
      `Read as ${file.reading ?? "a graph"} (${file.format}): ${counts.join(", ")}.`,
    ),
    file.headings && recordFields(upload, file, correct),
    notes.map((/** @type {string} */ note) => make("p.soft", {}, note[0].toUpperCase() + note.slice(1))),
  ];
}

/** @type {(upload: Upload, file: Row, correct: Correct) => Child} */
function recordFields(upload, { headings, key, source_column, origin }, correct) {
  const [own, joinedKey] = [headings.map((/** @type {string} */ name) => [name]), key.join("+")];
  const setKey = (/** @type {string} */ name) => correct(() => upload.keys.unshift(name));
  const setSource = (/** @type {string} */ source) => correct(() => Object.assign(upload.options, { source }));
  const unnamed = ["", source_column ? "whatever fits" : "the file or sheet"];
  return make(
    "div.actions",
    {},
    labelled("Key", dropDown(key.length > 1 ? [[joinedKey], ...own] : own, joinedKey, setKey, { id: `key-${origin}` })),
    labelled("Source", dropDown([unnamed, ...own], source_column ?? "", setSource, { id: `source-${origin}` })),
  );
}

/** @type {(upload: Upload, comparisons: Comparison[], correct: Correct) => Child} */
export function predicateTable(upload, comparisons, correct) {
  /** @type {(name: string, id: string, checked: boolean, ariaLabel: string | null) => HTMLElement} */
  const tick = (name, id, checked, ariaLabel) => {
    const toggle = () => {
      upload.hasOwnRules = true;
      if (!upload.single.delete(name)) upload.single.add(name);
    };
    const disabled = checked && !upload.single.has(name);
    return make("input", { type: "checkbox", id, ariaLabel, checked, disabled, onchange: () => correct(toggle) });
  };
  const rows = comparisons
    .toSorted((a, b) => a.predicate.localeCompare(b.predicate))
    .map((one) => {
      const { predicate, type, conventions } = one;
      const [name, own] = [lastPart(predicate), upload.predicates.get(predicate) ?? {}];
      /** @type {(setting: string, choices: string[][], value: string, title: string) => HTMLElement} */
      const list = (setting, choices, value, title) =>
        dropDown(
          choices,
          value,
          (picked) => correct(() => upload.predicates.set(predicate, { ...own, [setting]: picked || undefined })),
          { id: `${setting}-${predicate}`, ariaLabel: `${title} of ${name}` },
        );
      const [setting, habits] = CONVENTIONS[type] ?? [];
      const found = habits
        ?.filter(([habit]) => conventions.includes(habit))
        .map(([, words]) => words)
        .join(" and ");
      return [
        [make("b", {}, name), one.also_named.length > 0 && make("span.soft.words", {}, `also ${few(one.also_named)}`)],
        tick(predicate, `single-${predicate}`, one.single_valued, `${name} has one true value`),
        make(
          "div.actions",
          {},
          list(
            "type",
            embedded.types.map((each) => [each]),
            type,
            "Type",
          ),
          setting &&
            habits &&
            list(
              setting,
              [["", found ? `as found: ${found}` : "as found"], ...habits],
              own[setting] ?? "",
              "Convention",
            ),
        ),
        `${counted(one.statements, "statement")}; ${counted(one.joined, "spelling")} joined${one.markers ? `; ${one.markers} with no value` : ""}`,
      ];
    });
  const suggested = !upload.hasOwnRules && upload.single.size > 0 && " The ticks are suggestions.";
  return [
    make("h3.title", {}, "Rules"),
    make(
      "p.soft",
      {},
      "Different values conflict only if their predicate has one true value, as a date of birth does.",
      suggested,
    ),
    make("label.actions", {}, tick("*", "single", upload.single.has("*"), null), "Every predicate has one true value"),
    rows.length > 0 && plainTable(["Predicate", "One true value", "Compared as", "Found"], rows, "Predicates"),
  ];
}

/** The options that few loads need. @type {(upload: Upload, correct: Correct) => HTMLElement} */
export function moreOptions(upload, correct) {
  /** @type {(name: keyof Upload["options"], placeholder: string) => HTMLElement} */
  const text = (name, placeholder) => {
    const field = make("input", { type: "text", placeholder });
    field.onchange = () => correct(() => Object.assign(upload.options, { [name]: field.value }));
    return field;
  };
  const matches = make("input", { type: "file" });
  matches.onchange = () => correct(() => Object.assign(upload, { sameAs: matches.files[0] }));
  return make(
    "details",
    {},
    make("summary", {}, "More options"),
    make(
      "div.actions",
      {},
      labelled(
        "Read tables as",
        dropDown(READINGS, "", (reading) => correct(() => Object.assign(upload.options, { reading }))),
      ),
      labelled("Columns", text("column", "source=From, target=To")),
      labelled("Labels of edges", text("map", "cites=support")),
      labelled("Encoding", text("encoding", "cp1251")),
      labelled("Table of matching ids", matches),
    ),
  );
}
