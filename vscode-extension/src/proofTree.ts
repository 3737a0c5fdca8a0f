// What the Proof view shows of a proof, as plain nodes. Each has its children made only when it is unfolded.
import type { ClaimState, Proof, ProofClaim, ProofEntry, Range } from "./protocol";

/** Decides which buttons a node gets: see `view/item/context` in package.json. */
export type Role = "lemmas" | "lemma" | "candidate" | "rejected";

export interface ProofNode {
  /** The same from one proof to the next, so that what is unfolded stays so. */
  id: string;
  label: string;
  description?: string;
  /** Plain text. */
  tooltip?: string;
  icon?: { name: string; colour?: string };
  role?: Role;
  /** For the commands of its role. */
  formula?: string;
  /** What a click shows: a place in the text, or a counterexample. */
  range?: Range;
  counterexample?: string;
  isUnfolded?: boolean;
  children?: () => ProofNode[];
}

const PROVED = { name: "pass", colour: "testing.iconPassed" };
const CLAIM_ICONS: Record<ClaimState, NonNullable<ProofNode["icon"]>> = {
  proved: PROVED,
  unproved: { name: "circle-large-outline", colour: "testing.iconQueued" },
  false: { name: "error", colour: "testing.iconFailed" },
  pending: { name: "ellipsis" },
};

export function proofNodes(proof: Proof): ProofNode[] {
  const makers = new Map<string, (parent: string) => ProofNode>();

  const details = (id: string, entry: ProofEntry): Pick<ProofNode, "children"> => {
    const { open, needs } = entry;
    if (!open && needs.length === 0) return {};
    const opened = open ? [{ id: `${id}/open`, label: open.title, icon: { name: "debug-alt" }, counterexample: open.id }] : [];
    const under = needs.map(({ transition, premises }) => ({
      id: `${id}/${transition}`,
      label: `under ${transition}`,
      description: `needs ${String(premises.length)}`,
      children: () => premises.flatMap((key) => makers.get(key)?.(`${id}/${transition}`) ?? []),
    }));
    return { children: () => [...opened, ...under] };
  };
  const node = (parent: string, entry: ProofEntry): ProofNode => {
    const id = `${parent}/${entry.key}`;
    const { formula, standing } = entry;
    return { id, label: formula, description: standing, tooltip: `${formula}\n\n${standing}`, formula, ...details(id, entry) };
  };
  const claim = (parent: string, entry: ProofClaim): ProofNode => ({
    ...node(parent, entry),
    label: entry.name ?? entry.formula,
    range: entry.range,
    // A tick must never stand for a text that has not been checked.
    icon: CLAIM_ICONS[proof.stale ? "pending" : entry.state],
    isUnfolded: parent === "claims" && entry.open !== null,
  });
  const lemma = (parent: string, entry: ProofEntry): ProofNode => ({ ...node(parent, entry), role: "lemma", icon: proof.stale ? CLAIM_ICONS.pending : PROVED });
  const candidate = (entry: ProofEntry): ProofNode => ({ ...node("candidates", entry), role: "candidate", icon: { name: "question" } });
  const rejected = (formula: string): ProofNode => ({ id: `rejected/${formula}`, label: formula, tooltip: formula, formula, role: "rejected", icon: { name: "circle-slash" } });

  for (const entry of proof.claims) makers.set(entry.key, (parent) => claim(parent, entry));
  for (const entry of proof.lemmas) makers.set(entry.key, (parent) => lemma(parent, entry));
  return [
    section("claims", "Claims", proof.claims.map((it) => claim("claims", it))),
    section("lemmas", "Proved lemmas", proof.lemmas.map((it) => lemma("lemmas", it)), "lemmas"),
    section("candidates", "Candidates", proof.candidates.map(candidate)),
    section("rejected", "Rejected", proof.rejected.map(rejected)),
  ].flat();
}

/** An empty one is left out. */
function section(id: string, label: string, nodes: ProofNode[], role?: Role): ProofNode[] {
  if (nodes.length === 0) return [];
  return [{ id, label, description: String(nodes.length), isUnfolded: true, children: () => nodes, ...(role && { role }) }];
}
