//! As much of HTTP/1.1 as the API needs.

use std::borrow::Cow;
use std::io::{self, BufRead, Read, Write};

use crate::frontends::connections::is_timeout;

const MAX_HEAD_BYTES: u64 = 16 * 1024;
const MAX_HEADERS: usize = 100;

/// The page may load nothing but its own script and style. The trees that it shows carry inline style.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src data:";

/// A status code with its reason phrase.
pub(super) type Status = &'static str;

pub(super) const OK: Status = "200 OK";
pub(super) const BAD_REQUEST: Status = "400 Bad Request";
pub(super) const NOT_FOUND: Status = "404 Not Found";
pub(super) const METHOD_NOT_ALLOWED: Status = "405 Method Not Allowed";
pub(super) const REQUEST_TIMEOUT: Status = "408 Request Timeout";
pub(super) const LENGTH_REQUIRED: Status = "411 Length Required";
pub(super) const CONTENT_TOO_LARGE: Status = "413 Content Too Large";
pub(super) const HEAD_TOO_LARGE: Status = "431 Request Header Fields Too Large";
pub(super) const INTERNAL_ERROR: Status = "500 Internal Server Error";
pub(super) const UNAVAILABLE: Status = "503 Service Unavailable";

/// A request up to its body.
#[derive(Debug, Default)]
pub(super) struct Request {
    pub method: String,
    pub path: String,
    pub query: String,
    pub content_length: usize,
    pub expects_continue: bool,
    pub keep_alive: bool,
}

#[derive(Debug)]
pub(super) struct Response {
    pub status: Status,
    pub content_type: &'static str,
    pub body: Cow<'static, [u8]>,
    /// The methods to name when the request had another.
    pub allow: Option<&'static str>,
}

impl Request {
    pub fn read(input: &mut impl BufRead) -> Result<Self, Response> {
        let mut head = Vec::new();
        let mut limited = input.take(MAX_HEAD_BYTES);
        while !head.ends_with(b"\n\r\n") && !head.ends_with(b"\n\n") {
            if limited.read_until(b'\n', &mut head).map_err(Response::unreadable)? == 0 {
                return Err(match limited.limit() {
                    0 => {
                        Response::error(HEAD_TOO_LARGE, format!("the headers exceed {MAX_HEAD_BYTES} bytes"))
                    }
                    _ => Response::error(BAD_REQUEST, "the request ends within its headers"),
                });
            }
        }
        Self::parse(&head)
    }

    fn parse(head: &[u8]) -> Result<Self, Response> {
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut parsed = httparse::Request::new(&mut headers);
        parsed.parse(head).map_err(|error| Response::error(BAD_REQUEST, format!("not HTTP: {error}")))?;
        let target = parsed.path.unwrap_or_default();
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let mut request = Self {
            method: parsed.method.unwrap_or_default().to_owned(),
            path: path.to_owned(),
            query: query.to_owned(),
            keep_alive: parsed.version == Some(1),
            ..Self::default()
        };
        let mut length = None;
        for header in parsed.headers.iter() {
            let value = String::from_utf8_lossy(header.value).trim().to_ascii_lowercase();
            match header.name.to_ascii_lowercase().as_str() {
                "content-length" => match value.parse() {
                    Ok(bytes) if length.is_none_or(|earlier| earlier == bytes) => length = Some(bytes),
                    _ => return Err(Response::error(BAD_REQUEST, "Content-Length must be one number")),
                },
                "transfer-encoding" => {
                    return Err(Response::error(
                        LENGTH_REQUIRED,
                        "send the body whole, with a Content-Length",
                    ));
                }
                "connection" => request.keep_alive &= !value.contains("close"),
                "expect" => request.expects_continue = value == "100-continue",
                _ => {}
            }
        }
        request.content_length = length.unwrap_or(0);
        Ok(request)
    }

    /// The `name=value` pairs after the question mark. No value that the API knows needs escapes.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.query.split('&').filter(|pair| !pair.is_empty());
        pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")))
    }
}

impl Response {
    pub fn ok(content_type: &'static str, body: impl Into<Cow<'static, [u8]>>) -> Self {
        Self { status: OK, content_type, body: body.into(), allow: None }
    }

    pub fn json(value: &serde_json::Value) -> Self {
        Self::ok("application/json", format!("{value}\n").into_bytes())
    }

    pub fn error(status: Status, message: impl AsRef<str>) -> Self {
        Self { status, ..Self::json(&serde_json::json!({ "error": message.as_ref() })) }
    }

    pub fn unreadable(error: io::Error) -> Self {
        if is_timeout(&error) {
            Self::error(REQUEST_TIMEOUT, "the request did not arrive in time")
        } else {
            Self::error(BAD_REQUEST, format!("the request is incomplete: {error}"))
        }
    }

    /// The answer to a `HEAD` request goes without its body.
    pub fn to_bytes(&self, keep_alive: bool, with_body: bool) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.body.len() + 512);
        let _ = write!(
            bytes,
            "HTTP/1.1 {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nConnection: {}\r\n{}\
             Content-Security-Policy: {CONTENT_POLICY}\r\nX-Content-Type-Options: nosniff\r\n\r\n",
            self.status,
            self.content_type,
            self.body.len(),
            if keep_alive { "keep-alive" } else { "close" },
            self.allow.map(|methods| format!("Allow: {methods}\r\n")).unwrap_or_default(),
        );
        if with_body {
            bytes.extend_from_slice(&self.body);
        }
        bytes
    }
}
