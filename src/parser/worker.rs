//! One thread's way through the stages.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use tracing::{debug_span, trace_span};

use super::guard::guarded;
use super::scoring::Scoring;
use super::search::Plan;
use super::words::fill_words;
use super::{Guidance, Parse, Parser, Reading, Status, confidence, unguided};
use crate::base::clock;
use crate::base::sentence::{MAX_TOKENS, Sentence};
use crate::base::tree::{Entity, Tree};
use crate::dutch::fragments;
use crate::dutch::hints::add_hints;
use crate::dutch::proposals::Proposals;
use crate::engine::chart::{Budget, Chart, Dependency, Guide, Room};
use crate::engine::filter::Spline;
use crate::engine::grammar::{GoalId, Types};
use crate::engine::lattice::{Lattice, Level};
use crate::engine::recovery::{Derivation, Features, ModelJudge, Recovery, Structure, best_fragments};
use crate::network::Scores;

/// What a time-out keeps back, for each token, to build the tree and its lemmas.
const FINISHING_TIME: Duration = Duration::from_micros(10);
/// What the network must leave besides, for the lattice and the guide, which do not check the deadline.
const LOOK_UP_TIME: Duration = Duration::from_micros(6);

/// The network cannot be stopped while it works ahead, so it does that only under a time-out that it will not reach.
const PATIENT_TIMEOUT: Duration = Duration::from_millis(100);

/// The memory and caches of one parsing thread.
pub struct Worker<'a> {
    pub(crate) parser: &'a Parser,
    scoring: Scoring<'a>,
    pub(crate) chart: Chart<'a>,
    pub(crate) level: Level,
    /// The parser's own, except while a generated sentence is read back in the time that is left.
    pub(super) timeout: Option<Duration>,
    is_busy: bool,
    pub(crate) wanted: Wanted,
}

/// What a parse holds besides its best tree. It starts as the parser's options say, and may change per sentence.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub readings: usize,
    pub derivations: bool,
}

/// What is known of a sentence once the worker's chart holds its forest.
pub(crate) struct Analysis<'s> {
    pub proposals: Proposals<'s>,
    pub lattice: Lattice<'s>,
    pub guide: Guide,
    /// The network's lemmas; empty if it has not run.
    lemmas: Vec<String>,
    entities: Vec<Entity>,
    pub budget: Budget,
    beam: usize,
    search_start: Instant,
}

impl Parser {
    pub(super) fn chart(&self) -> Chart<'_> {
        let room = if self.guidance == Guidance::None { Room::AMPLE } else { Room::USUAL };
        Chart::with_room(&self.grammar, room)
    }
}

impl<'a> Worker<'a> {
    pub(super) fn new(parser: &'a Parser) -> Self {
        let wanted = Wanted { readings: parser.options.n_best, derivations: parser.options.derivations };
        Self {
            parser,
            scoring: Scoring::new(parser),
            chart: parser.chart(),
            level: if parser.options.strict { Level::Strict } else { Level::Relaxed },
            timeout: parser.options.timeout,
            is_busy: false,
            wanted,
        }
    }

    /// Parses one sentence. Every sentence gets an answer, if need be a flat tree that says why.
    pub fn parse(&mut self, sentence: &Sentence) -> Parse {
        guarded(sentence, |sentence| {
            // After a panic its memory may be half updated.
            if std::mem::replace(&mut self.is_busy, true) {
                *self = Self { is_busy: true, wanted: self.wanted, ..Self::new(self.parser) };
            }
            let parse = self.parser.parse_respelled(sentence, |sentence| self.parse_plain(sentence));
            self.is_busy = false;
            parse
        })
    }

