//! What the XML formats share: a stream of elements and text, within limits on depth and size.

use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event};

use super::html::decode_references;
use super::{MAX_RECORD_BYTES, Passages, Reader, too_large};
use crate::base::input::Lines;
use crate::formats::entities::Entities;
use crate::{Error, Result};

const MAX_DEPTH: usize = 1000;

/// The meaning of the elements in one format. Names come without their namespace prefix.
pub(super) trait Vocabulary: Send {
    /// What messages call the format.
    const NAME: &'static str;
    /// A document of this format has one of these elements.
    const REQUIRED: &'static [&'static str];

    /// Says whether to read the element. If not, nothing is heard of its content or its end.
    fn open(&mut self, element: &Element, passages: &mut Passages) -> bool;

    fn close(&mut self, name: &str, passages: &mut Passages);

    fn text(&mut self, text: &str, passages: &mut Passages);

    /// The bytes that it holds back, of a sentence that has not ended for instance.
    fn held_bytes(&self) -> usize;
}

pub(super) struct Element<'a> {
    pub name: &'a str,
    start: &'a BytesStart<'a>,
}

impl Element<'_> {
    /// `id` also finds `xml:id`.
    pub fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.start.attributes();
        let mut readable = attributes.with_checks(false).map_while(std::result::Result::ok);
        let found = readable.find(|attribute| attribute.key.local_name().as_ref() == name.as_bytes())?;
        Some(decode_references(&String::from_utf8_lossy(&found.value)).into_owned())
    }

    pub fn has(&self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|found| found == value)
    }
}

pub(super) struct XmlReader<V> {
    events: quick_xml::Reader<Decoded>,
    buffer: Vec<u8>,
    vocabulary: V,
    entities: Entities,
    depth: usize,
    /// The depth of the element that is being passed over.
    skipped: Option<usize>,
    is_recognised: bool,
    warns_of_entities: bool,
}

impl<V: Vocabulary> XmlReader<V> {
    pub fn new(lines: Lines, vocabulary: V) -> Self {
        let decoded = Decoded { lines, line: Vec::new(), start: 0, number: 1, event_bytes: 0, error: None };
        let mut events = quick_xml::Reader::from_reader(decoded);
        events.config_mut().expand_empty_elements = true;
        Self {
            events,
            buffer: Vec::new(),
            vocabulary,
            entities: Entities::default(),
            depth: 0,
            skipped: None,
            is_recognised: false,
            warns_of_entities: true,
        }
    }

    fn take(&mut self, event: Event, passages: &mut Passages) -> Result<bool> {
        match event {
            Event::Start(_) if self.depth == MAX_DEPTH => {
                return Err(self.fault(format!("elements are nested more than {MAX_DEPTH} deep")));
            }
            Event::Start(start) => {
                self.depth += 1;
                let name = String::from_utf8_lossy(start.local_name().into_inner());
                self.is_recognised |= V::REQUIRED.contains(&&*name);
                if self.skipped.is_none()
                    && !self.vocabulary.open(&Element { name: &name, start: &start }, passages)
                {
                    self.skipped = Some(self.depth);
                }
            }
            Event::End(end) => {
                match self.skipped {
                    None => self
                        .vocabulary
                        .close(&String::from_utf8_lossy(end.local_name().into_inner()), passages),
                    Some(depth) => self.skipped = (depth < self.depth).then_some(depth),
                }
                self.depth = self.depth.saturating_sub(1);
            }
            Event::Eof if self.depth > 0 => return Err(self.fault("the file ends inside an element".into())),
            Event::Eof if !self.is_recognised => {
                return Err(self.fault(format!("not {}: it has no <{}>", V::NAME, V::REQUIRED[0])));
            }
            Event::Eof => return Ok(false),
            Event::DocType(declarations) => self.entities.declare(&String::from_utf8_lossy(&declarations)),
            _ if self.skipped.is_some() => {}
            Event::Text(bytes) => self.vocabulary.text(&String::from_utf8_lossy(&bytes), passages),
            Event::CData(bytes) => self.vocabulary.text(&String::from_utf8_lossy(&bytes), passages),
            Event::GeneralRef(name) => self.resolve(&String::from_utf8_lossy(&name), passages),
            _ => {}
        }
        if self.vocabulary.held_bytes() > MAX_RECORD_BYTES {
            Err(self.fault(too_large("element")))
        } else {
            Ok(true)
        }
    }

    /// An external DTD is never read. What it would declare is nearly always one of HTML's entities.
    fn resolve(&mut self, name: &str, passages: &mut Passages) {
        let reference = format!("&{name};");
        let text = decode_references(self.entities.value(name).unwrap_or(&reference));
        if text != reference {
            self.vocabulary.text(&text, passages);
        } else if std::mem::take(&mut self.warns_of_entities) {
            tracing::warn!(
                "{}",
                self.fault(format!("{reference} is left out, like any other unknown entity"))
            );
        }
    }

    fn fault(&self, message: String) -> Error {
        self.events.get_ref().fault(message)
    }
}

impl<V: Vocabulary> Reader for XmlReader<V> {
    fn read(&mut self, passages: &mut Passages) -> Result<bool> {
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.clear();
        self.events.get_mut().event_bytes = 0;
        let has_more = match self.events.read_event_into(&mut buffer) {
            Ok(event) => self.take(event, passages),
            Err(error) => {
                let cause = self.events.get_mut().error.take();
                Err(cause.unwrap_or_else(|| self.fault(format!("faulty XML: {error}"))))
            }
        };
        self.buffer = buffer;
        has_more
    }
}

/// Lines as the UTF-8 bytes that the XML parser wants.
struct Decoded {
    lines: Lines,
    line: Vec<u8>,
    start: usize,
    number: usize,
    /// The bytes of the current tag, comment or text, all of which the parser holds.
    event_bytes: usize,
    /// Why reading failed; the parser passes on only an `io::Error`.
    error: Option<Error>,
}

impl Decoded {
    fn fault(&self, message: String) -> Error {
        Error::syntax(self.lines.name(), self.number, message)
    }

    fn next_line(&mut self) -> Result<()> {
        if self.event_bytes > MAX_RECORD_BYTES {
            return Err(self.fault(too_large("tag, comment or stretch of text")));
        }
        if let Some(line) = self.lines.next().transpose()? {
            (self.line, self.start, self.number) = (line.text.into_bytes(), 0, line.number);
            self.line.extend((!line.is_cut).then_some(b'\n'));
        }
        Ok(())
    }
}

impl BufRead for Decoded {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.line.len()
            && let Err(error) = self.next_line()
        {
            self.error = Some(error);
            return Err(io::ErrorKind::Other.into());
        }
        Ok(&self.line[self.start..])
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
        self.event_bytes += count;
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
