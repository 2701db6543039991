//! Files of events and sentences, and how well a model labels them.

use std::path::Path;

use hashbrown::{HashMap, HashSet};

use super::Graph;
use crate::base::input::{Encoding, Files, Lines, clean, without_control_codes};
use crate::base::sentence::Sentence;
use crate::base::tree::{Tree, Word};
use crate::dutch::tokenizer::Tokenizer;
use crate::parser::{Parser, Worker};
use crate::tools::batch::map_in_order;
use crate::{Error, Result};

/// From this probability on, a sentence counts as a mention.
pub(crate) const DECISION_THRESHOLD: f64 = 0.5;
const MAX_LINE_BYTES: usize = 1 << 20;
const NAME_PART: &str = "SPEC(deeleigen)";
/// The length of *van* and *der*.
const LONGEST_NAME_PARTICLE: usize = 3;
const YES: [&str; 6] = ["1", "1.0", "true", "yes", "ja", "waar"];
const NO: [&str; 6] = ["0", "0.0", "false", "no", "nee", "onwaar"];
/// A row that ends in one of each is a header.
const EVENT_COLUMNS: [&str; 2] = ["event", "gebeurtenis"];
const SENTENCE_COLUMNS: [&str; 4] = ["sentence", "text", "zin", "tekst"];

#[derive(Debug, PartialEq)]
pub(crate) struct Pair {
    /// Whether the sentence mentions the event, if the file says so.
    pub label: Option<bool>,
    pub event: String,
    pub sentence: String,
}

/// An item for each line, apart from empty ones and headers.
pub(crate) fn read_pairs(
    path: &Path,
    encoding: Option<Encoding>,
    needs_labels: bool,
) -> Result<Vec<Result<Pair>>> {
    let mut pairs = Vec::new();
    for stream in Files::new(&[path.to_owned()], |_| true)? {
        let lines = Lines::new(stream?, encoding)?.whole(MAX_LINE_BYTES);
        let file = lines.name().to_owned();
        for line in lines {
            let line = line?;
            let pair = Pair::read(&line.text, needs_labels).transpose();
            pairs.extend(pair.map(|pair| pair.map_err(|message| Error::syntax(&file, line.number, message))));
        }
    }
    Ok(pairs)
}

/// Undoes the quoting of a spreadsheet. A sentence that only starts and ends with a quotation keeps its marks.
fn unquoted(cell: &str) -> String {
    let cell = without_control_codes(cell);
    let cell = clean(&cell);
    let cell = cell.trim();
    let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let inside = inside.filter(|inside| !inside.replace("\"\"", "").contains('"'));
    inside.map_or_else(|| cell.to_owned(), |inside| inside.trim().replace("\"\"", "\""))
}

fn is_among(cell: &str, names: &[&str]) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(cell))
}

impl Pair {
    fn read(line: &str, needs_label: bool) -> std::result::Result<Option<Self>, String> {
        let cells: Vec<String> = line.split('\t').map(unquoted).filter(|cell| !cell.is_empty()).collect();
        let is_label = |cell: &str| is_among(cell, &YES) || is_among(cell, &NO);
        let (label, event, sentence) = match &cells[..] {
            [] => return Ok(None),
            [.., event, sentence]
                if is_among(event, &EVENT_COLUMNS) && is_among(sentence, &SENTENCE_COLUMNS) =>
            {
                return Ok(None);
            }
            [.., first, second] if is_among(first, &SENTENCE_COLUMNS) && is_among(second, &EVENT_COLUMNS) => {
                return Err("the column of events must come before that of sentences".into());
            }
            [label, event, sentence] if is_label(label) => (Some(is_among(label, &YES)), event, sentence),
            [label, _, _] => return Err(format!("the first of three columns must be 1 or 0, not `{label}`")),
            [event, sentence] if !needs_label && !is_label(event) => (None, event, sentence),
            _ if needs_label => {
                return Err("expected 1 or 0, an event and a sentence, with tabs between them".into());
            }
            _ => return Err("expected an event and a sentence, with a tab between them".into()),
        };
        Ok(Some(Self { label, event: event.clone(), sentence: sentence.clone() }))
    }
}