    /// Runs the network on the sentences that are to be parsed next, which is faster than one by one.
    pub(crate) fn prepare<'s>(&mut self, sentences: impl Iterator<Item = &'s Sentence>) {
        let is_patient = self.timeout.is_none_or(|timeout| timeout >= PATIENT_TIMEOUT);
        if self.parser.grammar.uses_tags && is_patient {
            let _stage = trace_span!("network ahead").entered();
            // If this panics, the sentence at fault will do so again, where that is reported.
            self.is_busy |= catch_unwind(AssertUnwindSafe(|| self.scoring.prepare(sentences))).is_err();
        }
    }

    fn parse_plain(&mut self, sentence: &Sentence) -> Parse {
        let _sentence =
            debug_span!("sentence", key = %sentence.key, tokens = sentence.tokens.len()).entered();
        let start = clock::now();
        let Some(mut analysis) = self.analyse(sentence, start) else {
            let status = if (1..=MAX_TOKENS).contains(&sentence.tokens.len()) {
                Status::Timeout
            } else {
                Status::Refused
            };
            return Parse { status, elapsed: start.elapsed(), ..Parse::refused(sentence) };
        };
        let wanted = self.wanted;
        let (derivations, score) = self.best_answer(&mut analysis);
        let status = match () {
            () if analysis.budget.was_spent() => Status::Timeout,
            () if score.is_none() => Status::Fragments,
            () => Status::Full,
        };
        let search_time = analysis.search_start.elapsed();
        let first = self.reading(&sentence.key, &analysis, &derivations, score);
        let mut readings = Vec::from_iter((wanted.readings > 0 || wanted.derivations).then(|| first.clone()));
        if wanted.readings > 1 && status == Status::Full {
            readings.extend(self.further_readings(&mut analysis, &first));
        }
        let Budget { items, steps, filtered, .. } = analysis.budget;
        let elapsed = start.elapsed() + self.scoring.time_ahead;
        Parse {
            tree: first.tree,
            status,
            relaxed: Vec::new(),
            elapsed,
            items,
            steps,
            filtered,
            readings,
            search_time,
        }
    }

    /// Runs the stages up to the chart. `None` if the sentence is empty or too long, or if time runs out before.
    pub(crate) fn analyse<'s>(&mut self, sentence: &'s Sentence, start: Instant) -> Option<Analysis<'s>>
    where
        'a: 's,
    {
        let parser = self.parser;
        let forms: Vec<&str> = sentence.forms().collect();
        if !(1..=MAX_TOKENS).contains(&forms.len()) {
            return None;
        }
        let timeout = self.timeout;
        let deadline_leaving = |per_token: Duration| {
            let timeout = timeout?;
            start.checked_add(timeout - (per_token * forms.len() as u32).min(timeout / 2))
        };
        let scores = if parser.grammar.uses_tags {
            let _stage = trace_span!("network").entered();
            Some(self.scoring.scores(&forms, deadline_leaving(FINISHING_TIME + LOOK_UP_TIME))?)
        } else {
            None
        };
        let (scores, entities) = scores.unzip();
        let less_time_ahead =
            |deadline: Instant| deadline.checked_sub(self.scoring.time_ahead).unwrap_or(start);
        let analysis =
            self.search(sentence, scores, deadline_leaving(FINISHING_TIME).map(less_time_ahead), None);
        Some(Analysis { entities: entities.unwrap_or_default(), ..analysis })
    }

    /// As [`Self::analyse`], with scores from elsewhere, which have the classes of the parser's network.
    pub(crate) fn analyse_scored<'s>(&mut self, sentence: &'s Sentence, scores: Scores) -> Analysis<'s>
    where
        'a: 's,
    {
        self.search(sentence, Some(scores), None, None)
    }

    /// The best parse by such scores.
    pub(crate) fn spanning_tree(&mut self, forms: &[&str], scores: Scores) -> Option<Tree> {
        let (tree, spans) = self.tree_from_scores(&Sentence::from_tokens("", forms.iter().copied()), scores);
        spans.then_some(tree)
    }

    /// The same, but fragments if nothing spans; and whether something does.
    pub(crate) fn tree_from_scores(&mut self, sentence: &Sentence, scores: Scores) -> (Tree, bool) {
        let mut analysis = self.analyse_scored(sentence, scores);
        let (derivations, score) = self.best_answer(&mut analysis);
        (self.tree(&sentence.key, &analysis, &derivations, score.is_some()), score.is_some())
    }

    /// The best spanning parse with its score, or else the best fragments.
    fn best_answer(&mut self, analysis: &mut Analysis) -> (Vec<Derivation>, Option<f32>) {
        match self.best_parses(analysis, 1).pop() {
            Some((parse, score)) => (vec![parse], Some(score)),
            None if self.chart.is_guided() => {
                (best_fragments(&self.chart, &analysis.lattice, &analysis.guide), None)
            }
            None => (self.unguided_fragments(analysis), None),
        }
    }

    /// The words' readings choose the fragments, and the selection model what is inside them.
    fn unguided_fragments(&mut self, analysis: &mut Analysis) -> Vec<Derivation> {
        let mut budget = analysis.budget.reserve();
        analysis.lattice =
            unguided::search_fragments(&mut self.chart, &analysis.proposals, &analysis.guide, &mut budget);
        let features = self.features(analysis);
        let judge = ModelJudge::new(&self.parser.model, &features);
        let mut recovery = Recovery::new(&self.parser.grammar, &self.chart, judge);
        let rebuilt = |fragment: Derivation| {
            let best = recovery.best_of(&[fragment.item], 1, &mut budget).and_then(|mut best| best.pop());
            best.map_or(fragment, |(best, _)| best)
        };
        let fragments = best_fragments(&self.chart, &analysis.lattice, &analysis.guide)
            .into_iter()
            .map(rebuilt)
            .collect();
        analysis.budget.count_in(&budget);
        fragments
    }

    /// The best analysis of all the words as one phrase of these types.
    pub(crate) fn phrase_tree(&mut self, forms: &[&str], types: Types) -> Option<Reading> {
        let (grammar, sentence) = (&self.parser.grammar, Sentence::from_tokens("", forms.iter().copied()));
        let scores =
            if grammar.uses_tags { self.scoring.scores(forms, None).map(|(scores, _)| scores) } else { None };
        // The start type goes the way of every sentence.
        let other_types = Some(types).filter(|&types| types != grammar.goals[GoalId::START.index()].types);
        let mut analysis = self.search(&sentence, scores, None, other_types);
        let (parse, score) = self.best_parses(&mut analysis, 1).pop()?;
        let derivation = parse.display(grammar, &self.chart, &analysis.lattice, forms);
        Some(Reading {
            tree: self.tree("", &analysis, &[parse], true),
            score,
            derivation,
            splines: Vec::new(),
        })
    }

    /// `types` are those of the phrase to look for, if that is not a whole sentence.
    fn search<'s>(
        &mut self,
        sentence: &'s Sentence,
        mut scores: Option<Scores>,
        deadline: Option<Instant>,
        types: Option<Types>,
    ) -> Analysis<'s>
    where
        'a: 's,
    {
        let parser = self.parser;
        let forms: Vec<&str> = sentence.forms().collect();
        let look_up = trace_span!("lexicon").entered();
        let is_guided = parser.guidance == Guidance::Network || types.is_some();
        if let Some(scores) = scores.as_mut().filter(|_| is_guided) {
            add_hints(scores, &forms, &parser.network);
        }
        let (proposals, plan) = match &scores {
            Some(scores) => (
                Proposals::from_scores(&parser.grammar, &forms, &parser.lexicon, &parser.network, scores),
                parser.plan,
            ),
            None => (Proposals::from_grammar(&parser.grammar, &forms), Plan::EXHAUSTIVE),
        };
        let mut proposals = proposals.annotate(&sentence.annotations);
        proposals.level = self.level;
        let guide = |scores: &Scores| Guide::from_arcs(&scores.arcs, &parser.labels, &proposals.optional);
        let mut guide =
            scores.as_ref().filter(|_| is_guided).map_or_else(|| Guide::neutral(forms.len()), guide);
        for unit in proposals.required_units() {
            guide.insist_on(unit, Dependency::within_unit(unit.start, unit.end));
        }
        drop(look_up);
        let (mut budget, search_start) = (Budget::new(deadline, parser.options.max_steps), Instant::now());
        let filter = parser.filter.as_ref();
        let lattice = match types {
            Some(types) => plan.search_phrase(&mut self.chart, &proposals, &guide, types),
            None if is_guided => plan.search(&mut self.chart, &proposals, &guide, filter, &mut budget),
            None => {
                budget.keep_back(unguided::FRAGMENTS_SHARE);
                unguided::search(&mut self.chart, &proposals, filter, &mut budget)
            }
        };
        let lemmas = scores.map(|scores| scores.lemmas).unwrap_or_default();
        Analysis {
            proposals,
            lattice,
            guide,
            lemmas,
            entities: Vec::new(),
            budget,
            beam: if is_guided { plan.beam } else { unguided::BEAM },
            search_start,
        }
    }

    pub(crate) fn features<'s>(&self, analysis: &'s Analysis) -> Features<'s>
    where
        'a: 's,
    {
        let features = Features::new(
            &self.parser.grammar,
            &analysis.lattice,
            analysis.proposals.word_keys(),
            &analysis.guide,
        );
        let features =
            if self.parser.guidance == Guidance::None { features.with_surroundings() } else { features };
        if analysis.lemmas.is_empty() {
            features
        } else {
            features.with_preferences(&self.parser.preferences, &analysis.lemmas)
        }
    }

    /// Up to `count` spanning parses, best first. Without time for the model, the guide chooses one.
    pub(crate) fn best_parses(&self, analysis: &mut Analysis, count: usize) -> Vec<(Derivation, f32)> {
        let _stage = trace_span!("recovery").entered();
        let mut budget = std::mem::take(&mut analysis.budget);
        let mut parses = None;
        if (analysis.beam > 0 || count > 1) && !self.chart.forest.roots.is_empty() && !budget.was_spent() {
            let features = self.features(analysis);
            let judge = ModelJudge::new(&self.parser.model, &features);
            parses = Recovery::new(&self.parser.grammar, &self.chart, judge)
                .best(analysis.beam.max(count), &mut budget);
        }
        analysis.budget = budget;
        let mut parses = parses
            .unwrap_or_else(|| Derivation::best_by_guide(&self.chart, &analysis.guide).into_iter().collect());
        parses.truncate(count);
        parses
    }

    pub(crate) fn splines(&self, lattice: &Lattice, derivation: &Derivation) -> Vec<Spline> {
        derivation.splines(&self.parser.grammar, &self.chart, lattice)
    }

    pub(crate) fn tree(
        &self,
        key: &str,
        analysis: &Analysis,
        derivations: &[Derivation],
        is_spanning: bool,
    ) -> Tree {
        let _stage = trace_span!("tree").entered();
        let mut structure = Structure::new(&self.parser.grammar, &self.chart, &analysis.lattice, derivations);
        if !is_spanning {
            structure.join_fragments(&analysis.guide, fragments::category_of, &fragments::UNIQUE_RELATIONS);
            fragments::label_main_clauses(&mut structure);
        }
        let mut tree = structure.tree();
        key.clone_into(&mut tree.key);
        fill_words(&mut tree, &analysis.proposals, &structure.entries, self.parser, &analysis.lemmas);
        tree.mark_entities(&analysis.entities);
        if !analysis.lemmas.is_empty() && self.parser.guidance == Guidance::Network {
            confidence::mark(&mut tree, &analysis.guide, &self.parser.grammar, &analysis.lattice.optional);
        }
        if let Some(info) = &mut tree.parser {
            // One phrase that is not of the start type is no full parse either.
            info.is_fragmentary |= !is_spanning;
        }
        tree
    }
}
