//! The entities that an XML file declares for itself. External ones are never fetched.

use hashbrown::HashMap;

/// Entities stand for letters and names. The limits stop a small file from unfolding into a huge one.
const MAX_VALUE_BYTES: usize = 1 << 10;
const MAX_ENTITIES: usize = 1 << 14;
const MAX_NAME_BYTES: usize = 100;

#[derive(Default)]
pub(super) struct Entities(HashMap<String, String>);

impl Entities {
    /// Takes the declarations in a `<!DOCTYPE>`. One that is past the limits stays unknown.
    pub fn declare(&mut self, doctype: &str) {
        for declaration in doctype.split("<!ENTITY").skip(1) {
            let Some((name, quoted)) = declaration.trim_start().split_once(char::is_whitespace) else {
                continue;
            };
            let quoted = quoted.trim_start();
            let value =
                ['"', '\''].into_iter().find_map(|quote| quoted.strip_prefix(quote)?.split_once(quote));
            if let Some(value) = value.and_then(|(value, _)| self.expand(value, MAX_VALUE_BYTES))
                && self.0.len() < MAX_ENTITIES
                && name.len() < MAX_NAME_BYTES
            {
                // It may be used inside an attribute, and must not add lines.
                let value = value.replace('"', "&quot;").replace('\'', "&apos;").replace('\n', " ");
                self.0.insert(name.to_owned(), value);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The XML that an entity stands for.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// The XML with the declared entities written out; `None` if that takes more than `max_bytes`.
    pub fn expand(&self, xml: &str, max_bytes: usize) -> Option<String> {
        let mut pieces = xml.split('&');
        let mut expanded = pieces.next()?.to_owned();
        for piece in pieces {
            let known = piece.split_once(';').and_then(|(name, after)| Some([self.value(name)?, after]));
            expanded.extend(known.unwrap_or(["&", piece]));
            if expanded.len() > max_bytes {
                return None;
            }
        }
        (expanded.len() <= max_bytes).then_some(expanded)
    }
}
