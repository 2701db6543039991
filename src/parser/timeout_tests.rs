//! Time-outs that strike at every point of a parse, by a simulated clock.

use super::*;
use crate::base::clock::simulated::{self, TICK};

const TEXT: &str = "Volgens de wethouder , die gisteren uit Gent terugkwam , wil de gemeente de oude brug over het \
    kanaal en de sluis volgend jaar door een aannemer laten slopen .";

/// The stage that sees the deadline pass, and each later one, may look at the clock once more.
const MOST_READINGS_AFTER_THE_DEADLINE: u32 = 4;

#[test]
fn a_deadline_stops_every_stage_and_leaves_a_whole_tree() {
    let sentence = Sentence::from_tokens("1", TEXT.split_whitespace());
    let mut parser = Parser::new(&Options { timeout: Some(TICK * 1_000_000), ..Options::default() }).unwrap();
    let (unhurried, readings) = simulated::run(|| parser.worker().parse(&sentence));
    assert_eq!(unhurried.status, Status::Full);

    let (mut flat, mut fragmented) = (0, 0);
    for ticks in (1..readings).step_by(readings as usize / 25 + 1) {
        parser.options.timeout = Some(TICK * ticks);
        let (parse, taken) = simulated::run(|| parser.worker().parse(&sentence));
        assert_eq!(parse.status, Status::Timeout, "after {ticks} of {readings} readings");
        assert!(taken <= ticks + MOST_READINGS_AFTER_THE_DEADLINE, "{taken} readings for {ticks}");
        assert!(parse.tree.yields()[Tree::TOP].iter().copied().eq(0..sentence.tokens.len()));
        flat += usize::from(parse.steps == 0);
        fragmented += usize::from(parse.steps > 0 && !parse.tree.parser.unwrap().is_spanning());
    }
    assert!(flat > 0 && fragmented > 0, "both the network and the chart must have been stopped");
}

#[test]
fn a_worker_that_timed_out_parses_the_next_sentence_as_a_fresh_one_does() {
    let sentence = Sentence::from_tokens("1", TEXT.split_whitespace());
    let mut parser = Parser::new(&Options { timeout: Some(TICK * 1_000_000), ..Options::default() }).unwrap();
    let (fresh, readings) = simulated::run(|| parser.worker().parse(&sentence));
    parser.options.timeout = Some(TICK * (readings * 3 / 4));
    let mut worker = parser.worker();
    assert_eq!(simulated::run(|| worker.parse(&sentence)).0.status, Status::Timeout);
    // By the real clock, the same time-out is minutes long.
    assert_eq!(worker.parse(&sentence).tree, fresh.tree);
}

#[test]
fn reading_back_stops_at_the_deadline_and_keeps_the_first_sentence() {
    let mut parser = Parser::new(&Options { timeout: Some(TICK * 1_000_000), ..Options::default() }).unwrap();
    let sentence = Sentence::from_tokens("1", "Morgen gaan wij met de bus naar school .".split(' '));
    let outline = crate::Outline::from(&parser.worker().parse(&sentence).tree);
    let (unhurried, readings) = simulated::run(|| parser.worker().generate(&outline, 5).unwrap().texts());
    let (_, unread) = simulated::run(|| parser.worker().generate_all_orders(&outline, 10).unwrap());

    let ticks = unread.midpoint(readings);
    parser.options.timeout = Some(TICK * ticks);
    let (hurried, taken) = simulated::run(|| parser.worker().generate(&outline, 5).unwrap().texts());
    assert!(unhurried.starts_with(&hurried) && (1..5).contains(&hurried.len()), "{hurried:?}");
    assert!(taken <= ticks + 2 * MOST_READINGS_AFTER_THE_DEADLINE, "{taken} readings for {ticks}");
}
