//! What each address answers.

use std::time::Instant;

use serde_json::{Value, json};

use super::request::Request;
use super::response::{self, Refusable, Response};
use super::submission::{self, Parameters};
use super::{Server, body};
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::formats::output::{
    COLLECTION_END, COLLECTION_START, Format, Record, XML_DECLARATION, entities, status_name,
};
use crate::frontends::pool::Unanswered;
use crate::parser::{Parse, Reading, Wanted};

const SCRIPT: &str = "text/javascript; charset=utf-8";
const PAGE_FILES: [(&str, &str, &str); 5] = [
    ("/arcs.js", SCRIPT, include_str!("page/arcs.js")),
    ("/zoom.js", SCRIPT, include_str!("page/zoom.js")),
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/viewer.css", "text/css; charset=utf-8", include_str!("page/viewer.css")),
    ("/viewer.js", SCRIPT, include_str!("page/viewer.js")),
];

const EXPLAINED: Wanted = Wanted { readings: 8, derivations: true };
const MAX_EXPLAINED_SENTENCES: usize = 20;
const MAX_READINGS: usize = 20;

const READING_METHODS: &str = "GET, HEAD, OPTIONS";
const POSTING_METHODS: &str = "POST, OPTIONS";

impl Server {
    pub(super) fn respond(&self, request: &Request, body: Vec<u8>) -> Refusable<Response> {
        let path = request.path.as_str();
        let page_file = PAGE_FILES.iter().find(|(address, ..)| *address == path);
        let methods = match path {
            "/parse" | "/explain" | "/paraphrase" => POSTING_METHODS,
            _ if path == "/health" || page_file.is_some() => READING_METHODS,
            "*" if request.method == "OPTIONS" => return Ok(Response::empty()),
            _ => {
                return Err(Response::error(
                    response::NOT_FOUND,
                    format!("there is no {path}; try POST /parse"),
                ));
            }
        };
        if !methods.split(", ").any(|method| method == request.method) {
            let refusal = Response::error(response::METHOD_NOT_ALLOWED, format!("{path} takes {methods}"));
            return Err(refusal.with("Allow", methods));
        }
        match (path, page_file) {
            _ if request.method == "OPTIONS" => Ok(Response::empty().with("Allow", methods)),
            (_, Some((_, content_type, text))) => Ok(Response::ok(content_type, text.as_bytes())),
            ("/parse", _) => self.parse(request, body),
            ("/explain", _) => self.explain(request, body),
            ("/paraphrase", _) => self.paraphrase(request, body),
            _ => Ok(Response::json(&json!({ "version": env!("CARGO_PKG_VERSION") }))),
        }
    }

    fn parse(&self, request: &Request, body: Vec<u8>) -> Refusable<Response> {
        let known = ["input", "charset", "format", "n_best", "wrap"];
        let (sentences, parameters) = self.sentences(request, body, &known)?;
        let is_json = parameters.value("format").is_some_and(|format| format.eq_ignore_ascii_case("json"));
        let format = if is_json { Format::Jsonl } else { parameters.choice("format")? };
        let is_wrapped = parameters.is_on("wrap")?;
        if is_wrapped && format != Format::Xml {
            return Err(Response::bad_request("wrap is for format=xml; format=json is one document already"));
        }
        let count = parameters.count("n_best", MAX_READINGS)?;
        // All readings together get no more words than one reading of the largest body can have.
        if count * sentences.iter().map(|sentence| sentence.tokens.len()).sum::<usize>()
            > self.limits.body_bytes
        {
            let message = format!("{count} readings of this much text are too many; send it in parts");
            return Err(Response::error(response::CONTENT_TOO_LARGE, message));
        }
        let wanted =
            Wanted { readings: if count > 1 { count } else { 0 }, derivations: format == Format::Derivation };
        let deadline = Instant::now().checked_add(self.limits.request_time);
        let mut records = Vec::new();
        for sentence in sentences {
            let parse = self.parse_sentence(&sentence, wanted, deadline)?;
            let status = Some(parse.status);
            for mut tree in parse.into_trees(count > 1) {
                format.complete(&mut tree);
                records.push(format.render(Record { tree: &tree, tokens: &sentence.tokens, status }));
            }
        }
        let (content_type, text) = match format {
            _ if is_json => {
                let objects: Vec<&str> = records.iter().map(|record| record.trim_end()).collect();
                ("application/json", format!("{{\"sentences\":[{}]}}\n", objects.join(",")))
            }
            _ if is_wrapped => ("application/xml", one_document(&records)),
            Format::Xml => ("application/xml", records.concat()),
            Format::Svg => ("image/svg+xml", records.concat()),
            Format::Jsonl => ("application/x-ndjson", records.concat()),
            _ => ("text/plain; charset=utf-8", records.concat()),
        };
        Ok(Response::ok(content_type, text.into_bytes()))
    }

