//! Other annotations that follow from a tree: Universal Dependencies, and Alpino's own leaf attributes.

#[cfg(test)]
mod examples;
mod layer;
mod placement;
mod tag;
mod ud;

pub(crate) use layer::add_alpino_layer;
pub(crate) use ud::to_conllu;
