//! Which column of a table, or field of a JSON object, is the text and which the key. The others are metadata.

use crate::base::input::clean;
use crate::base::metadata::Meta;

const TEXT_NAMES: [&str; 3] = ["text", "tekst", "zin"];
/// Every sentence of a record repeats its metadata, so there is a limit to it.
const MAX_METADATA_BYTES: usize = 1 << 14;
/// How much of a list of names a message shows.
const MAX_LISTED_NAMES: usize = 20;
const MAX_LISTED_CHARACTERS: usize = 40;

/// The names that the user gave.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields {
    pub text: Option<String>,
    pub key: Option<String>,
}

/// Positions in a list of names.
#[derive(Clone, Copy)]
pub(super) struct Chosen {
    pub text: usize,
    pub key: Option<usize>,
}

pub(in crate::formats::text) fn is_text_name(name: &str) -> bool {
    TEXT_NAMES.iter().any(|known| known.eq_ignore_ascii_case(name))
}

impl Fields {
    /// Whether a field of this name could be the text.
    pub(super) fn accepts(&self, name: &str) -> bool {
        self.text.as_deref().map_or_else(|| is_text_name(name), |wanted| is_same_name(wanted, name))
    }

    /// `noun` is what the message calls a field.
    pub(super) fn choose(&self, names: &[String], noun: &str) -> Result<Chosen, String> {
        let find = |wanted: &String, option: &str| {
            let exact = names.iter().position(|name| name == wanted);
            let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < names.len());
            (exact.or_else(|| names.iter().position(|name| is_same_name(wanted, name))).or_else(numbered))
                .ok_or_else(|| {
                    format!("no {noun} is called `{wanted}`; {option} can be {}", listed(names.iter()))
                })
        };
        let plausible: Vec<usize> = (0..names.len()).filter(|&at| is_text_name(&names[at])).collect();
        let undecided =
            |candidates| format!("which {noun} holds the text? Choose {candidates} with --text-field");
        let text = match (&self.text, &plausible[..]) {
            (Some(wanted), _) => find(wanted, "--text-field")?,
            (None, &[only]) => only,
            (None, []) => return Err(undecided(listed(names.iter()))),
            (None, several) => return Err(undecided(listed(several.iter().map(|&at| &names[at])))),
        };
        Ok(Chosen { text, key: self.key.as_ref().map(|wanted| find(wanted, "--key-field")).transpose()? })
    }
}

fn is_same_name(wanted: &str, name: &str) -> bool {
    clean(wanted).trim().to_lowercase() == name.to_lowercase()
}

fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let shown = |name: &String| format!("`{}`", name.chars().take(MAX_LISTED_CHARACTERS).collect::<String>());
    let mut names: Vec<String> = names.take(MAX_LISTED_NAMES).map(shown).collect();
    match names.pop() {
        None => "none".into(),
        Some(only) if names.is_empty() => only,
        Some(last) => format!("{} or {last}", names.join(", ")),
    }
}

/// Turns fields into metadata that a `##META` line can hold.
#[derive(Default)]
pub(super) struct MetadataMaker {
    has_warned: bool,
}

impl MetadataMaker {
    /// Each field is a type, a name and a value. Empty values are left out.
    pub fn make<'a>(&mut self, file: &str, fields: impl Iterator<Item = [&'a str; 3]>) -> Vec<Meta> {
        let one_line = |text: &str| clean(text).split_whitespace().collect::<Vec<_>>().join(" ");
        let (mut metadata, mut room) = (Vec::new(), MAX_METADATA_BYTES);
        for [kind, name, value] in
            fields.filter(|[_, name, value]| !name.is_empty() && !value.trim().is_empty())
        {
            if let Some(left) = room.checked_sub(name.len() + value.len()) {
                room = left;
                metadata.push(Meta {
                    kind: kind.into(),
                    name: one_line(name).replace('=', "_"),
                    value: one_line(value),
                });
            } else if !std::mem::replace(&mut self.has_warned, true) {
                let kilobytes = MAX_METADATA_BYTES >> 10;
                tracing::warn!(
                    "{file}: `{name}` is left out where a record has over {kilobytes} KB of metadata"
                );
            }
        }
        metadata
    }
}