    fn explain(&self, request: &Request, body: Vec<u8>) -> Refusable<Response> {
        let (sentences, _) = self.sentences(request, body, &["input", "charset"])?;
        if sentences.len() > MAX_EXPLAINED_SENTENCES {
            let message = format!("at most {MAX_EXPLAINED_SENTENCES} sentences are explained at a time");
            return Err(Response::error(response::CONTENT_TOO_LARGE, message));
        }
        let deadline = Instant::now().checked_add(self.limits.request_time);
        let explain =
            |sentence| Ok(explanation(sentence, self.parse_sentence(sentence, EXPLAINED, deadline)?));
        let explained = sentences.iter().map(explain).collect::<Refusable<Vec<Value>>>()?;
        Ok(Response::json(&json!({ "sentences": explained })))
    }

    fn paraphrase(&self, request: &Request, body: Vec<u8>) -> Refusable<Response> {
        let (sentences, parameters) = self.sentences(request, body, &["input", "charset", "n_best"])?;
        let count = parameters.count("n_best", MAX_READINGS)?;
        let deadline = Instant::now().checked_add(self.limits.request_time);
        let paraphrase = |sentence: Sentence| {
            let key = sentence.key.clone();
            let answer = self.pool.run(deadline, move |worker| {
                let tree = worker.parse(&sentence).tree;
                worker.paraphrase(&tree, count)
            });
            let generation = answer
                .map_err(|reason| self.unanswered(reason, &key))?
                .map_err(|error| Response::error(response::INTERNAL_ERROR, error.to_string()))?;
            let (status, texts) = (generation.coverage.to_string(), generation.texts());
            Ok(json!({ "key": key, "status": status, "relaxed": generation.relaxed, "paraphrases": texts }))
        };
        let answers = sentences.into_iter().map(paraphrase).collect::<Refusable<Vec<Value>>>()?;
        Ok(Response::json(&json!({ "sentences": answers })))
    }

    fn sentences(
        &self,
        request: &Request,
        body: Vec<u8>,
        known: &[&str],
    ) -> Refusable<(Vec<Sentence>, Parameters)> {
        let (uploads, parameters) = submission::read(request, body, known)?;
        let sentences =
            body::sentences(uploads, parameters.choice("input")?, &self.tokenizer, self.limits.body_bytes);
        Ok((sentences.map_err(|error| Response::bad_request(error.to_string()))?, parameters))
    }

    fn parse_sentence(
        &self,
        sentence: &Sentence,
        wanted: Wanted,
        deadline: Option<Instant>,
    ) -> Refusable<Parse> {
        self.pool
            .parse_for(sentence, Some(wanted), deadline)
            .map_err(|reason| self.unanswered(reason, &sentence.key))
    }

    fn unanswered(&self, reason: Unanswered, key: &str) -> Response {
        let time = self.limits.request_time;
        match reason {
            Unanswered::Crashed => {
                Response::error(response::INTERNAL_ERROR, format!("the parser failed on sentence {key}"))
            }
            Unanswered::PastDeadline => {
                let message = format!("{time:?} ran out at sentence {key}; send less at a time");
                Response::error(response::UNAVAILABLE, message)
            }
        }
    }
}

/// The XML documents under one root, with one declaration.
fn one_document(documents: &[String]) -> String {
    let trees = documents.iter().map(|document| document.trim_start_matches(XML_DECLARATION));
    [COLLECTION_START].into_iter().chain(trees).chain([COLLECTION_END]).collect()
}

fn explanation(sentence: &Sentence, parse: Parse) -> Value {
    let describe = |tree: &Tree, reading: Option<&Reading>| {
        let mut tree = Tree { metadata: sentence.metadata.clone(), ..tree.clone() };
        Format::Xml.complete(&mut tree);
        let record = Record { tree: &tree, tokens: &sentence.tokens, status: Some(parse.status) };
        json!({
            "score": reading.map(|it| it.score),
            "derivation": reading.map_or("", |it| &it.derivation),
            "splines": reading.map_or(&[][..], |it| &it.splines),
            "relaxed": tree.relaxed,
            "xml": Format::Xml.render(record),
            "svg": Format::Svg.render(record),
            "conllu": Format::Conllu.render(record),
        })
    };
    let mut readings: Vec<Value> = parse.readings.iter().map(|it| describe(&it.tree, Some(it))).collect();
    if readings.is_empty() {
        readings.push(describe(&parse.tree, None));
    }
    json!({
        "key": sentence.key,
        "tokens": sentence.forms().collect::<Vec<_>>(),
        "status": status_name(parse.status),
        "entities": entities(&parse.tree),
        "relaxed": parse.relaxed,
        "ms": parse.elapsed.as_secs_f64() * 1000.0,
        "items": parse.items,
        "steps": parse.steps,
        "filtered": parse.filtered,
        "readings": readings,
    })
}
