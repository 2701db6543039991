//! What a request asks for: its texts and its parameters, however the client sent them.

use serde_json::Value;

use super::forms::{Field, header_parameter, pairs, parts, unescaped};
use super::request::Request;
use super::response::{self, Refusable, Response};
use crate::base::choice::Choice;
use crate::base::input::Encoding;

const TEXT_FIELD: &str = "text";

/// A text as it was sent.
pub(super) struct Upload {
    pub file_name: Option<String>,
    pub bytes: Vec<u8>,
    /// `None` if it is to be detected.
    pub encoding: Option<Encoding>,
}

/// Names and values, those of the address first.
pub(super) struct Parameters(Vec<(String, String)>);

/// `known` names the parameters that the route takes. Other fields of a form, such as its buttons, are ignored.
pub(super) fn read(request: &Request, body: Vec<u8>, known: &[&str]) -> Refusable<(Vec<Upload>, Parameters)> {
    let mut parameters = Parameters::of_query(&request.query, known)?;
    let content_type = request.header("content-type").unwrap_or_default();
    let charset =
        parameters.value("charset").or(header_parameter(content_type, "charset")).map(str::to_owned);
    let mut texts = Vec::new();
    for field in fields(content_type, body, charset.as_deref())? {
        // A browser also sends a file field in which no file was chosen.
        if field.name == TEXT_FIELD || field.file_name.as_ref().is_some_and(|name| !name.is_empty()) {
            texts.push(field);
        } else if known.contains(&parameter_name(&field.name).as_str()) {
            parameters
                .0
                .push((parameter_name(&field.name), String::from_utf8_lossy(&field.value).into_owned()));
        }
    }
    if texts.is_empty() {
        return Err(Response::bad_request("the request has no field called text, and no file"));
    }
    let upload = |field: Field| {
        let charset = field.charset.as_deref().or(parameters.value("charset")).or(charset.as_deref());
        Ok(Upload {
            encoding: charset.map(encoding).transpose()?,
            file_name: field.file_name,
            bytes: field.value,
        })
    };
    let uploads =
        texts.into_iter().filter(|field| !field.value.is_empty()).map(upload).collect::<Refusable<_>>()?;
    Ok((uploads, parameters))
}

fn encoding(charset: &str) -> Refusable<Encoding> {
    let refuse =
        |reason| Response::error(response::UNSUPPORTED_MEDIA_TYPE, format!("charset={charset}: {reason}"));
    charset.parse().map_err(refuse)
}

/// `n-best`, as on the command line, is `n_best` too.
fn parameter_name(name: &str) -> String {
    name.replace('-', "_")
}

fn fields(content_type: &str, body: Vec<u8>, charset: Option<&str>) -> Refusable<Vec<Field>> {
    let media_type = content_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    let has_text = |fields: &Vec<Field>| fields.iter().any(|field| field.name == TEXT_FIELD);
    let recognised = match media_type.as_str() {
        "multipart/form-data" => Some(parts(content_type, &body)?),
        json if json == "application/json" || json.ends_with("+json") => Some(json_fields(&body, charset)?),
        // curl and others give this type to any body, so here the content decides.
        "application/x-www-form-urlencoded" | "" => {
            let is_escaped =
                !body.trim_ascii_end().iter().any(u8::is_ascii_whitespace) && body.contains(&b'+');
            let json = body.trim_ascii_start().starts_with(b"{").then(|| json_fields(&body, charset).ok());
            json.flatten()
                .filter(has_text)
                .or_else(|| pairs(&body).filter(|fields| is_escaped || has_text(fields)))
        }
        _ => None,
    };
    Ok(recognised.unwrap_or_else(|| vec![Field { name: TEXT_FIELD.into(), value: body, ..Field::default() }]))
}

fn json_fields(body: &[u8], charset: Option<&str>) -> Refusable<Vec<Field>> {
    const SHAPE: &str = r#"send {"text": "..."}"#;
    let upload =
        Upload { file_name: None, bytes: body.to_vec(), encoding: charset.map(encoding).transpose()? };
    let json = upload.decode().map_err(|error| Response::bad_request(error.to_string()))?;
    let object: serde_json::Map<String, Value> = serde_json::from_str(&json)
        .map_err(|error| Response::bad_request(format!("the body is no JSON object ({error}); {SHAPE}")))?;
    let field = |(name, value): (String, Value)| {
        let value = match value {
            Value::String(text) => text,
            _ if name == TEXT_FIELD => {
                return Err(Response::bad_request(format!("the text is no string; {SHAPE}")));
            }
            other => other.to_string(),
        };
        Ok(Field { name, value: value.into_bytes(), file_name: None, charset: Some("utf-8".into()) })
    };
    object.into_iter().filter(|(_, value)| !value.is_null()).map(field).collect()
}

impl Parameters {
    fn of_query(query: &str, known: &[&str]) -> Refusable<Self> {
        let text = |escaped: &str| String::from_utf8_lossy(&unescaped(escaped.as_bytes())).into_owned();
        let parameter = |pair: &str| {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            let name = parameter_name(&text(name));
            if known.contains(&name.as_str()) {
                Ok((name, text(value)))
            } else {
                Err(Response::bad_request(format!("unknown parameter {name}; use {}", known.join(", "))))
            }
        };
        query.split('&').filter(|pair| !pair.is_empty()).map(parameter).collect::<Refusable<_>>().map(Self)
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(present, _)| present == name).map(|(_, value)| value.trim())
    }

    pub fn choice<T: Choice + Default>(&self, name: &str) -> Refusable<T> {
        let Some(value) = self.value(name) else { return Ok(T::default()) };
        T::named(&value.to_ascii_lowercase()).ok_or_else(|| {
            let values: Vec<&str> = T::ALL.iter().map(|value| value.name()).collect();
            Response::bad_request(format!("{name}={value} is not one of {}", values.join(", ")))
        })
    }

    /// A number from 1 to `most`, which is 1 if it is not given.
    pub fn count(&self, name: &str, most: usize) -> Refusable<usize> {
        let value = self.value(name).unwrap_or("1");
        let count = value.parse().ok().filter(|count| (1..=most).contains(count));
        count.ok_or_else(|| Response::bad_request(format!("{name}={value} is not a number from 1 to {most}")))
    }

    pub fn is_on(&self, name: &str) -> Refusable<bool> {
        match self.value(name).map(str::to_ascii_lowercase).as_deref() {
            None | Some("false" | "0") => Ok(false),
            Some("" | "true" | "1" | "on") => Ok(true),
            Some(value) => Err(Response::bad_request(format!("{name}={value} is not true or false"))),
        }
    }
}
