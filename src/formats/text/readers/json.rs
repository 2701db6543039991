//! The text field of JSON objects: one on each line, or one after another in an array.

use serde_json::Value;

use super::fields::MetadataMaker;
use super::{Content, Fields, MAX_RECORD_BYTES, Passages, Reader, too_large};
use crate::base::input::Lines;
use crate::base::input::decode::Line;
use crate::{Error, Result};

/// A value that is read costs some tens of bytes, however short it is written. So their number has its own limit.
const MAX_VALUES: usize = 1 << 18;
/// The longest name that a field inside other objects can have.
const MAX_NAME_BYTES: usize = 200;

pub(super) struct JsonReader {
    lines: Lines,
    fields: Fields,
    /// The names of the text and the key, as the first object has them.
    chosen: Option<(String, Option<String>)>,
    metadata: MetadataMaker,
    /// Whether every line is an object, so that a faulty one does no harm to the next. The first line decides.
    is_line_by_line: Option<bool>,
    object: PartialObject,
}

/// Finds where the outermost objects start and end.
#[derive(Default)]
struct PartialObject {
    text: String,
    line: usize,
    depth: usize,
    commas: usize,
    is_in_string: bool,
    is_escaped: bool,
}

/// A value that is no list or object. `user.name` is the name of one inside `user`.
struct Field {
    name: String,
    kind: &'static str,
    value: String,
}

impl JsonReader {
    pub fn new(lines: Lines, fields: Fields) -> Self {
        let (metadata, object) = Default::default();
        Self { lines, fields, chosen: None, metadata, is_line_by_line: None, object }
    }

    fn read_line(&mut self, line: &Line, passages: &mut Passages) -> Result<()> {
        for c in line.text.chars().chain((!line.is_cut).then_some('\n')) {
            if self.object.depth == 0 && c != '{' {
                if c.is_whitespace() || "[],\u{feff}".contains(c) {
                    continue;
                }
                return self.abandon(line.number, "expected a JSON object".into(), passages);
            }
            if self.object.push(c, line.number) {
                let object = std::mem::take(&mut self.object);
                self.read_object(&object.text, object.line, passages)?;
            } else if self.object.text.len() > MAX_RECORD_BYTES || self.object.commas > MAX_VALUES {
                let message = format!("{}, or has over {MAX_VALUES} values", too_large("object"));
                return Err(Error::syntax(self.lines.name(), self.object.line, message));
            }
        }
        if self.is_line_by_line == Some(true) && self.object.depth > 0 && !line.is_cut {
            return self.abandon(line.number, "faulty JSON: the line ends inside an object".into(), passages);
        }
        Ok(())
    }

    /// Goes on with the next line if that starts afresh, and else ends the file.
    fn abandon(&mut self, line: usize, message: String, passages: &mut Passages) -> Result<()> {
        self.object = PartialObject::default();
        let error = Error::syntax(self.lines.name(), line, message);
        if self.is_line_by_line != Some(true) {
            return Err(error);
        }
        passages.fault(error);
        Ok(())
    }

    fn read_object(&mut self, json: &str, line: usize, passages: &mut Passages) -> Result<()> {
        let fault = |message: String| Error::syntax(self.lines.name(), line, message);
        let mut fields = Vec::new();
        match serde_json::from_str(json) {
            Ok(value) => flatten(String::new(), value, &mut fields),
            Err(error) => {
                let message = error.to_string();
                passages.fault(fault(format!(
                    "faulty JSON: {}",
                    message.split(" at line ").next().unwrap_or("")
                )));
                return Ok(());
            }
        }
        if self.chosen.is_none() && !fields.is_empty() {
            let mut names: Vec<String> = fields.iter().map(|field| field.name.clone()).collect();
            names.dedup();
            let chosen = self.fields.choose(&names, "field").map_err(fault)?;
            self.chosen = Some((names[chosen.text].clone(), chosen.key.map(|at| names[at].clone())));
        }
        let Some((text_name, key_name)) = self.chosen.as_ref().filter(|_| !fields.is_empty()) else {
            return Ok(());
        };
        // A list of texts is a list of paragraphs.
        let texts: Vec<String> =
            fields.extract_if(.., |field| field.name == *text_name).map(|it| it.value).collect();
        if texts.is_empty() {
            passages.fault(fault(format!("this object has no `{text_name}`")));
            return Ok(());
        }
        let key =
            fields.extract_if(.., |field| Some(&field.name) == key_name.as_ref()).next().map(|it| it.value);
        let others = fields.iter().map(|field| [field.kind, field.name.as_str(), field.value.as_str()]);
        passages.push(key, self.metadata.make(self.lines.name(), others), Content::Text(texts.join("\n\n")));
        Ok(())
    }
}

impl Reader for JsonReader {
    fn read(&mut self, passages: &mut Passages) -> Result<bool> {
        let Some(line) = self.lines.next().transpose()? else {
            let unfinished =
                || Error::syntax(self.lines.name(), self.object.line, "the file ends inside this object");
            return if self.object.depth > 0 { Err(unfinished()) } else { Ok(false) };
        };
        let start = line.text.trim();
        if !start.is_empty() {
            self.is_line_by_line.get_or_insert(!start.starts_with('[') && start != "{");
        }
        self.read_line(&line, passages).map(|()| true)
    }
}

impl PartialObject {
    /// Says whether the character ends the object.
    fn push(&mut self, c: char, line: usize) -> bool {
        if self.text.is_empty() {
            self.line = line;
        }
        self.text.push(c);
        match c {
            _ if std::mem::take(&mut self.is_escaped) => {}
            '"' => self.is_in_string = !self.is_in_string,
            _ if self.is_in_string => self.is_escaped = c == '\\',
            '{' => self.depth += 1,
            '}' => self.depth -= 1,
            ',' => self.commas += 1,
            _ => {}
        }
        self.depth == 0
    }
}

fn flatten(name: String, value: Value, fields: &mut Vec<Field>) {
    let (kind, value) = match value {
        _ if name.len() > MAX_NAME_BYTES => return,
        Value::Object(members) => {
            let path = |inner: String| if name.is_empty() { inner } else { format!("{name}.{inner}") };
            return members.into_iter().for_each(|(inner, value)| flatten(path(inner), value, fields));
        }
        Value::Array(items) if !items.is_empty() => {
            return items.into_iter().for_each(|item| flatten(name.clone(), item, fields));
        }
        Value::Null | Value::Array(_) => ("text", String::new()),
        Value::String(text) => ("text", text),
        Value::Bool(value) => ("bool", value.to_string()),
        Value::Number(number) => (if number.is_f64() { "float" } else { "int" }, number.to_string()),
    };
    fields.push(Field { name, kind, value });
}
