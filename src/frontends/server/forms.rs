//! The two ways in which forms are sent: `name=value` pairs, and the parts of `multipart/form-data`.

use super::response::{Refusable, Response};

/// A field of a form, or an uploaded file.
#[derive(Debug, Default)]
pub(super) struct Field {
    pub name: String,
    pub value: Vec<u8>,
    pub file_name: Option<String>,
    pub charset: Option<String>,
}

/// The value of a parameter in a header such as `text/plain; charset="utf-8"`.
pub(super) fn header_parameter<'a>(header: &'a str, name: &str) -> Option<&'a str> {
    let mut is_quoted = false;
    let ends_parameter = |c: char| {
        is_quoted ^= c == '"';
        c == ';' && !is_quoted
    };
    let mut parameters = header.split(ends_parameter).filter_map(|parameter| parameter.split_once('='));
    let (_, value) = parameters.find(|(present, _)| present.trim().eq_ignore_ascii_case(name))?;
    Some(value.trim().trim_matches('"'))
}

/// Reads `+` and `%20` as a space. A `%` that starts no escape stands for itself.
pub(super) fn unescaped(mut escaped: &[u8]) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let mut bytes = Vec::with_capacity(escaped.len());
    while let [first, rest @ ..] = escaped {
        escaped = rest;
        if let (b'%', [high, low, after @ ..]) = (first, rest)
            && let Some((high, low)) = digit(high).zip(digit(low))
        {
            bytes.push((high * 16 + low) as u8);
            escaped = after;
        } else {
            bytes.push(if *first == b'+' { b' ' } else { *first });
        }
    }
    bytes
}

/// The fields of `a=1&b=2`; `None` if the body does not start like that.
pub(super) fn pairs(body: &[u8]) -> Option<Vec<Field>> {
    let mut fields: Vec<Field> = Vec::new();
    for piece in body.split(|&byte| byte == b'&').filter(|piece| !piece.is_empty()) {
        let name_length =
            piece.iter().take_while(|it| it.is_ascii_alphanumeric() || b"_-.%[]".contains(it)).count();
        if let (name @ [_, ..], [b'=', value @ ..]) = piece.split_at(name_length) {
            let name = String::from_utf8_lossy(name).into_owned();
            fields.push(Field { name, value: unescaped(value), ..Field::default() });
        } else {
            // `curl -d 'text=Jan & Piet'` escapes nothing.
            let value = &mut fields.last_mut()?.value;
            value.push(b'&');
            value.extend(unescaped(piece));
        }
    }
    Some(fields)
}

/// The fields of a `multipart/form-data` body (RFC 7578) with this `Content-Type`.
pub(super) fn parts(content_type: &str, body: &[u8]) -> Refusable<Vec<Field>> {
    let boundary = header_parameter(content_type, "boundary").filter(|boundary| !boundary.is_empty());
    let boundary = boundary.ok_or_else(|| Response::bad_request("the Content-Type names no boundary"))?;
    let (mut fields, mut part_start, mut position) = (Vec::new(), None, 0);
    for line in body.split_inclusive(|&byte| byte == b'\n') {
        let mark =
            line.trim_ascii_end().strip_prefix(b"--").and_then(|it| it.strip_prefix(boundary.as_bytes()));
        if let Some(mark @ (b"" | b"--")) = mark {
            fields.extend(part_start.map(|start| part(&body[start..position])).transpose()?);
            if mark == b"--" {
                return Ok(fields);
            }
            part_start = Some(position + line.len());
        }
        position += line.len();
    }
    Err(Response::bad_request("the form ends before its closing boundary"))
}

/// `bytes` ends with the line end that belongs to the next boundary.
fn part(bytes: &[u8]) -> Refusable<Field> {
    const MAX_HEADERS: usize = 16;
    let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
    let Ok(httparse::Status::Complete((length, headers))) = httparse::parse_headers(bytes, &mut headers)
    else {
        return Err(Response::bad_request("a part of the form has faulty headers"));
    };
    let parameter = |header: &str, name: &str| {
        let header = headers.iter().find(|present| present.name.eq_ignore_ascii_case(header))?;
        header_parameter(&String::from_utf8_lossy(header.value), name).map(str::to_owned)
    };
    let value = &bytes[length..];
    Ok(Field {
        name: parameter("content-disposition", "name").unwrap_or_default(),
        value: value.strip_suffix(b"\r\n").or(value.strip_suffix(b"\n")).unwrap_or(value).to_vec(),
        file_name: parameter("content-disposition", "filename"),
        charset: parameter("content-type", "charset"),
    })
}
