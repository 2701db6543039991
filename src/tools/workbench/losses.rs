//! Where the gold parse is lost: the best accuracy that is still possible after each stage.

use std::time::Instant;

use super::guided::{guided_tree, parse_guided};
use crate::Result;
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::engine::chart::Budget;
use crate::engine::recovery::{Derivation, GoldJudge, Recovery};
use crate::parser::{Analysis, Parser, Worker};
use crate::tools::batch::map_in_order;
use crate::tools::eval::Scores;

/// What each stage has lost, if the accuracy drops there.
pub(crate) const STAGES: [&str; 6] = [
    "outside the grammar",
    "lost to the tag filter",
    "lost to pruning by the network",
    "lost to the spline filter",
    "ranked too low",
    "lost in the beam",
];
/// A beam that is wide enough to stand for none.
const WIDE_BEAM: usize = 32;

/// The tree of the parse that `choose` takes from the forest, or else the parser's own answer.
fn chosen(
    worker: &mut Worker,
    sentence: &Sentence,
    choose: impl FnOnce(&Worker, &mut Analysis) -> Option<Derivation>,
) -> Tree {
    let tree = worker.analyse(sentence, Instant::now()).and_then(|mut analysis| {
        let parse = choose(worker, &mut analysis)?;
        Some(worker.tree(&sentence.key, &analysis, &[parse], true))
    });
    tree.unwrap_or_else(|| worker.parse(sentence).tree)
}

fn trees((unfiltered, filtered): &mut (Worker, Worker), gold: &Tree) -> [Option<Tree>; 6] {
    let sentence = Sentence::from_tokens(&gold.key, gold.forms());
    let grammar = &unfiltered.parser.grammar;
    let oracle = |worker: &Worker, analysis: &mut Analysis| {
        let judge = GoldJudge::new(gold, grammar, &analysis.lattice);
        Some(Recovery::new(grammar, &worker.chart, judge).best(1, &mut Budget::default())?.pop()?.0)
    };
    let tagged = unfiltered.analyse(&sentence, Instant::now());
    [
        parse_guided(grammar, &mut unfiltered.chart, gold).map(|guided| guided.tree),
        tagged.map(|analysis| {
            guided_tree(
                grammar,
                &mut unfiltered.chart,
                gold,
                &analysis.proposals.levelled(unfiltered.parser.plan.width()),
            )
            .tree
        }),
        Some(chosen(unfiltered, &sentence, oracle)),
        Some(chosen(filtered, &sentence, oracle)),
        Some(chosen(filtered, &sentence, |worker, analysis| {
            Some(worker.best_parses(analysis, WIDE_BEAM).into_iter().next()?.0)
        })),
        Some(filtered.parse(&sentence).tree),
    ]
}

/// The concept accuracy after each of the [`STAGES`]. The parsers differ only in their spline filter.
pub(crate) fn measure_losses(
    unfiltered: &Parser,
    filtered: &Parser,
    gold: &[Tree],
    jobs: usize,
) -> Result<[f64; 6]> {
    let mut scores: [Scores; 6] = Default::default();
    let workers = || (unfiltered.worker(), filtered.worker());
    map_in_order(
        gold.iter().map(Ok),
        jobs,
        workers,
        |workers, gold| (trees(workers, gold), gold),
        |(trees, gold)| {
            scores.iter_mut().zip(&trees).for_each(|(scores, tree)| _ = scores.add(gold, tree.as_ref()));
            Ok(())
        },
    )?;
    Ok(scores.map(|scores| scores.figures().ca))
}