/// The tree of a text that need not be a whole sentence. *Anna belt Tom* can pass for one name. It is then parsed
/// as *hij belt hem*, and gets its names back.
pub(crate) fn parse_phrase(worker: &mut Worker, tokenizer: &Tokenizer, text: &str) -> Tree {
    let tree = worker.parse(&tokenizer.sentence("", text)).tree;
    let words = || tree.words.iter().filter(|word| word.postag != "LET()");
    let forms: Vec<&str> = words().map(|word| &*word.form).collect();
    let is_verb = |form: &&str| form.starts_with(char::is_lowercase) && form.len() > LONGEST_NAME_PARTICLE;
    let verb = forms.iter().position(is_verb).filter(|&at| at > 0 && at + 1 < forms.len());
    let Some(verb) = verb.filter(|_| words().all(|word| word.postag == NAME_PART)) else { return tree };
    let mut clause = worker.parse(&Sentence::from_tokens("", ["hij", forms[verb], "hem"])).tree;
    let [subject, _, object] = &mut clause.words[..] else { return tree };
    for (word, name) in [(subject, &forms[..verb]), (object, &forms[verb + 1..])] {
        *word = Word { form: name.join(" "), postag: NAME_PART.into(), ..Word::default() };
    }
    clause
}

/// The graphs of the events and sentences of some pairs. Each text is parsed once.
pub(crate) fn parse_pairs<'a>(
    pairs: impl IntoIterator<Item = &'a Pair>,
    (parser, tokenizer): (&Parser, &Tokenizer),
    jobs: usize,
) -> Result<HashMap<&'a str, Graph>> {
    let (mut seen, mut graphs) = (HashSet::new(), HashMap::new());
    let texts = pairs.into_iter().flat_map(|pair| [&*pair.event, &*pair.sentence]);
    let texts: Vec<&str> = texts.filter(|&text| seen.insert(text)).collect();
    let parse = |worker: &mut Worker, text: &'a str| {
        (text, Graph::of(&parse_phrase(worker, tokenizer, text), parser.network.vectors()))
    };
    let keep = |(text, graph)| {
        graphs.insert(text, graph);
        Ok(())
    };
    map_in_order(texts.into_iter().map(Ok), jobs, || parser.worker(), parse, keep)?;
    Ok(graphs)
}

/// Counts of pairs.
#[derive(Default)]
pub(crate) struct Tally {
    pub pairs: u64,
    pub mentions: u64,
    found: u64,
    rightly_found: u64,
}

impl Tally {
    /// Takes each pair's label and probability.
    pub fn of(answers: impl IntoIterator<Item = (bool, f64)>) -> Self {
        let mut tally = Self::default();
        for (is_mention, probability) in answers {
            let is_found = probability >= DECISION_THRESHOLD;
            tally.pairs += 1;
            tally.mentions += u64::from(is_mention);
            tally.found += u64::from(is_found);
            tally.rightly_found += u64::from(is_mention && is_found);
        }
        tally
    }

    /// Precision, recall and F, in percent.
    pub fn scores(&self) -> [f64; 3] {
        let percent = |part: u64, whole: u64| 100.0 * part as f64 / whole.max(1) as f64;
        let right = self.rightly_found;
        [
            percent(right, self.found),
            percent(right, self.mentions),
            percent(2 * right, self.found + self.mentions),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pair(label: Option<bool>, event: &str, sentence: &str) -> Option<Pair> {
        Some(Pair { label, event: event.into(), sentence: sentence.into() })
    }

    #[test]
    fn a_row_is_read_as_a_spreadsheet_saves_it() {
        let read = |line| Pair::read(line, false).unwrap();
        assert_eq!(read("regen\0\tHet regent.\t\t"), pair(None, "regen", "Het regent."));
        assert_eq!(
            read("WAAR\t\"regen\"\t\"Hij zei \"\"nat\"\".\""),
            pair(Some(true), "regen", "Hij zei \"nat\".")
        );
        assert_eq!(
            read("0\tregen\t\"Nat\" of \"droog\""),
            pair(Some(false), "regen", "\"Nat\" of \"droog\"")
        );
        assert_eq!([read("label\tEvent\tSentence"), read("\t \t")], [None, None]);
    }

    #[test]
    fn a_row_that_lacks_a_cell_or_has_another_label_is_a_fault() {
        for line in
            ["regen;Het regent.", "1\t\tHet regent.", "2\tregen\tHet regent.", "1\ta\tb\tc", "zin\tevent"]
        {
            assert!(Pair::read(line, false).is_err(), "{line}");
        }
        assert!(Pair::read("regen\tHet regent.", true).is_err());
    }

    #[test]
    fn precision_and_recall_count_from_the_threshold() {
        let tally = Tally::of([(true, 0.5), (true, 0.4), (true, 0.1), (true, 0.0), (false, 0.2)]);
        assert_eq!((tally.scores(), Tally::default().scores()), ([100.0, 25.0, 40.0], [0.0; 3]));
    }
}
