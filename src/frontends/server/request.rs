//! Reading an HTTP/1.1 request (RFC 9112): its head, and a body that comes whole or in chunks.

use std::io::{BufRead, Read};

use super::response::{self, Refusable, Response};

const MAX_HEAD_BYTES: u64 = 16 * 1024;
const MAX_HEADERS: usize = 100;
/// Of the line that gives the size of a chunk.
const MAX_SIZE_LINE_BYTES: u64 = 256;

/// Headers that would leave the meaning of a request in doubt if it had two.
const SINGLE_HEADERS: [&str; 3] = ["host", "content-type", "origin"];

/// A request up to its body.
#[derive(Debug)]
pub(super) struct Request {
    pub method: String,
    pub path: String,
    pub query: String,
    /// The host of a target such as `http://localhost/parse`, which overrules the `Host` header.
    authority: Option<String>,
    is_http_1_0: bool,
    /// With their names in lower case.
    headers: Vec<(String, String)>,
}

/// How the end of a body is found.
#[derive(Clone, Copy, Debug)]
pub(super) enum Framing {
    Length(usize),
    Chunked,
}

impl Request {
    pub fn read(input: &mut impl BufRead) -> Refusable<Self> {
        let mut limited = input.take(MAX_HEAD_BYTES);
        let mut head = Vec::new();
        // Some clients send an empty line after a body.
        while head.trim_ascii().is_empty() {
            head = read_section(&mut limited)?;
        }
        let request = Self::parse(&head)?;
        match SINGLE_HEADERS.iter().find(|name| request.values(name).nth(1).is_some()) {
            Some(name) => Err(Response::bad_request(format!("the request has more than one {name} header"))),
            None => Ok(request),
        }
    }

    fn parse(head: &[u8]) -> Refusable<Self> {
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut parsed = httparse::Request::new(&mut headers);
        parsed.parse(head).map_err(|error| match error {
            httparse::Error::TooManyHeaders => {
                Response::error(response::HEAD_TOO_LARGE, format!("more than {MAX_HEADERS} headers"))
            }
            error => Response::bad_request(format!("not HTTP/1.1: {error}")),
        })?;
        let target = parsed.path.unwrap_or_default();
        let (address, query) = target.split_once('?').unwrap_or((target, ""));
        let (authority, path) = match address.strip_prefix("http://").or(address.strip_prefix("https://")) {
            Some(rest) => rest.find('/').map_or((Some(rest), "/"), |at| (Some(&rest[..at]), &rest[at..])),
            None => (None, address),
        };
        let header = |header: &httparse::Header| {
            (header.name.to_ascii_lowercase(), String::from_utf8_lossy(header.value).trim().to_owned())
        };
        Ok(Self {
            method: parsed.method.unwrap_or_default().to_owned(),
            path: path.to_owned(),
            query: query.to_owned(),
            authority: authority.map(str::to_owned),
            is_http_1_0: parsed.version == Some(0),
            headers: parsed.headers.iter().map(header).collect(),
        })
    }

    fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers.iter().filter(move |(present, _)| present == name).map(|(_, value)| value.as_str())
    }

    /// The items of a header that is a list, in lower case.
    fn items(&self, name: &str) -> Vec<String> {
        let items = self.values(name).flat_map(|value| value.split(',')).map(str::trim);
        items.filter(|item| !item.is_empty()).map(str::to_ascii_lowercase).collect()
    }

    /// `name` is in lower case.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.values(name).next()
    }

    /// The host that the client meant to reach, with its port if it gave one.
    pub fn host(&self) -> Option<&str> {
        self.authority.as_deref().or(self.header("host"))
    }

    pub fn keeps_alive(&self) -> bool {
        let says = |option: &str| self.items("connection").iter().any(|item| item == option);
        !says("close") && (!self.is_http_1_0 || says("keep-alive"))
    }

    /// Whether the client waits for a `100 Continue` before it sends the body.
    pub fn expects_continue(&self) -> Refusable<bool> {
        match self.header("expect").filter(|_| !self.is_http_1_0) {
            Some(expectation) if !expectation.eq_ignore_ascii_case("100-continue") => {
                Err(Response::error(response::EXPECTATION_FAILED, "only Expect: 100-continue is known"))
            }
            expectation => Ok(expectation.is_some()),
        }
    }

    /// Refuses a body whose end is in doubt, that is known to exceed `most_bytes`, or that is compressed.
    pub fn framing(&self, most_bytes: usize) -> Refusable<Framing> {
        if self.items("content-encoding").iter().any(|coding| coding != "identity") {
            let refusal = Response::error(response::UNSUPPORTED_MEDIA_TYPE, "send the body uncompressed");
            return Err(refusal.with("Accept-Encoding", "identity"));
        }
        if self.header("transfer-encoding").is_some() {
            let has_length = self.header("content-length").is_some();
            return match &self.items("transfer-encoding")[..] {
                _ if has_length => {
                    Err(Response::bad_request("give Content-Length or Transfer-Encoding, not both"))
                }
                _ if self.is_http_1_0 => Err(Response::bad_request("HTTP/1.0 has no Transfer-Encoding")),
                [only] if only == "chunked" => Ok(Framing::Chunked),
                _ => Err(Response::error(response::NOT_IMPLEMENTED, "the only Transfer-Encoding is chunked")),
            };
        }
        let first = self.header("content-length").unwrap_or("0");
        let is_number = !first.is_empty() && first.bytes().all(|byte| byte.is_ascii_digit());
        if !is_number || self.values("content-length").any(|other| other != first) {
            return Err(Response::bad_request("Content-Length must be one number"));
        }
        let length = first.parse().ok().filter(|&length| length <= most_bytes);
        length.map(Framing::Length).ok_or_else(|| too_large(most_bytes))
    }
}

impl Framing {
    pub fn read_body(self, input: &mut impl BufRead, most_bytes: usize) -> Refusable<Vec<u8>> {
        let mut body = Vec::new();
        match self {
            Self::Length(length) => append_exactly(input, length, &mut body)?,
            Self::Chunked => {
                while let size @ 1.. = read_chunk_size(input)? {
                    let size = usize::try_from(size).ok().filter(|&size| size <= most_bytes - body.len());
                    append_exactly(input, size.ok_or_else(|| too_large(most_bytes))?, &mut body)?;
                    let mut ending = [0; 2];
                    input.read_exact(&mut ending).map_err(Response::unreadable)?;
                    if ending != *b"\r\n" {
                        return Err(Response::bad_request("a chunk is longer than its size says"));
                    }
                }
                // The trailers say nothing that the server uses.
                read_section(&mut input.take(MAX_HEAD_BYTES))?;
            }
        }
        Ok(body)
    }
}

fn too_large(most_bytes: usize) -> Response {
    Response::error(
        response::CONTENT_TOO_LARGE,
        format!("the text exceeds {most_bytes} bytes; send it in parts"),
    )
}

fn append_exactly(input: &mut impl Read, length: usize, body: &mut Vec<u8>) -> Refusable<()> {
    let arrived = input.take(length as u64).read_to_end(body).map_err(Response::unreadable)?;
    if arrived < length { Err(Response::bad_request("the request ends within its body")) } else { Ok(()) }
}

fn read_chunk_size(input: &mut impl BufRead) -> Refusable<u64> {
    let mut line = Vec::new();
    input.take(MAX_SIZE_LINE_BYTES).read_until(b'\n', &mut line).map_err(Response::unreadable)?;
    match httparse::parse_chunk_size(&line) {
        Ok(httparse::Status::Complete((_, size))) if line[0].is_ascii_hexdigit() => Ok(size),
        _ => Err(Response::bad_request("a chunk must start with its size, in hexadecimal")),
    }
}

/// The lines up to and with the first empty one.
fn read_section(input: &mut std::io::Take<impl BufRead>) -> Refusable<Vec<u8>> {
    let mut lines = Vec::new();
    loop {
        let start = lines.len();
        input.read_until(b'\n', &mut lines).map_err(Response::unreadable)?;
        match &lines[start..] {
            b"\r\n" | b"\n" => return Ok(lines),
            [] if input.limit() == 0 => {
                let message = format!("the headers exceed {MAX_HEAD_BYTES} bytes");
                return Err(Response::error(response::HEAD_TOO_LARGE, message));
            }
            [] => return Err(Response::bad_request("the request ends within its headers")),
            _ => {}
        }
    }
}
