//! Guided parsing: the derivation that comes closest to a gold tree.

use crate::base::sentence::MAX_TOKENS;
use crate::base::tree::Tree;
use crate::dutch::proposals::Proposals;
use crate::engine::chart::{Budget, Chart, Guide};
use crate::engine::filter::Spline;
use crate::engine::grammar::Grammar;
use crate::engine::recovery::{Derivation, Structure, best_fragments};
use crate::parser::GUIDED;

pub(crate) struct GuidedParse {
    /// It has the gold words. Fragments, if nothing spans, are not joined: the gold tree would do that for free.
    pub tree: Tree,
    /// Empty if nothing spans.
    pub splines: Vec<Spline>,
}

/// `None` for a tree without words or with too many.
pub(crate) fn parse_guided(grammar: &Grammar, chart: &mut Chart, gold: &Tree) -> Option<GuidedParse> {
    if !(1..=MAX_TOKENS).contains(&gold.words.len()) {
        return None;
    }
    let frames = Proposals::frames_near(gold);
    Some(guided_tree(grammar, chart, gold, &Proposals::from_tree(grammar, gold, &frames)))
}

pub(super) fn guided_tree(
    grammar: &Grammar,
    chart: &mut Chart,
    gold: &Tree,
    proposals: &Proposals,
) -> GuidedParse {
    let guide = Guide::from_tree(gold, grammar, &proposals.optional);
    let lattice = GUIDED.search(chart, proposals, &guide, None, &mut Budget::default());
    let mut splines = Vec::new();
    let derivations = match Derivation::best_by_guide(chart, &guide) {
        Some((parse, _)) => {
            splines = parse.splines(grammar, chart, &lattice);
            vec![parse]
        }
        None => best_fragments(chart, &lattice, &guide),
    };
    let tree = Tree {
        key: gold.key.clone(),
        words: gold.words.clone(),
        ..Structure::new(grammar, chart, &lattice, &derivations).tree()
    };
    GuidedParse { tree, splines }
}
