//! A rule after compilation: a short program of constraints on registers.

use serde::{Deserialize, Serialize};

use super::heap::Types;
use super::hierarchy::SortId;
use super::syntax::ast::Place;

/// Register 0 holds the mother, and the registers after it the daughters.
pub(super) type Register = u16;

/// An index into one of the grammar's tables of names: relations, phrase labels, notes or relaxations.
pub(crate) type Symbol = u8;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) enum Op {
    /// Puts a feature of `from` in `to`.
    Feature {
        to: Register,
        from: Register,
        domain: Types,
        arity: u8,
        slot: u8,
    },
    Restrict(Register, Types),
    Unify(Register, Register),
    /// Unifies the features whose slots are set in `slots`.
    Share {
        left: Register,
        right: Register,
        domain: Types,
        arity: u8,
        slots: u64,
    },
    /// Goes on, and afterwards undoes that and goes on from the given op.
    Choice(u16),
    /// Like `Choice`, but goes on from `otherwise` only if no `Held` has set the register `held` in between.
    Attempt {
        held: Register,
        otherwise: u16,
    },
    Held(Register),
    Jump(u16),
    Effect(Effect<Register>),
}

/// How much a sign needs a dependency that is still pending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Need {
    /// `+=`
    Required,
    /// `+?`: it may stay unexpressed.
    Optional,
    /// `+>`: required, with words of other phrases between its ends.
    Distant,
}

/// What a rule does to the dependency structure. `N` is how it refers to nodes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Effect<N> {
    /// Makes a phrase with `head` as its head daughter; without a relation, with the head daughter of `head`.
    Phrase {
        node: N,
        cat: Symbol,
        rel: Option<Symbol>,
        head: N,
    },
    Attach {
        mother: N,
        rel: Symbol,
        daughter: N,
        need: Need,
    },
    Label {
        node: N,
        cat: Symbol,
    },
    /// Names the alternative that was taken, for the selection model and for statistics.
    Note(Symbol),
    /// Makes the step a relaxation, which has a cost and is no part of a strict derivation.
    Relax(Symbol),
}

/// Where an op comes from, for messages.
#[derive(Clone)]
pub(super) struct Origin {
    pub place: Place,
    pub path: String,
    pub sort: SortId,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Program {
    pub(super) ops: Vec<Op>,
    /// One per op. The precompiled grammar leaves them out, to load faster.
    #[serde(skip)]
    pub(super) origins: Vec<Origin>,
    /// The registers, other than the daughters, that start as unconstrained values.
    pub(super) variables: Vec<Register>,
    pub(super) registers: usize,
}
