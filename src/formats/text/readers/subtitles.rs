//! The speech in SubRip (SRT) and WebVTT subtitles. Cues are joined, since a sentence often takes several.

use std::ops::Range;

use super::html::decode_references;
use super::{Passages, Reader};
use crate::base::input::{Lines, clean};
use crate::{Error, Result};

/// After this many seconds of silence, a capital starts a new sentence even if the last one had no stop.
const LONG_PAUSE: f64 = 2.0;
/// Past this size, the next certain end of a sentence ends the paragraph.
const PARAGRAPH_BYTES: usize = 1 << 12;
/// What stands on either side of a break between cues to say that the sentence goes on.
const CONTINUATIONS: [&str; 3] = ["...", "…", " -"];
/// The blocks of WebVTT that are no cues.
const OTHER_BLOCKS: [&str; 4] = ["WEBVTT", "NOTE", "STYLE", "REGION"];

pub(super) struct SubtitleReader {
    lines: Lines,
    place: Place,
    /// A line that is the number or name of a cue if times follow it, and else speech.
    doubtful: Option<String>,
    /// When the last cue ended; `None` before the first.
    last_end: Option<f64>,
    follows_pause: bool,
    /// Automatic captions time each word, and repeat each line in the next cue.
    is_rolling: bool,
    last_line: String,
    has_text: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    BetweenBlocks,
    InCue,
    InOtherBlock,
}

impl SubtitleReader {
    pub fn new(lines: Lines) -> Self {
        Self {
            lines,
            place: Place::BetweenBlocks,
            doubtful: None,
            last_end: None,
            follows_pause: false,
            is_rolling: false,
            last_line: String::new(),
            has_text: false,
        }
    }

    fn read_line(&mut self, line: &str, passages: &mut Passages) {
        if let Some(times) = cue_times(line) {
            self.follows_pause = self.last_end.is_some_and(|end| times.start - end >= LONG_PAUSE);
            (self.place, self.doubtful, self.last_end) = (Place::InCue, None, Some(times.end));
            return;
        }
        if line.is_empty() {
            self.doubtful
                .take_if(|_| self.place == Place::InCue)
                .inspect(|line| self.add_speech(line, passages));
            self.place = Place::BetweenBlocks;
            return;
        }
        self.doubtful.take().inspect(|line| self.add_speech(line, passages));
        let first_word = line.split_whitespace().next().unwrap_or_default();
        match self.place {
            Place::BetweenBlocks if OTHER_BLOCKS.contains(&first_word) => self.place = Place::InOtherBlock,
            Place::InCue if line.parse::<u64>().is_err() => self.add_speech(line, passages),
            Place::BetweenBlocks | Place::InCue => self.doubtful = Some(line.to_owned()),
            Place::InOtherBlock => {}
        }
    }

    fn add_speech(&mut self, line: &str, passages: &mut Passages) {
        self.is_rolling |= line.contains("><c>");
        let plain = decode_references(&without_tags(line)).trim().to_owned();
        if self.last_end.is_none() || plain.is_empty() || self.is_rolling && plain == self.last_line {
            return;
        }
        let (starts_turn, speech) = match plain.strip_prefix(['-', '–', '—']).or(plain.strip_prefix(">>"))
        {
            Some(speech) => (true, speech.trim_start()),
            None => (line.starts_with("<v"), plain.as_str()),
        };
        let resumed = CONTINUATIONS.iter().find_map(|dots| speech.strip_prefix(dots));
        let speech = resumed.unwrap_or(speech).trim_start();
        let is_lower_case = speech.starts_with(char::is_lowercase);
        let goes_on =
            (is_lower_case || resumed.is_some() && !starts_turn) && passages.remove_ending(&CONTINUATIONS);
        let is_sound = speech.starts_with('[') && speech.ends_with(']');
        let is_long = passages.paragraph().len() > PARAGRAPH_BYTES && ends_sentence(passages.paragraph());
        let is_after_break = std::mem::take(&mut self.follows_pause) || is_long || starts_turn;
        if is_sound || is_after_break && !goes_on && !is_lower_case {
            passages.end_paragraph();
        }
        passages.add_text(" ");
        passages.add_text(speech);
        if is_sound {
            passages.end_paragraph();
        }
        self.last_line = plain;
    }
}

impl Reader for SubtitleReader {
    fn read(&mut self, passages: &mut Passages) -> Result<bool> {
        let Some(line) = self.lines.next().transpose()? else {
            self.read_line("", passages);
            if self.has_text && self.last_end.is_none() {
                let message = "not subtitles: no line has times such as 00:00:01,000 --> 00:00:03,000";
                return Err(Error::format(self.lines.name(), message));
            }
            return Ok(false);
        };
        self.read_line(clean(&line.text).trim(), passages);
        self.has_text |= self.doubtful.is_some();
        Ok(true)
    }
}

/// A stop after a short word may belong to an abbreviation.
fn ends_sentence(text: &str) -> bool {
    const LONGEST_ABBREVIATION: usize = 5;
    let is_long = |word: &str| word.len() > LONGEST_ABBREVIATION && word.chars().all(char::is_lowercase);
    text.ends_with(['?', '!'])
        || text.strip_suffix('.').and_then(|text| text.rsplit(' ').next()).is_some_and(is_long)
}

/// The start and end in seconds, if this is the line that times a cue.
pub(in crate::formats::text) fn cue_times(line: &str) -> Option<Range<f64>> {
    let seconds = |time: &str| {
        let time = time.contains(':').then(|| time.replace(',', "."))?;
        time.split(':').try_fold(0.0, |sum, part| Some(sum * 60.0 + part.parse::<f64>().ok()?))
    };
    let (start, end) = line.split_once("-->")?;
    Some(seconds(start.trim())?..seconds(end.split_whitespace().next()?)?)
}

/// Drops `<i>`, `<v Jan>`, `<00:01.500>` and `{\an8}`, and leaves a `<` that opens no tag.
fn without_tags(line: &str) -> String {
    let mut plain = String::new();
    for piece in line.split_inclusive(['>', '}']) {
        let is_tag =
            |&at: &usize| piece[at + 1..].starts_with(|c: char| c.is_ascii_alphanumeric() || c == '/');
        let start = match piece.chars().next_back() {
            Some('>') => piece.rfind('<').filter(is_tag),
            Some('}') => piece.rfind("{\\"),
            _ => None,
        };
        plain.push_str(&piece[..start.unwrap_or(piece.len())]);
    }
    plain
}
