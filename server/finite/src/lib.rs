//! First-order satisfiability over small universes, by grounding to SAT.
