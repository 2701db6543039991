//! `##META type name = value` lines, as PaQu and Alpino's tools read them.

const MARKER: &str = "##META";
const KINDS: [&str; 6] = ["text", "int", "float", "date", "datetime", "bool"];

/// A typed, named value that describes a sentence.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Meta {
    #[serde(rename = "type")]
    pub kind: String,
    pub name: String,
    pub value: String,
}

impl std::fmt::Display for Meta {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{MARKER} {} {} = {}", self.kind, self.name, self.value)
    }
}

/// The values in force at a point in a file.
#[derive(Default)]
pub(crate) struct MetadataState {
    values: Vec<Meta>,
    /// The names that the current block of consecutive metadata lines has set.
    block: Vec<String>,
}

impl MetadataState {
    /// Takes each line of the file in turn, and says whether it is a metadata line, or why it is a faulty one.
    pub fn read(&mut self, line: &str) -> Result<bool, String> {
        let Some(rest) = line.strip_prefix(MARKER).filter(|rest| rest.starts_with(char::is_whitespace))
        else {
            self.block.clear();
            return Ok(false);
        };
        let rest = crate::base::input::clean(rest);
        let fields = rest.split_once('=').and_then(|(left, value)| {
            let (kind, name) = left.trim().split_once(char::is_whitespace)?;
            KINDS.contains(&kind).then(|| (kind, name.trim(), value.trim()))
        });
        let Some((kind, name, value)) = fields else {
            return Err(format!("expected `{MARKER} type name = value`, with one of {}", KINDS.join(", ")));
        };
        if !self.block.iter().any(|known| known == name) {
            self.values.retain(|meta| meta.name != name);
            self.block.push(name.to_owned());
        }
        if !value.is_empty() {
            self.values.push(Meta { kind: kind.into(), name: name.into(), value: value.into() });
        }
        Ok(true)
    }

    pub fn values(&self) -> &[Meta] {
        &self.values
    }
}
