// What the side shows: the atlas, conflicts, an explanation, and the report of a preview.

import { fill, make, meter } from "../common/elements.js";
import { guarded } from "../common/notice.js";
import { encoded } from "../common/service.js";
import { counted, few, fixed, lastPart, nameOf, signed } from "../common/wording.js";
import { coloursOf, statusIcon } from "./legend.js";

export class Panels {
  /**
   * `explorer` is told what the user clicks.
   * @param {import("./explorer.js").Explorer} explorer
   */
  constructor(explorer) {
    this.explorer = explorer;
  }

  /** @param {Belief} belief */
  row(belief, amount = fixed(belief.confidence)) {
    const figure = make(amount.startsWith("−") ? "span.number.against" : "span.number", {}, amount);
    const properties = { onclick: () => this.explorer.select(belief.id), title: belief.status ?? "" };
    return make("button.row", properties, statusIcon(belief.status), make("span.words", {}, nameOf(belief)), figure);
  }

  /**
   * Rivals side by side. Where they are values of one item, the values stand out.
   * @type {(beliefs: Row[]) => Child}
   */
  rivals(beliefs) {
    const [{ subject, predicate }] = beliefs;
    const alike =
      subject &&
      beliefs.every((b) => b.subject === subject && b.predicate === predicate) &&
      new Set(beliefs.map((b) => b.object)).size === beliefs.length;
    const highest = this.explorer.scene?.figures.highest ?? 1;
    const cards = beliefs.map((belief) => {
      return make(
        "button.card",
        { onclick: () => this.explorer.select(belief.id) },
        alike
          ? make("span.words.value", {}, lastPart(belief.object ?? ""))
          : make("span.words", {}, belief.text ?? belief.id),
        belief.sources.length > 0 && make("span.soft", {}, few(belief.sources)),
        make("span.verdict", {}, statusIcon(belief.status), belief.status),
        meter(belief.confidence / highest),
        make("span.number.soft", {}, fixed(belief.confidence)),
      );
    });
    return [alike && make("p", {}, `${lastPart(subject)} · ${lastPart(predicate)}`), make("div.rivals", {}, cards)];
  }

  /** @type {(scene: Scene) => Child} */
  zones({ zones, figures }) {
    const cards = zones.map((zone) => {
      const sides = zone.sides.map((side, number) =>
        make(
          "span.words",
          {},
          make("span.soft", {}, `${number ? "■" : "●"} ${side.size.toLocaleString("en")} led by `),
          nameOf(side),
        ),
      );
      const card = make(
        "button.zone",
        { onclick: () => this.explorer.openZone(zone) },
        make("b", {}, `Zone ${zone.id}`),
        make("span.soft", {}, ` · ${counted(zone.size, "belief")}`),
        zone.name && make("span.words", {}, zone.name),
        sides,
      );
      card.style.borderLeftColor = coloursOf(zone)[1];
      return card;
    });
    return [
      make("h2", {}, `${figures.supported.toLocaleString("en")} of ${counted(figures.beliefs, "belief")} supported`),
      make(
        "p",
        {},
        figures.assumed > 0
          ? `${figures.assumed.toLocaleString("en")} more accepted, but only assumed: nothing defeats or backs those.`
          : "No other belief is accepted.",
      ),
      make(
        "p.soft",
        {},
        "A zone is a group of confident beliefs whose contradictions all run between its two sides. Click a belief to see why it stands where it does.",
      ),
      make("h3", {}, zones.length < figures.zones ? `The best of ${counted(figures.zones, "zone")}` : "The atlas"),
      zones.length ? cards : make("p", {}, "There is no zone at this threshold."),
    ];
  }

  /** @type {(pairs: Row[]) => Child} */
  conflicts(pairs) {
    const fields = ["id", "text", "confidence", "status", "subject", "predicate", "object", "sources"];
    const rival = (/** @type {Row} */ pair) => Object.fromEntries(fields.map((name) => [name, pair[`rival_${name}`]]));
    const words = pairs.length
      ? "The closest contests among the most confident beliefs come first."
      : "Nothing conflicts.";
    const { live, graph } = this.explorer.backend;
    const all =
      live &&
      pairs.length > 0 &&
      make("a", { href: `#${encoded({ graph, tab: "conflicts" })}` }, "All conflicts, as a table");
    return [make("p.soft", {}, words), make("p", {}, all), pairs.map((pair) => this.rivals([pair, rival(pair)]))];
  }

  /** @type {(charts: Row[]) => Child} */
  sources(charts) {
    return charts.map(({ title, image }) => [make("h3", {}, title), make("img.chart", { src: image, alt: title })]);
  }

  /**
   * Who gives each value of an item, with a bar for the weight of each vote.
   * @type {(found: Explanation) => Child}
   */
  testimony({ testimony, swing }) {
    const heaviest = Math.max(...testimony.map((claim) => claim.weight), 1e-9);
    const rows = testimony.slice(0, 40).map((claim, at) => {
      return [
        claim.id !== testimony[at - 1]?.id && make("p", {}, make("b", {}, claim.object)),
        make(
          "div.vote",
          {},
          make("span.words", {}, claim.source),
          meter(claim.weight / heaviest),
          make("span.soft", {}, claim.why),
        ),
      ];
    });
    const turning =
      swing.length > 0 &&
      make(
        "p",
        {},
        `The vote would turn if ${counted(swing.length, "source")} changed sides: ${swing.slice(0, 5).join(", ")}.`,
      );
    return [make("h3", {}, "Who says what"), rows, turning];
  }

