//! What a lexicon file says under the heading `[valency]`. `docs/valency.md` describes the notation.

use super::{Choices, Property, Valency, core_of, lexeme, stored_frame};

/// What a line of a lexicon file says of one lemma.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statement {
    pub lexeme: String,
    /// Each with whether the word has it.
    properties: Vec<(Property, bool)>,
    prepositions: Listed,
    frames: Listed,
}

#[derive(Clone, Debug, Default)]
struct Listed {
    items: Vec<String>,
    /// Whether they replace those that the word has already.
    is_complete: bool,
}

impl Listed {
    fn apply_to(&self, choices: &mut Choices) {
        if self.is_complete {
            *choices = Choices::only(&self.items);
        } else {
            self.items.iter().for_each(|item| choices.add(item));
        }
    }
}

/// The class of the words under a heading, if that is one for valency.
pub(crate) fn read_heading(words: &[&str]) -> Option<&'static str> {
    match words {
        ["valency"] | ["valency", "verb"] => Some("ww"),
        ["valency", "adjective"] => Some("adj"),
        ["valency", "noun"] => Some("n"),
        _ => None,
    }
}

impl Statement {
    /// Reads a line such as `wachten, hopen | hebben; no passive; only pc op`.
    pub fn read(class: &str, line: &str) -> Result<Vec<Self>, String> {
        let (lemmas, facts) = line
            .split_once('|')
            .ok_or("expected words, `|` and their valency, as in `wachten | hebben; pc op`")?;
        let mut statement = Self::default();
        facts.split(';').try_for_each(|fact| statement.read_fact(fact))?;
        // Whoever names one auxiliary means that it is not the other.
        for (named, other) in [(Property::Hebben, Property::Zijn), (Property::Zijn, Property::Hebben)] {
            if statement.properties.contains(&(named, true)) && !statement.properties.contains(&(other, true))
            {
                statement.properties.push((other, false));
            }
        }
        let about = |lemma: &str| match lemma.split_whitespace().collect::<Vec<_>>()[..] {
            [lemma] => Ok(Self { lexeme: lexeme(class, lemma), ..statement.clone() }),
            _ => Err(format!("expected one word between the commas, and found `{}`", lemma.trim())),
        };
        lemmas.split(',').map(about).collect()
    }

    fn read_fact(&mut self, fact: &str) -> Result<(), String> {
        let property = |name: &str| {
            Property::named(name)
                .ok_or_else(|| format!("`{name}` is no property; use {}, or pc", Property::names()))
        };
        let words: Vec<&str> = fact.split_whitespace().collect();
        match words[..] {
            ["no", "pc"] => self.prepositions.is_complete = true,
            ["pc"] | ["only", "pc"] => return Err("`pc` is followed by its prepositions".into()),
            ["pc", ref prepositions @ ..] | ["only", "pc", ref prepositions @ ..] => {
                self.prepositions.is_complete |= words[0] == "only";
                self.prepositions
                    .items
                    .extend(prepositions.iter().map(|word| word.trim_matches(',').to_lowercase()));
            }
            ["no", name] => self.properties.push((property(name)?, false)),
            [name] => self.properties.push((property(name)?, true)),
            [] => {}
            _ => return Err(format!("put `;` between the properties in `{}`", fact.trim())),
        }
        Ok(())
    }

    /// What an ordinary entry says by its frames. A frame with `pc` does not say which preposition.
    pub fn of_frames(class: &str, lemma: &str, frames: &[String], is_complete: bool) -> Self {
        let has = |wanted: &str| frames.iter().any(|frame| frame.split_whitespace().any(|it| it == wanted));
        let cores = frames.iter().map(|frame| stored_frame(&Vec::from_iter(core_of(frame)), frame));
        let properties = [
            (Property::Ld, has("ld")),
            (Property::Me, has("me")),
            (Property::Transitive, has("obj1")),
            (Property::Alone, frames.iter().any(|frame| frame.is_empty())),
        ];
        Self {
            lexeme: lexeme(class, lemma),
            properties: properties.into_iter().filter(|&(_, holds)| holds || is_complete).collect(),
            prepositions: Listed { items: Vec::new(), is_complete: is_complete && !has("pc") },
            frames: Listed { items: cores.collect(), is_complete },
        }
    }

    pub fn apply_to(&self, valency: &mut Valency) {
        for &(property, holds) in &self.properties {
            valency.attested.set(property, holds);
            valency.ruled_out.set(property, !holds);
        }
        self.prepositions.apply_to(&mut valency.prepositions);
        self.frames.apply_to(&mut valency.frames);
    }
}
