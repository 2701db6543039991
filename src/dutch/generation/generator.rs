//! The searches for one outline: for the whole of it, and if that fails for its parts.

use std::collections::BTreeMap;

use super::choices::{Fit, Input};
use super::forms::Forms;
use super::part::{Part, PartBuilder};
use super::precedence::{Order, arrange, members_of};
use super::punctuation::{Written, final_mark, punctuate};
use super::sequence::Sequences;
use super::{FluencyModel, LemmaIndex};
use crate::base::choice::choice;
use crate::base::tree::outline::Outline;
use crate::base::tree::{NodeId, Tree};
use crate::dutch::lexicon::Lexicon;
use crate::engine::chart::{Budget, StepCache};
use crate::engine::generation::{Beam, Breadth, Fluency, Forest, Piece, Ranking, Reach, Realisation, search};
use crate::engine::grammar::{Grammar, name_key};

/// The strings that an item keeps while the best sentence is sought: if the order is open, and if it is given.
const WIDE_BEAM: Beam = Beam { size: 40, margin: 7.0 };
const NARROW_BEAM: Beam = Beam { size: 4, margin: f32::INFINITY };
/// The margin for the sentences that weights are fitted on, which must include bad ones.
const SAMPLE_MARGIN: f32 = 10.0;
/// The most words that change to agree, and the most relaxations, in one derivation.
const MOST_MENDED: u8 = 8;
const MOST_RELAXATIONS: u8 = 2;
/// What a pair of words gains by keeping the order of a faithful outline: more than fluency can make up for.
const KEPT_ORDER: f32 = 100.0;
/// A sentence that scores this much below the best has changed what it should have kept.
const LARGEST_GAP: f32 = 50.0;
/// The same for a faithful outline, whose other orders are offered as paraphrases and so must be fluent.
const LARGEST_FLUENT_GAP: f32 = 4.0;
/// Once an outline has taken this many steps, its remaining parts are ordered without the grammar.
const MOST_STEPS: u64 = 1_500_000;
/// The searches for a whole sentence.
const PASSES: [Pass; 4] = [
    Pass { fit: Fit::Exact, relaxes: false, reach: Reach::Usual },
    Pass { fit: Fit::Loose, relaxes: false, reach: Reach::Usual },
    Pass { fit: Fit::Exact, relaxes: false, reach: Reach::Wide },
    Pass { fit: Fit::Loose, relaxes: true, reach: Reach::Usual },
];

#[derive(Clone, Copy)]
struct Pass {
    fit: Fit,
    relaxes: bool,
    reach: Reach,
}

choice! {
    /// How much of an outline the grammar has realised.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Coverage {
        /// One strict derivation has it all
        Full = "full",
        /// One derivation has it all, but only with relaxations
        Relaxed = "relaxed",
        /// The grammar has realised its parts, and those are joined in a likely order
        Fragments = "fragments",
        /// The same, because time or steps ran out
        Timeout = "timeout",
    }
}

/// What generation needs besides the parser's grammar and lexicon.
pub(crate) struct Resources {
    pub model: FluencyModel,
    pub index: LemmaIndex,
}

pub(crate) struct Answer {
    /// Best first. Each is the outline's tree, with its words in their places and with punctuation.
    pub sentences: Vec<Tree>,
    pub coverage: Coverage,
    /// The names of the relaxations in the first sentence.
    pub relaxed: Vec<String>,
    /// Whether the outline remembers a sentence, of which these are paraphrases.
    pub is_faithful: bool,
}

pub(crate) struct Generator<'a, 'g> {
    pub grammar: &'a Grammar,
    pub lexicon: &'a Lexicon,
    pub resources: &'a Resources,
    pub cache: &'a mut StepCache<'g>,
    pub budget: Budget,
    pub may_relax: bool,
}