  /**
   * `shown` is the belief as the picture has it, which may be in a preview.
   * @type {(found: Explanation, shown?: Shown) => Child}
   */
  belief(found, shown) {
    const { live } = this.explorer.backend;
    /** @type {(words: Child, amount: Child) => Child} */
    const sum = (words, amount) => make("div.row", {}, make("span.words", {}, words), make("span.number", {}, amount));
    const prior = found.credibility === null ? "no credibility" : `a credibility of ${+fixed(found.credibility)}`;
    const others = found.counts.contributions - found.contributions.length;
    const rivals = found.counts.rivals - found.rivals.length;
    const moved = shown && (shown.status !== found.status || fixed(shown.confidence) !== fixed(found.confidence));
    return [
      make("h2", {}, nameOf(found)),
      make(
        "p.verdict",
        {},
        statusIcon(found.status),
        make("b", {}, found.status),
        `with a confidence of ${fixed(found.confidence)}${found.dispute ? ` and a dispute of ${found.dispute.toFixed(2)}` : ""}`,
      ),
      moved &&
        make(
          "p.verdict",
          {},
          statusIcon(shown.status),
          `${shown.status} with ${fixed(shown.confidence)} in this preview`,
        ),
      found.reasons.map((reason) => make("p", {}, reason)),
      make(
        "p.soft",
        {},
        `Id: ${found.id}`,
        found.sources.length > 0 &&
          ` · asserted by ${counted(found.sources.length, "source")}: ${found.sources.slice(0, 8).join(", ")}`,
      ),
      live &&
        shown &&
        shown.hidden > 0 &&
        make(
          "button",
          { onclick: () => this.explorer.expand(found.id) },
          `Show more of its neighbours (${shown.hidden.toLocaleString("en")} hidden)`,
        ),
      live ? this.whatIf(found) : make("p.soft", {}, "To try a shock, open the graph with `kg-rz serve`."),
      found.rivals.length > 0 && [make("h3", {}, "Beside its rivals"), this.rivals([found, ...found.rivals])],
      rivals > 0 && make("p.soft", {}, `And ${counted(rivals, "less confident rival")}.`),
      found.rivals.length > 0 && found.testimony.length > 0 && this.testimony(found),
      make("h3", {}, "Where its confidence comes from"),
      sum(`Its prior, with ${prior}`, fixed(found.prior_share)),
      found.contributions.map((giver) => this.row(giver, signed(giver.amount))),
      others > 0 && sum(counted(others, "more belief"), signed(found.rest)),
      found.clipped !== 0 &&
        sum(found.authority === null ? "Kept within 0 and 1" : "Fixed by its authority", signed(found.clipped)),
      sum(make("b", {}, "Confidence"), make("b", {}, fixed(found.confidence))),
      found.apportioning && found.contributions.length > 0 && make("p.soft", {}, found.apportioning),
    ];
  }

  /** @type {(belief: Belief) => Child} */
  whatIf({ id }) {
    const attempt = (/** @type {Row} */ change) => this.explorer.tryOut({ changes: [change] });
    const value = make("output.number", {}, "1.0");
    const strength = make("input", {
      type: "range",
      min: 0.1,
      max: 1,
      step: 0.1,
      value: 1,
      ariaLabel: "Strength of the shock",
    });
    strength.oninput = () => fill(value, (+strength.value).toFixed(1));
    const turns = make("div", {});
    const findTurns = () =>
      guarded(async () => {
        const found = (await this.explorer.backend.explain(id, true)).turns;
        const offers = found.map((/** @type {Row} */ turn) =>
          make(
            "button.row",
            { onclick: () => attempt(turn.change) },
            statusIcon(turn.status),
            `${turn.summary} makes it ${turn.status}.`,
          ),
        );
        fill(turns, offers.length ? offers : make("p", {}, "No single change was found that turns it."));
      });
    return [
      make("h3", {}, "What if it is wrong?"),
      make(
        "div.actions",
        {},
        make("button", { onclick: () => attempt({ op: "shock", id, strength: +strength.value }) }, "Try a shock"),
        "of strength",
        strength,
        value,
      ),
      make(
        "div.actions",
        {},
        make("button", { onclick: () => attempt({ op: "revise", id, authority: 0 }) }, "Try it as false"),
        make("button", { onclick: () => attempt({ op: "retract", id }) }, "Try without it"),
        make("button", { onclick: findTurns }, "What would turn it?"),
      ),
      turns,
    ];
  }

  /** @type {(change: Row) => Child} */
  preview(change) {
    const { explorer } = this;
    /** @type {(title: string, rows: Row[], total: number) => Child} */
    const list = (title, rows, total) =>
      rows.length > 0 && [
        make("h3", {}, `${title}: ${total.toLocaleString("en")}`),
        rows
          .slice(0, 5)
          .map((row) => this.row(/** @type {Belief} */ (row), row.shift ? signed(row.shift) : fixed(row.confidence))),
      ];
    const turned = change.counts.accepted + change.counts.dropped > 0;
    return [
      make("h2", {}, `Preview: ${change.summary}`),
      make(
        "div.actions",
        {},
        explorer.backend.live &&
          make("button.primary", { onclick: () => explorer.apply(), disabled: change.revision === null }, "Apply"),
        make("button", { onclick: () => explorer.tryOut(null) }, "Discard"),
        make("span.soft", {}, "Nothing is stored yet."),
      ),
      change.notes.map((/** @type {string} */ note) => make("p", {}, note)),
      list("No longer accepted", change.fallen, change.counts.dropped),
      list("Now accepted", change.risen, change.counts.accepted),
      !turned && [make("p", {}, "The same beliefs are accepted."), list("Moved", change.shifts, change.counts.shifts)],
    ];
  }
}
