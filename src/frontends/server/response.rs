//! An HTTP response, and its bytes.

use std::borrow::Cow;
use std::io::{self, Write};
use std::time::{SystemTime, UNIX_EPOCH};

use crate::frontends::connections::is_timeout;

/// The page may load nothing but its own script and style. The trees that it shows carry inline style.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src data:";

/// A status code with its reason phrase.
pub(super) type Status = &'static str;

pub(super) const OK: Status = "200 OK";
pub(super) const NO_CONTENT: Status = "204 No Content";
pub(super) const BAD_REQUEST: Status = "400 Bad Request";
pub(super) const FORBIDDEN: Status = "403 Forbidden";
pub(super) const NOT_FOUND: Status = "404 Not Found";
pub(super) const METHOD_NOT_ALLOWED: Status = "405 Method Not Allowed";
pub(super) const REQUEST_TIMEOUT: Status = "408 Request Timeout";
pub(super) const CONTENT_TOO_LARGE: Status = "413 Content Too Large";
pub(super) const UNSUPPORTED_MEDIA_TYPE: Status = "415 Unsupported Media Type";
pub(super) const EXPECTATION_FAILED: Status = "417 Expectation Failed";
pub(super) const HEAD_TOO_LARGE: Status = "431 Request Header Fields Too Large";
pub(super) const INTERNAL_ERROR: Status = "500 Internal Server Error";
pub(super) const NOT_IMPLEMENTED: Status = "501 Not Implemented";
pub(super) const UNAVAILABLE: Status = "503 Service Unavailable";

/// An error is a response too.
pub(super) type Refusable<T> = Result<T, Response>;

#[derive(Debug)]
pub(super) struct Response {
    pub status: Status,
    body: Cow<'static, [u8]>,
    headers: Vec<(&'static str, String)>,
}

impl Response {
    pub fn ok(content_type: &str, body: impl Into<Cow<'static, [u8]>>) -> Self {
        Self { status: OK, body: body.into(), headers: Vec::new() }.with("Content-Type", content_type)
    }

    pub fn empty() -> Self {
        Self { status: NO_CONTENT, body: Cow::default(), headers: Vec::new() }
    }

    pub fn json(value: &serde_json::Value) -> Self {
        Self::ok("application/json", format!("{value}\n").into_bytes())
    }

    pub fn error(status: Status, message: impl AsRef<str>) -> Self {
        Self { status, ..Self::json(&serde_json::json!({ "error": message.as_ref() })) }
    }

    pub fn bad_request(message: impl AsRef<str>) -> Self {
        Self::error(BAD_REQUEST, message)
    }

    pub fn unreadable(error: io::Error) -> Self {
        if is_timeout(&error) {
            Self::error(REQUEST_TIMEOUT, "the request did not arrive in time")
        } else {
            Self::bad_request(format!("the request is incomplete: {error}"))
        }
    }

    pub fn with(mut self, header: &'static str, value: impl Into<String>) -> Self {
        self.headers.push((header, value.into()));
        self
    }

    pub fn dated(self) -> Self {
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        self.with("Date", http_date(seconds))
    }

    /// The answer to a `HEAD` request goes without its body.
    pub fn to_bytes(&self, keep_alive: bool, with_body: bool) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.body.len() + 512);
        let _ = write!(bytes, "HTTP/1.1 {}\r\n", self.status);
        for (name, value) in &self.headers {
            let _ = write!(bytes, "{name}: {value}\r\n");
        }
        if self.status != NO_CONTENT {
            let _ = write!(bytes, "Content-Length: {}\r\n", self.body.len());
        }
        let _ = write!(
            bytes,
            "Connection: {}\r\nContent-Security-Policy: {CONTENT_POLICY}\r\nX-Content-Type-Options: nosniff\r\n\r\n",
            if keep_alive { "keep-alive" } else { "close" },
        );
        if with_body {
            bytes.extend_from_slice(&self.body);
        }
        bytes
    }
}

/// The moment this many seconds after the start of 1970, as in `Sun, 06 Nov 1994 08:49:37 GMT`.
fn http_date(seconds: u64) -> String {
    const WEEKDAYS: [&str; 7] = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"];
    const MONTHS: [&str; 12] =
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let (mut days, time) = (seconds / 86_400, seconds % 86_400);
    let weekday = WEEKDAYS[(days % 7) as usize];
    let (mut year, mut month) = (1970u64, 0);
    loop {
        let is_leap = year.is_multiple_of(4) && !year.is_multiple_of(100) || year.is_multiple_of(400);
        let length = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
        if days < length {
            break;
        }
        days -= length;
        month = (month + 1) % MONTHS.len();
        year += u64::from(month == 0);
    }
    let (hours, minutes) = (time / 3600, time / 60 % 60);
    format!(
        "{weekday}, {:02} {} {year} {hours:02}:{minutes:02}:{:02} GMT",
        days + 1,
        MONTHS[month],
        time % 60
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates_count_leap_days() {
        assert_eq!(super::http_date(784_111_777), "Sun, 06 Nov 1994 08:49:37 GMT");
        assert_eq!(super::http_date(951_782_400), "Tue, 29 Feb 2000 00:00:00 GMT");
    }
}
