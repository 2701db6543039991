//! What each address answers.

use std::time::Instant;

use serde_json::{Value, json};

use super::http::{self, Request, Response};
use super::{Pool, Server};
use crate::base::choice::Choice;
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::formats::alpino_attributes::add_alpino_attributes;
use crate::formats::output::{Format, Record, status_name};
use crate::formats::text::InputKind;
use crate::frontends::pool::Unanswered;
use crate::parser::{Options, Parse};

const PAGE_FILES: [(&str, &str, &str); 3] = [
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/viewer.css", "text/css; charset=utf-8", include_str!("page/viewer.css")),
    ("/viewer.js", "text/javascript; charset=utf-8", include_str!("page/viewer.js")),
];

const EXPLAINED_READINGS: usize = 8;
const MAX_EXPLAINED_SENTENCES: usize = 20;

/// An error is a response too.
type Answer = Result<Response, Response>;

impl Server {
    pub(super) fn respond(&self, request: &Request, body: Vec<u8>) -> Answer {
        let allow = |methods: &'static str| {
            if methods.split(", ").any(|method| method == request.method) {
                return Ok(());
            }
            let message = format!("{} takes {methods}", request.path);
            Err(Response { allow: Some(methods), ..Response::error(http::METHOD_NOT_ALLOWED, message) })
        };
        match request.path.as_str() {
            "/parse" => allow("POST").and_then(|()| self.parse(request, body)),
            "/explain" => allow("POST").and_then(|()| self.explain(request, body)),
            "/health" => {
                allow("GET, HEAD").map(|()| Response::json(&json!({ "version": env!("CARGO_PKG_VERSION") })))
            }
            path => match PAGE_FILES.iter().find(|(address, ..)| *address == path) {
                Some((_, content_type, text)) => {
                    allow("GET, HEAD").map(|()| Response::ok(content_type, text.as_bytes()))
                }
                None => Err(Response::error(http::NOT_FOUND, format!("there is no {path}; try POST /parse"))),
            },
        }
    }

    fn parse(&self, request: &Request, body: Vec<u8>) -> Answer {
        check_parameters(request, &["input", "format"])?;
        let is_json = request.parameters().any(|parameter| parameter == ("format", "json"));
        let format = if is_json { Format::Jsonl } else { parameter(request, "format")? };
        let deadline = Instant::now().checked_add(self.limits.request_time);
        let mut text = String::new();
        for sentence in self.sentences(request, body)? {
            let mut parse = self.parse_by(&self.pool, &sentence, deadline)?;
            format.complete(&mut parse.tree);
            format.write(
                Record { tree: &parse.tree, tokens: &sentence.tokens, status: Some(parse.status) },
                &mut text,
            );
        }
        let content_type = match format {
            _ if is_json => {
                text = format!("{{\"sentences\":[{}]}}\n", text.trim_end().replace('\n', ","));
                "application/json"
            }
            Format::Xml => "application/xml",
            Format::Svg => "image/svg+xml",
            Format::Jsonl => "application/x-ndjson",
            _ => "text/plain; charset=utf-8",
        };
        Ok(Response::ok(content_type, text.into_bytes()))
    }

    fn explain(&self, request: &Request, body: Vec<u8>) -> Answer {
        check_parameters(request, &["input"])?;
        let sentences = self.sentences(request, body)?;
        if sentences.len() > MAX_EXPLAINED_SENTENCES {
            let message = format!("at most {MAX_EXPLAINED_SENTENCES} sentences are explained at a time");
            return Err(Response::error(http::CONTENT_TOO_LARGE, message));
        }
        let options = || Options { n_best: EXPLAINED_READINGS, derivations: true, ..self.options.clone() };
        let pool = self.explaining_pool.get_or_init(|| Pool::start(&options(), 1)).as_ref();
        let pool = pool.map_err(|error| Response::error(http::INTERNAL_ERROR, error.to_string()))?;
        let deadline = Instant::now().checked_add(self.limits.request_time);
        let explain = |sentence| Ok(explanation(sentence, self.parse_by(pool, sentence, deadline)?));
        let explained = sentences.iter().map(explain).collect::<Result<Vec<Value>, Response>>()?;
        Ok(Response::json(&json!({ "sentences": explained })))
    }

    fn sentences(&self, request: &Request, body: Vec<u8>) -> Result<Vec<Sentence>, Response> {
        let kind: InputKind = parameter(request, "input")?;
        super::body::sentences(body, kind, &self.tokenizer)
            .map_err(|error| Response::error(http::BAD_REQUEST, error.to_string()))
    }

    fn parse_by(
        &self,
        pool: &Pool,
        sentence: &Sentence,
        deadline: Option<Instant>,
    ) -> Result<Parse, Response> {
        pool.parse(sentence, deadline).map_err(|reason| match reason {
            Unanswered::Crashed => Response::error(
                http::INTERNAL_ERROR,
                format!("the parser failed on sentence {}", sentence.key),
            ),
            Unanswered::PastDeadline => {
                let (time, key) = (self.limits.request_time, &sentence.key);
                Response::error(
                    http::UNAVAILABLE,
                    format!("{time:?} ran out at sentence {key}; send less at a time"),
                )
            }
        })
    }
}

fn check_parameters(request: &Request, known: &[&str]) -> Result<(), Response> {
    match request.parameters().find(|(name, _)| !known.contains(name)) {
        Some((name, _)) => Err(Response::error(
            http::BAD_REQUEST,
            format!("unknown parameter {name}; use {}", known.join(" or ")),
        )),
        None => Ok(()),
    }
}

fn parameter<T: Choice + Default>(request: &Request, name: &str) -> Result<T, Response> {
    let Some((_, value)) = request.parameters().find(|(present, _)| *present == name) else {
        return Ok(T::default());
    };
    T::named(&value.to_ascii_lowercase()).ok_or_else(|| {
        let values: Vec<&str> = T::ALL.iter().map(|value| value.name()).collect();
        Response::error(http::BAD_REQUEST, format!("{name}={value} is not one of {}", values.join(", ")))
    })
}

fn explanation(sentence: &Sentence, parse: Parse) -> Value {
    let reading = |mut tree: Tree, score: Option<f32>, derivation: String, splines: Vec<String>| {
        tree.metadata.clone_from(&sentence.metadata);
        add_alpino_attributes(&mut tree);
        let record = Record { tree: &tree, tokens: &sentence.tokens, status: Some(parse.status) };
        json!({
            "score": score,
            "derivation": derivation,
            "splines": splines,
            "xml": Format::Xml.render(record),
            "svg": Format::Svg.render(record),
            "conllu": Format::Conllu.render(record),
        })
    };
    let readings = parse.readings.into_iter();
    let mut readings: Vec<Value> = readings
        .map(|found| reading(found.tree, Some(found.score), found.derivation, found.splines))
        .collect();
    if readings.is_empty() {
        readings.push(reading(parse.tree, None, String::new(), Vec::new()));
    }
    json!({
        "key": sentence.key,
        "tokens": sentence.forms().collect::<Vec<_>>(),
        "status": status_name(parse.status),
        "ms": parse.elapsed.as_secs_f64() * 1000.0,
        "items": parse.items,
        "steps": parse.steps,
        "filtered": parse.filtered,
        "readings": readings,
    })
}
