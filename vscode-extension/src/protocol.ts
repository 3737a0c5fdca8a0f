// The messages that pyv adds to LSP (docs/protocol.md), and those between the extension and its panel.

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
  claims: Claim[];
}

export interface SymbolInfo {
  name: string;
  arguments: string[];
  result: string;
  mutable: boolean;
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

/** `pyv/showTrace`. Step i leads from state i to state i + 1. */
export interface Trace {
  uri: string;
  version: number;
  id: string;
  reveal: boolean;
  kind: "violation" | "induction" | "example";
  title: string;
  canInsert: boolean;
  sorts: { name: string; elements: string[] }[];
  symbols: SymbolInfo[];
  immutable: Fact[];
  states: State[];
  steps: Step[];
}

export type ToPanel = { type: "trace"; trace: Trace } | { type: "outdated" };

export type FromPanel = { type: "ready" } | { type: "insert" } | { type: "reveal"; range: Range };
