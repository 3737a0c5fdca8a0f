//! Satisfiability over unbounded sorts, with Z3 and cvc5.