/// An outline with what the models say of it.
struct Task<'a> {
    input: Input,
    orders: Vec<Order>,
    sequences: Option<Sequences<'a>>,
    final_mark: &'static str,
    /// The nodes that have their place in the sentence already.
    is_taken: Vec<bool>,
    /// Whether a search has been too large, so that the next ones leave out the rarer orders.
    is_large: bool,
}

impl Task<'_> {
    fn is_faithful(&self) -> bool {
        self.input.shape.given.iter().any(|word| word.position.is_some())
    }

    /// Emits what the sequence model says of a string.
    fn rate_sequences(&mut self, part: &Part, realisation: &Realisation, mut emit: impl FnMut(u64, f32)) {
        let (shape, Some(sequences)) = (&self.input.shape, &mut self.sequences) else { return };
        let mut places = vec![None; shape.places.len()];
        for (place, choice) in realisation.choices(&part.target).enumerate() {
            places[part.nodes[usize::from(choice.node)]] = Some(place);
        }
        let emit_field = |phrase: NodeId, value: f32| {
            emit(Fluency::Sequence.general(), value);
            emit(Fluency::Sequence.key([name_key(shape.cat(phrase)), 0, 0]), value);
        };
        sequences.rate(|node| places[shape.places[node].head], emit_field);
    }
}

