// What the service answers, as far as the page uses it, and the two libraries.

type Child = Node | string | false | null | undefined | Child[];
type Status = "supported" | "assumed" | "contested" | "defeated" | "doubtful";
type Row = Record<string, any>;
type Query = Record<string, string | number | boolean | string[] | null | undefined>;

interface Belief {
  id: string;
  text: string | null;
  confidence: number;
  status: Status;
}

/** A belief with its place in the picture. In a layered map, it has the size of its `card`. */
interface Shown extends Belief {
  x: number;
  y: number;
  label: string[];
  radius: number;
  side: number | null;
  hidden: number;
  left_out: boolean;
  accepted: boolean;
  stored_status: Status;
  heading: number;
  card?: [number, number];
}

interface Edge {
  source: string;
  target: string;
  sign: number;
  weight: number;
  mutual: boolean;
  bend: number;
  /** In a layered map: straight lines, and a Bézier curve in the last points. */
  path?: number[][];
}

interface Zone {
  id: number;
  size: number;
  name: string | null;
  title: string;
  title_at: [string, number, number];
  shown: string[];
  sides: { size: number; id: string; text: string | null }[];
}

interface Scene {
  graph: string;
  kind: string;
  layout: "layers" | "zones";
  caption: string;
  figures: Record<string, number>;
  beliefs: Shown[];
  edges: Edge[];
  zones: Zone[];
  change?: Row;
  warnings?: string[];
}

/** Which part of a graph is drawn, and how. */
interface View {
  zone: number | null;
  around: string[];
  layout?: string;
  limit?: number;
}

/** Another θ, or changes, that are only tried. */
type Preview = { theta?: number; changes?: Row[] } | null;

/** One source's vote for one value of an item. */
interface Vote {
  id: string;
  object: string;
  source: string;
  credibility: number;
  weight: number;
  why: string;
  spelling: string;
  probability: number;
}

interface Explanation extends Belief, Row {
  reasons: string[];
  testimony: Vote[];
  swing: string[];
  sources: string[];
  rivals: (Belief & Row)[];
  contributions: (Belief & { amount: number })[];
}

/** A row of `values`. */
interface Item extends Row {
  id: string;
  subject: string;
  predicate: string;
  object: string;
  verdict: string;
}

interface Comparison {
  predicate: string;
  also_named: string[];
  type: string;
  conventions: string[];
  single_valued: boolean;
  statements: number;
  joined: number;
  markers: number;
}

interface Load extends Row {
  files: Row[];
  skipped: { path: string; problem: string }[];
  comparisons: Comparison[];
  suggested: string[];
  notes: string[];
}

/** What a tab of the workbench is given. */
interface Bench {
  service: import("./common/service.js").Service;
  asked: URLSearchParams;
  go(address: Query): void;
}

interface Embedded {
  look: Row;
  types: string[];
  formats: Record<"tables" | "exports" | "reports", string[]>;
  report: { scene: Scene; previews: Scene[]; explanations: Explanation[]; conflicts: Row[]; charts: Row[] };
}

declare const vis: any;
