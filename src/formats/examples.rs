//! A tree that the tests of both conversions use.

use crate::base::tree::Tree;

/// *Het huisje wordt door Anna opgeknapt.*
pub(super) fn passive() -> Tree {
    Tree::from_brackets(
        "(top (--/smain (su/np (det Het het LID(bep,stan,evon)) (hd huisje huis N(soort,ev,dim,onz,stan)))
         (hd wordt worden WW(pv,tgw,met-t)) (vc/ppart (mod/pp (hd door door VZ(init))
         (obj1 Anna Anna N(eigen,ev,basis,zijd,stan))) (hd opgeknapt op_knappen WW(vd,vrij,zonder))))
         (-- . . LET()))",
    )
}