impl<'a> Generator<'a, '_> {
    /// Up to `count` different sentences, and at least one. The first does not depend on `count`.
    pub fn generate(&mut self, outline: &Outline, count: usize) -> Answer {
        let mut task = self.task(outline);
        let Some((part, forest)) = self.search_whole(&mut task) else {
            let mut written = Vec::new();
            self.join_daughters(&mut task, Tree::TOP, &mut written);
            let coverage = if self.budget.was_spent() { Coverage::Timeout } else { Coverage::Fragments };
            let sentences = vec![punctuate(&task.input.shape, &written, task.final_mark)];
            return Answer { sentences, coverage, relaxed: Vec::new(), is_faithful: task.is_faithful() };
        };
        let mut found = Vec::from_iter(self.first(&mut task, &part, &forest, true));
        if count > 1 {
            let gap = if task.is_faithful() { LARGEST_FLUENT_GAP } else { LARGEST_GAP };
            // Derivations that differ only in their tags take places in the beam.
            let size = WIDE_BEAM.size.max(NARROW_BEAM.size + 2 * count);
            let ranking = self.ranking(&task, &part, &forest, false);
            let beam = Beam { size, margin: WIDE_BEAM.margin + gap };
            let others = self.rescored(&mut task, (&part, &forest), ranking, true, beam);
            let best = others.first().map_or(0.0, |it| it.score);
            found.extend(others.into_iter().filter(|it| best - it.score < gap));
        }
        let steps = found.iter().take(1).flat_map(|it| &it.relaxed);
        let mut relaxed: Vec<String> =
            steps.flat_map(|&step| self.cache.relaxations(step)).map(|it| it.name.to_string()).collect();
        relaxed.sort();
        relaxed.dedup();
        let tree = |it: &Realisation| punctuate(&task.input.shape, &written(&part, it), task.final_mark);
        let mut seen = hashbrown::HashSet::new();
        let words = |tree: &Tree| -> Vec<String> {
            tree.forms().filter(|form| form.contains(char::is_alphanumeric)).map(String::from).collect()
        };
        let sentences =
            found.iter().map(tree).filter(|it| seen.insert(words(it))).take(count.max(1)).collect();
        Answer {
            sentences,
            coverage: if relaxed.is_empty() { Coverage::Full } else { Coverage::Relaxed },
            relaxed,
            is_faithful: task.is_faithful(),
        }
    }

    /// The best realisations of the whole outline, each as its words and its features.
    pub fn candidates(&mut self, outline: &Outline, count: usize) -> Vec<(Vec<String>, BTreeMap<u64, f32>)> {
        let mut task = self.task(outline);
        let Some((part, forest)) = self.search_whole(&mut task) else { return Vec::new() };
        let mut ranking = self.ranking(&task, &part, &forest, false);
        let found = ranking.best(&forest.sentences, true, Beam { size: count, margin: SAMPLE_MARGIN });
        let describe = |it: &Realisation| {
            let mut features = ranking.features_of(it);
            task.rate_sequences(&part, it, |key, value| *features.entry(key).or_default() += value);
            let tree = punctuate(&task.input.shape, &written(&part, it), task.final_mark);
            (tree.forms().map(String::from).collect(), features)
        };
        found.iter().map(describe).collect()
    }

    /// The string to give for the whole of a part, as a sentence or as a phrase.
    fn first(&self, task: &mut Task, part: &Part, forest: &Forest, is_sentence: bool) -> Option<Realisation> {
        let beam = if task.is_faithful() { NARROW_BEAM } else { WIDE_BEAM };
        let ranking = self.ranking(task, part, forest, true);
        self.rescored(task, (part, forest), ranking, is_sentence, beam).into_iter().next()
    }

    /// The best strings of a search, in the order of their whole scores.
    fn rescored(
        &self,
        task: &mut Task,
        (part, forest): (&Part, &Forest),
        mut ranking: Ranking,
        is_sentence: bool,
        beam: Beam,
    ) -> Vec<Realisation> {
        let scoring = self.resources.model.scoring();
        let mut found =
            ranking.best(if is_sentence { &forest.sentences } else { &forest.phrases }, is_sentence, beam);
        for it in &mut found {
            it.score += scoring.sum(|emit| task.rate_sequences(part, it, emit)) - ranking.foresight(it);
        }
        found.sort_by(|a, b| b.score.total_cmp(&a.score));
        found
    }

    fn inflector(&self) -> Forms<'_> {
        Forms { lexicon: self.lexicon, index: &self.resources.index }
    }

    fn task(&self, outline: &Outline) -> Task<'a> {
        let input = Input::new(outline, self.inflector());
        Task {
            orders: self.resources.model.precedence.orders(&input.shape),
            sequences: self.resources.model.sequence.as_ref().map(|model| model.read(&input.shape)),
            final_mark: final_mark(outline, &input.shape),
            is_taken: vec![false; input.shape.places.len()],
            is_large: false,
            input,
        }
    }

    /// A forest with a sentence.
    fn search_whole(&mut self, task: &mut Task) -> Option<(Part, Forest)> {
        let [root] = &task.input.shape.tree.nodes[Tree::TOP].daughters[..] else { return None };
        let (root, may_relax) = (root.node, self.may_relax);
        let mut passes = PASSES.into_iter().filter(|pass| may_relax || !pass.relaxes);
        passes
            .find_map(|pass| self.search(task, root, pass).filter(|(_, forest)| !forest.sentences.is_empty()))
    }

    fn search(
        &mut self,
        task: &mut Task,
        root: NodeId,
        Pass { fit, relaxes, reach }: Pass,
    ) -> Option<(Part, Forest)> {
        // A wide search is no use where the usual one is too large, and a narrow one cannot stand in for it.
        let is_wide = reach == Reach::Wide;
        if self.budget.is_spent() || self.budget.steps > MOST_STEPS || (is_wide && task.is_large) {
            return None;
        }
        let (grammar, inflector) = (self.grammar, self.inflector());
        let builder = PartBuilder { grammar, inflector, input: &task.input, orders: &task.orders, fit };
        let part = builder.build(root, &task.is_taken)?;
        let slips = u8::from(task.input.mends_agreement) * MOST_MENDED + u8::from(relaxes) * MOST_RELAXATIONS;
        loop {
            let breadth =
                Breadth { relaxes, slips, reach: if task.is_large { Reach::Narrow } else { reach } };
            let forest = search(grammar, self.cache, &part.target, breadth, &mut self.budget);
            if !forest.is_cut_short || is_wide || std::mem::replace(&mut task.is_large, true) {
                return Some((part, forest));
            }
        }
    }

    /// A faithful outline keeps the order of its conjuncts and the like, or with `keeps_order` that of all its words.
    fn ranking<'r>(
        &'r self,
        task: &Task,
        part: &'r Part,
        forest: &'r Forest,
        keeps_order: bool,
    ) -> Ranking<'r> {
        let mut ranking = Ranking::new(self.grammar, &part.target, forest, self.resources.model.scoring());
        let shape = &task.input.shape;
        let leaves = part.nodes.iter().enumerate().filter(|&(_, &node)| shape.is_leaf(node));
        let placed: Vec<_> =
            leaves.filter_map(|(at, &node)| Some((at, node, shape.position(node)?))).collect();
        let sequential: Vec<_> =
            task.orders.iter().filter(|it| it.is_sequential).map(|it| [it.first, it.second]).collect();
        for &(first, one, earlier) in &placed {
            for &(second, other, _) in placed.iter().filter(|&&(.., later)| earlier < later) {
                if keeps_order || sequential.contains(&[one, other]) || sequential.contains(&[other, one]) {
                    ranking.favour(first, second, KEPT_ORDER);
                }
            }
        }
        ranking
    }

    /// Writes the members of a phrase's domain in a likely order, each by the grammar if that can realise it.
    fn join_daughters(&mut self, task: &mut Task, phrase: NodeId, line: &mut Vec<Written>) {
        let mut members = Self::ordered(task, phrase);
        members.retain(|&member| !std::mem::replace(&mut task.is_taken[member], true));
        // The only daughter of the top node has just failed as a sentence.
        let has_failed = phrase == Tree::TOP && members.len() == 1;
        for member in members {
            if task.input.shape.is_leaf(member) {
                line.push(Written::Leaf(member, task.input.plain_tokens(member)));
            } else if has_failed || self.write_phrase(task, member, line).is_none() {
                self.join_daughters(task, member, line);
            }
        }
    }

    /// The members of a phrase's domain, with the phrases that are extraposed from them.
    fn ordered(task: &mut Task, phrase: NodeId) -> Vec<NodeId> {
        let mut members: Vec<NodeId> =
            members_of(&task.input.shape, phrase).iter().map(|it| it.node).collect();
        // The sequence model takes the conjuncts of gapping for one, since they have one head.
        let head = |&member: &NodeId| task.input.shape.places[member].head;
        let heads: hashbrown::HashSet<NodeId> = members.iter().map(head).collect();
        let is_gapping = task.input.shape.cat(phrase) == "conj" && heads.len() < members.len();
        let is_open = !task.is_faithful() && !is_gapping;
        let Some(field) = task.sequences.as_mut().filter(|_| is_open).and_then(|it| it.likeliest(phrase))
        else {
            members.retain(|&member| !task.is_taken[member]);
            arrange(&task.input.shape, &task.orders, &mut members);
            return members;
        };
        members.retain(|member| !field.contains(member));
        [members, field].concat()
    }

    fn write_phrase(&mut self, task: &mut Task, phrase: NodeId, line: &mut Vec<Written>) -> Option<()> {
        let (part, forest) = self.search(
            task,
            phrase,
            Pass { fit: Fit::Loose, relaxes: self.may_relax, reach: Reach::Usual },
        )?;
        line.extend(written(&part, &self.first(task, &part, &forest, false)?));
        part.nodes.iter().for_each(|&node| task.is_taken[node] = true);
        Some(())
    }
}

fn written(part: &Part, realisation: &Realisation) -> Vec<Written> {
    let write = |piece: &Piece| match *piece {
        Piece::Mark(mark) => Written::Mark(part.target.marks[mark].form),
        Piece::Word(choice) => {
            let choice = &part.target.choices[choice];
            Written::Leaf(part.nodes[usize::from(choice.node)], choice.tokens.clone())
        }
    };
    realisation.pieces.iter().map(write).collect()
}
