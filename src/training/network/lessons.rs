//! Lessons: raw sentences as teachers and the grammar label them together.

use std::path::{Path, PathBuf};

use super::data::forms;
use super::examples::{Encoder, Example, Rival, Vocabulary};
use super::questions::question_about;
use super::random::Random;
use super::self_training::visit_raw_text;
use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format, read_file, write_file};
use crate::base::tree::Tree;
use crate::network::{Network, Scores};
use crate::training::development::SentenceSet;

const FORMAT: Format = Format { kind: *b"NLES", version: 1, name: "network lessons" };

/// The grammar's choice is right more often than the networks think, so a rival gets less than its odds.
const RIVAL_DISCOUNT: f32 = 0.8;
const LARGEST_RIVAL: f32 = 0.4;

/// Gives the tree that spans a sentence with these scores, if there is one.
pub(crate) type Grammarian<'a> = &'a mut dyn FnMut(&[&str], Scores) -> Option<Tree>;

/// Sentences, their tokens joined by spaces, with their targets.
pub(crate) struct Lessons(pub(super) Vec<(String, Example)>);

impl Lessons {
    /// Labels about `words` words of sentences that are not in `seen`. The encoder has the teachers' classes.
    pub(super) fn label(
        teachers: &[Network; 2],
        parse: Grammarian,
        (folder, mut seen, words): (&Path, SentenceSet, usize),
        encoder: &mut Encoder,
        random: &mut Random,
    ) -> Result<Self> {
        let (mut scorers, mut lessons) = (teachers.each_ref().map(Network::scorer), Vec::new());
        let mut label = |forms: &[&str]| {
            let scores = scorers[0].score(forms).blended(&scorers[1].score(forms), 0.5);
            let tree = parse(forms, scores.clone())?;
            lessons.push((forms.join(" "), softened(encoder.example(&tree), &scores)));
            Some(tree)
        };
        let mut choices = Random::new(random.bits(), 0);
        visit_raw_text(folder, seen.clone(), words, random, |forms| {
            let Some(tree) = label(forms) else { return false };
            if let Some(question) =
                question_about(&tree, choices.bits() as usize).filter(|it| seen.insert(it))
            {
                label(&question);
            }
            true
        })?;
        random.shuffle(&mut lessons);
        Ok(Self(lessons))
    }

    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self(FORMAT.decode(&path.display().to_string(), &read_file(path)?)?.0))
    }

    /// The lessons of several files, until they have this many words.
    pub fn read_all(paths: &[PathBuf], words: usize) -> Result<Self> {
        let (mut all, mut taken) = (Vec::new(), 0);
        for path in paths {
            all.extend(Self::read(path)?.0.into_iter().take_while(|(_, example)| {
                taken += example.tokens.len();
                taken <= words
            }));
        }
        Ok(Self(all))
    }

    pub(super) fn forms(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|(sentence, _)| sentence.split(' '))
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        write_file(path, &FORMAT.encode(ANY_GRAMMAR, &self.0))
    }

    pub(super) fn examples(self, encoder: &mut Encoder) -> Vec<Example> {
        let renumbered = |(sentence, mut example): (String, Example)| {
            let inputs = encoder.tokens(&sentence.split(' ').collect::<Vec<_>>());
            example.tokens.iter_mut().zip(inputs).for_each(|(token, input)| token.form = input.form);
            example
        };
        self.0.into_iter().map(renumbered).collect()
    }
}

/// Makes lessons of the trees that the grammar built from a teacher's scores.
pub(crate) struct LessonWriter<'a> {
    encoder: Encoder<'a>,
    lessons: Lessons,
}

impl<'a> LessonWriter<'a> {
    /// The scores, and the students, have the classes of this network.
    pub fn new(network: &'a Network) -> Self {
        let vocabulary = Vocabulary { classes: network.classes().clone(), keys: Vec::new() };
        Self { encoder: Encoder::new(&vocabulary, network.vectors()), lessons: Lessons(Vec::new()) }
    }

    pub fn add(&mut self, tree: &Tree, scores: &Scores) {
        self.lessons.0.push((forms(tree).join(" "), softened(self.encoder.example(tree), scores)));
    }

    pub fn finish(self) -> Lessons {
        self.lessons
    }
}

/// The likeliest class besides the chosen one, with the part of the target that it gets.
fn rival(chosen: Option<u16>, classes: impl Iterator<Item = (u16, f32)> + Clone) -> Rival {
    let total = |class: u16| classes.clone().filter(|it| it.0 == class).map(|it| it.1).sum::<f32>();
    let Some((class, _)) = classes.clone().find(|&(class, _)| Some(class) != chosen) else {
        return Rival::default();
    };
    let odds = total(class) / (total(class) + chosen.map_or(0.0, total));
    Rival { class, share: (RIVAL_DISCOUNT * odds).min(LARGEST_RIVAL) }
}

/// Keeps the teachers' doubt, without which the student's probabilities would be too sharp to parse with.
fn softened(mut example: Example, scores: &Scores) -> Example {
    for arcs in scores.arcs_by_word() {
        let (word, at) = (arcs[0].dependent, usize::from(arcs[0].dependent));
        let token = &mut example.tokens[at];
        token.tag_rival = rival(token.tag, scores.tags[at].iter().copied());
        token.frame_rival = rival(token.frame, scores.frames[at].iter().copied());
        let is_extra = |head: u16| {
            Some(head) != token.first_head
                && example.links.iter().any(|it| (it.dependent, it.head) == (word, head))
        };
        let heads = arcs.iter().map(|arc| (arc.head.unwrap_or(word), arc.probability));
        token.head_rival = rival(token.first_head, heads.filter(|&(head, _)| !is_extra(head)));
        for link in example.links.iter_mut().filter(|link| link.dependent == word) {
            let of_pair = arcs.iter().filter(|arc| arc.head.unwrap_or(word) == link.head);
            link.rival = rival(link.label, of_pair.map(|arc| (arc.label, arc.probability)));
        }
    }
    example
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rival_gets_a_share_by_its_odds_and_never_most() {
        let share = |chosen| rival(Some(chosen), [(7, 0.6), (3, 0.15), (3, 0.05)].into_iter());
        assert_eq!((share(7).class, share(3).class), (3, 7));
        assert!((share(7).share - RIVAL_DISCOUNT * 0.25).abs() < 1e-6);
        assert_eq!(share(3).share, LARGEST_RIVAL);
        assert_eq!(rival(Some(7), [(7, 1.0)].into_iter()).share, 0.0);
    }
}
