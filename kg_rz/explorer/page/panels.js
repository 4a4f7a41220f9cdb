// What the side shows: the atlas, conflicts, an explanation, and the report of a preview.

class Panels {
  /** `explorer` is told what the user clicks. */
  constructor(explorer) {
    this.explorer = explorer;
  }

  row(belief, amount = fixed(belief.confidence)) {
    const figure = make(amount.startsWith("−") ? "span.number.against" : "span.number", {}, amount);
    const properties = { onclick: () => this.explorer.select(belief.id), title: belief.status ?? "" };
    return make("button.row", properties, statusIcon(belief.status), make("span.words", {}, nameOf(belief)), figure);
  }

  /** Rivals side by side. Where they are values of one item, the values stand out. */
  rivals(beliefs) {
    const [{ subject, predicate }] = beliefs;
    const alike = subject && beliefs.every((b) => b.subject === subject && b.predicate === predicate)
      && new Set(beliefs.map((b) => b.object)).size === beliefs.length;
    const end = (term) => term.replace(/^\w+:\/\/\S*[/#](?=\S)/, "");
    const cards = beliefs.map((belief) => {
      const bar = make("span", {});
      bar.style.width = `${Math.min(100, (100 * belief.confidence) / this.explorer.scene.figures.highest)}%`;
      const more = belief.sources.length > 3 ? ` and ${belief.sources.length - 3} more` : "";
      return make("button.card", { onclick: () => this.explorer.select(belief.id) },
        alike ? make("span.words.value", {}, end(belief.object ?? "")) : make("span.words", {}, nameOf(belief)),
        belief.sources.length > 0 && make("span.soft", {}, belief.sources.slice(0, 3).map(end).join(", ") + more),
        make("span.verdict", {}, statusIcon(belief.status), belief.status),
        make("span.meter", {}, bar),
        make("span.number.soft", {}, fixed(belief.confidence)));
    });
    return [alike && make("p", {}, `${end(subject)} · ${end(predicate)}`), make("div.rivals", {}, cards)];
  }

  zones({ zones, figures }) {
    const cards = zones.map((zone) => {
      const sides = zone.sides.map((side, number) => make("span.words", {},
        make("span.soft", {}, `${number ? "■" : "●"} ${side.size.toLocaleString("en")} led by `), nameOf(side)));
      const card = make("button.zone", { onclick: () => this.explorer.openZone(zone) },
        make("b", {}, `Zone ${zone.id}`), make("span.soft", {}, ` · ${counted(zone.size, "belief")}`), zone.name && make("span.words", {}, zone.name), sides);
      card.style.borderLeftColor = coloursOf(zone)[1];
      return card;
    });
    return [
      make("h2", {}, `${figures.supported.toLocaleString("en")} of ${counted(figures.beliefs, "belief")} supported`),
      make("p", {}, figures.assumed > 0 ? `${figures.assumed.toLocaleString("en")} more accepted, but only assumed: nothing defeats or backs those.` : "No other belief is accepted."),
      make("p.soft", {}, "A zone is a group of confident beliefs whose contradictions all run between its two sides. Click a belief to see why it stands where it does."),
      make("h3", {}, zones.length < figures.zones ? `The best of ${counted(figures.zones, "zone")}` : "The atlas"),
      zones.length ? cards : make("p", {}, "There is no zone at this threshold."),
    ];
  }

  conflicts(pairs) {
    const fields = ["id", "text", "confidence", "status", "subject", "predicate", "object", "sources"];
    const rival = (pair) => Object.fromEntries(fields.map((name) => [name, pair[`rival_${name}`]]));
    const words = pairs.length ? "The closest contests among the most confident beliefs come first." : "Nothing conflicts.";
    return [make("p.soft", {}, words), pairs.map((pair) => this.rivals([pair, rival(pair)]))];
  }

  sources(charts) {
    return charts.map(({ title, image }) => [make("h3", {}, title), make("img.chart", { src: image, alt: title })]);
  }

  /** Who gives each value of an item, with a bar for the weight of each vote. */
  testimony({ testimony, swing }) {
    const heaviest = Math.max(...testimony.map((claim) => claim.weight), 1e-9);
    const rows = testimony.slice(0, 40).map((claim, at) => {
      const bar = make("span", {});
      bar.style.width = `${(100 * claim.weight) / heaviest}%`;
      return [
        claim.id !== testimony[at - 1]?.id && make("p", {}, make("b", {}, claim.object)),
        make("div.vote", {}, make("span.words", {}, claim.source), make("span.meter", {}, bar), make("span.soft", {}, claim.why)),
      ];
    });
    const turning = swing.length > 0 && make("p", {}, `The vote would turn if ${counted(swing.length, "source")} changed sides: ${swing.slice(0, 5).join(", ")}.`);
    return [make("h3", {}, "Who says what"), rows, turning];
  }

  /** `shown` is the belief as the picture has it, which may be in a preview. */
  belief(found, shown) {
    const { live } = this.explorer.backend;
    const sum = (words, amount) => make("div.row", {}, make("span.words", {}, words), make("span.number", {}, amount));
    const prior = found.credibility === null ? "no credibility" : `a credibility of ${+fixed(found.credibility)}`;
    const others = found.counts.contributions - found.contributions.length;
    const rivals = found.counts.rivals - found.rivals.length;
    const moved = shown && (shown.status !== found.status || fixed(shown.confidence) !== fixed(found.confidence));
    return [
      make("h2", {}, nameOf(found)),
      make("p.verdict", {}, statusIcon(found.status), make("b", {}, found.status), `with a confidence of ${fixed(found.confidence)}${found.dispute ? ` and a dispute of ${found.dispute.toFixed(2)}` : ""}`),
      moved && make("p.verdict", {}, statusIcon(shown.status), `${shown.status} with ${fixed(shown.confidence)} in this preview`),
      found.reasons.map((reason) => make("p", {}, reason)),
      make("p.soft", {}, `Id: ${found.id}`, found.sources.length > 0 && ` · asserted by ${counted(found.sources.length, "source")}: ${found.sources.slice(0, 8).join(", ")}`),
      live && shown?.hidden > 0 && make("button", { onclick: () => this.explorer.expand(found.id) }, `Show more of its neighbours (${shown.hidden.toLocaleString("en")} hidden)`),
      live ? this.whatIf(found) : make("p.soft", {}, "To try a shock, open the graph with `kg-rz serve`."),
      found.rivals.length > 0 && [make("h3", {}, "Beside its rivals"), this.rivals([found, ...found.rivals])],
      rivals > 0 && make("p.soft", {}, `And ${counted(rivals, "less confident rival")}.`),
      found.rivals.length > 0 && found.testimony.length > 0 && this.testimony(found),
      make("h3", {}, "Where its confidence comes from"),
      sum(`Its prior, with ${prior}`, fixed(found.prior_share)),
      found.contributions.map((giver) => this.row(giver, signed(giver.amount))),
      others > 0 && sum(counted(others, "more belief"), signed(found.rest)),
      found.clipped !== 0 && sum(found.authority === null ? "Kept within 0 and 1" : "Fixed by its authority", signed(found.clipped)),
      sum(make("b", {}, "Confidence"), make("b", {}, fixed(found.confidence))),
      found.apportioning && found.contributions.length > 0 && make("p.soft", {}, found.apportioning),
    ];
  }

  whatIf({ id }) {
    const attempt = (change) => this.explorer.tryOut({ changes: [change] });
    const value = make("output.number", {}, "1.0");
    const strength = make("input", { type: "range", min: 0.1, max: 1, step: 0.1, value: 1, ariaLabel: "Strength of the shock" });
    strength.oninput = () => fill(value, (+strength.value).toFixed(1));
    const turns = make("div", {});
    const findTurns = () => this.explorer.guarded(async () => {
      const found = (await this.explorer.backend.explain(id, true)).turns;
      const offers = found.map((turn) => make("button.row", { onclick: () => attempt(turn.change) }, statusIcon(turn.status), `${turn.summary} makes it ${turn.status}.`));
      fill(turns, offers.length ? offers : make("p", {}, "No single change was found that turns it."));
    });
    return [
      make("h3", {}, "What if it is wrong?"),
      make("div.actions", {}, make("button", { onclick: () => attempt({ op: "shock", id, strength: +strength.value }) }, "Try a shock"), "of strength", strength, value),
      make("div.actions", {},
        make("button", { onclick: () => attempt({ op: "revise", id, authority: 0 }) }, "Try it as false"),
        make("button", { onclick: () => attempt({ op: "retract", id }) }, "Try without it"),
        make("button", { onclick: findTurns }, "What would turn it?")),
      turns,
    ];
  }

  preview({ change }) {
    const { explorer } = this;
    const list = (title, rows, total) => rows.length > 0 && [
      make("h3", {}, `${title}: ${total.toLocaleString("en")}`),
      rows.slice(0, 5).map((row) => this.row(row, row.shift ? signed(row.shift) : fixed(row.confidence))),
    ];
    const turned = change.counts.accepted + change.counts.dropped > 0;
    return [
      make("h2", {}, `Preview: ${change.summary}`),
      make("div.actions", {},
        explorer.backend.live && make("button.primary", { onclick: () => explorer.apply(), disabled: change.revision === null }, "Apply"),
        make("button", { onclick: () => explorer.tryOut(null) }, "Discard"),
        make("span.soft", {}, "Nothing is stored yet.")),
      change.notes.map((note) => make("p", {}, note)),
      list("No longer accepted", change.fallen, change.counts.dropped),
      list("Now accepted", change.risen, change.counts.accepted),
      !turned && [make("p", {}, "The same beliefs are accepted."), list("Moved", change.shifts, change.counts.shifts)],
    ];
  }
}
