// The messages that pyv adds to LSP (docs/protocol.md, docs/simulator.md), and those between the extension and its panel.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

/** `pyv/activeFile` */
export interface ActiveFile {
  uri: string | null;
  position?: Position;
}

export type ClaimState = "proved" | "unproved" | "false" | "pending";

export interface Claim {
  name: string;
  range: Range;
  state: ClaimState;
  stale: boolean;
}

/** `pyv/status` */
export interface Status {
  uri: string;
  version: number;
  phase: "invalid" | "checking" | "inferring" | "waiting" | "paused" | "idle";
  summary: string;
  detail: string;
  proofFound: boolean;
  problems: number;
  claims: Claim[];
}

/** A claim, a proved lemma or a candidate. Premises are the keys of other entries. */
export interface ProofEntry {
  key: string;
  formula: string;
  standing: string;
  needs: { transition: string; premises: string[] }[];
  open: { id: string; title: string } | null;
}

export interface ProofClaim extends ProofEntry {
  name: string | null;
  range: Range;
  state: ClaimState;
}

/** The answer to `pyv/proof`. */
export interface Proof {
  uri: string;
  version: number;
  stale: boolean;
  claims: ProofClaim[];
  lemmas: ProofEntry[];
  candidates: ProofEntry[];
  rejected: string[];
}

export interface SymbolInfo {
  name: string;
  arguments: string[];
  result: string;
  mutable: boolean;
  derived?: boolean;
}

/** A true tuple of a relation (`value` is null), or one value of a function or constant. */
export interface Fact {
  symbol: string;
  arguments: string[];
  value: string | null;
}

export interface Binding {
  name: string;
  value: string;
}

export interface Blocker {
  formula: string;
  name: string | null;
  witness: Binding[];
  standing: "proved" | "bounded" | "unproved";
  standingText: string;
  range: Range | null;
}

export interface State {
  facts: Fact[];
  blockedBy: Blocker[];
  note: string | null;
}

export interface Step {
  transition: string;
  arguments: Binding[];
  range: Range | null;
}

/** The conjunct of a claim that is false in one state. */
export interface Violation {
  state: number;
  conjunct: string;
  witness: Binding[];
  facts: string[];
  symbols: string[];
}

/** A fact of the first state, true or negated. */
export interface Literal {
  text: string;
  marked: boolean;
}

/** How `pyv.blockState` is going. */
export interface Blocking {
  state: "searching" | "lemma" | "reached" | "failed";
  message: string;
  formula: string | null;
  id: string | null;
}

/** `pyv/showTrace`. Step i leads from state i to state i + 1. */
export interface Trace {
  uri: string;
  version: number;
  id: string;
  reveal: boolean;
  kind: "violation" | "induction" | "example" | "run";
  title: string;
  canInsert: boolean;
  sorts: { name: string; elements: string[] }[];
  symbols: SymbolInfo[];
  immutable: Fact[];
  states: State[];
  steps: Step[];
  violation?: Violation | null;
  open?: boolean;
  literals?: Literal[];
  blocking?: Blocking | null;
  others?: { id: string; title: string }[];
}

/** What one transition can do from one state. */
export interface Choices {
  index: number;
  name: string;
  range: Range | null;
  parameters: { name: string; values: string[] | null }[];
  steps: string[][];
  hasMore: boolean;
  reason: string | null;
}

/** `canVary` and `transitions` are about `state`. */
export interface Run {
  trace: Trace;
  startsInitial: boolean;
  sizes: { sort: string; size: number; fixed: boolean }[];
  claims: { name: string; range: Range | null; values: (boolean | null)[] }[];
  state: number;
  canVary: boolean;
  transitions: Choices[];
}

/** `pyv/simulate`, without its `uri`. */
export type Move = { state?: number } & (
  | { action: "look" | "vary" | "back" | "insert" }
  | { action: "start" | "resize"; sizes: Record<string, string> }
  | { action: "resume"; id: string }
  | { action: "take"; transition: number; arguments: string[] }
  | { action: "random"; steps: number }
);

export interface Evaluation {
  value: boolean | null;
  witness: Binding[];
  facts: string[];
}

/** To `pyv/simulate` and `pyv/evaluate`. With only a message, the request was refused. */
export interface Answer {
  message: string | null;
  run?: Run;
  values?: Evaluation[];
}

export interface Shown {
  trace: Trace;
  /** Present if the trace is that of a run. */
  run?: Run;
}

export type ToPanel =
  /** `hasMoved` asks for the run's state to be selected. */
  | ({ type: "trace"; hidden: string[]; hasMoved: boolean } & Shown)
  | { type: "outdated" }
  | { type: "answered"; message: string | null }
  | { type: "evaluated"; ticket: number; answer: Answer };

export type FromPanel =
  | { type: "ready" }
  | { type: "insert" }
  | { type: "reveal"; range: Range }
  | { type: "move"; move: Move }
  | { type: "evaluate"; ticket: number; formula: string }
  | { type: "hide"; symbols: string[] }
  | { type: "block"; literals: number[] }
  | { type: "conjecture"; formula: string }
  | { type: "open"; id: string };
