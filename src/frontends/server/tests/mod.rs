mod bodies;
mod protocol;

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::LazyLock;
use std::time::Duration;

use serde_json::Value;

use super::{Access, Limits, Server};
use crate::dutch::tokenizer::Tokenizer;
use crate::frontends::connections::bind;
use crate::parser::Options;

const PATIENT: Duration = Duration::from_secs(600);
const LIMITS: Limits =
    Limits { body_bytes: 600, connections: 64, client_time: PATIENT, request_time: PATIENT };

/// A server for the tests that need no settings of their own.
static SHARED: LazyLock<SocketAddr> = LazyLock::new(|| start(LIMITS));

fn start(limits: Limits) -> SocketAddr {
    start_with(limits, Access::default())
}

/// The server ends with the test process.
fn start_with(limits: Limits, access: Access) -> SocketAddr {
    let listener = bind("127.0.0.1", 0).unwrap();
    let address = listener.local_addr().unwrap();
    let server =
        Server { access, ..Server::new(Options::default(), Tokenizer::default(), 1, limits).unwrap() };
    std::thread::spawn(move || server.run(&listener));
    address
}

fn send(address: SocketAddr, bytes: &[u8]) -> TcpStream {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.write_all(bytes).unwrap();
    stream
}

fn exchange(address: SocketAddr, bytes: &[u8]) -> String {
    let mut answer = String::new();
    send(address, bytes).read_to_string(&mut answer).unwrap();
    answer
}

fn post(address: SocketAddr, target: &str, body: impl AsRef<[u8]>) -> (u16, String) {
    post_with(address, target, "", body)
}

/// Each of `headers` ends its line.
fn post_with(address: SocketAddr, target: &str, headers: &str, body: impl AsRef<[u8]>) -> (u16, String) {
    let (body, length) = (body.as_ref(), body.as_ref().len());
    let head =
        format!("POST {target} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {length}\r\n\r\n");
    let answer = exchange(address, &[head.as_bytes(), body].concat());
    (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.to_owned())
}

fn json_of(target: &str, text: &str) -> Value {
    serde_json::from_str(&post(*SHARED, target, text).1).unwrap()
}

#[test]
fn text_comes_back_in_the_format_asked_for() {
    let address = *SHARED;
    let (status, xml) = post(address, "/parse", "Het regent. Wij blijven thuis.");
    assert_eq!((status, xml.matches("</alpino_ds>").count()), (200, 2));
    let json: Value = serde_json::from_str(&post(address, "/parse?format=json", "Ja. Nee.").1).unwrap();
    assert_eq!(json["sentences"][1]["tokens"][0]["word"], "Nee");
    let (_, conllu) = post(address, "/parse?input=tokens&format=conllu", "a|Het regent .");
    assert!(conllu.starts_with("# sent_id = a\n# text = Het regent .\n"), "{conllu}");
    assert!(post(address, "/parse", b"\xff\xfeJ\0a\0").1.contains(">Ja</sentence>"));
    assert_eq!(post(address, "/parse?format=json", "").1, "{\"sentences\":[]}\n");
}

#[test]
fn an_explanation_has_a_drawing_for_each_reading() {
    let json = json_of("/explain", "Het regent.");
    let reading = &json["sentences"][0]["readings"][0];
    assert!(reading["svg"].as_str().unwrap().contains("regent"));
    assert!(reading["xml"].as_str().unwrap().contains("word=\"regent\""));
}

#[test]
fn a_paraphrase_corrects_agreement() {
    let sentence = &json_of("/paraphrase?n_best=3", "De kinderen slaapt.")["sentences"][0];
    assert_eq!(sentence["paraphrases"], serde_json::json!(["De kinderen slapen."]));
    assert_eq!(sentence["status"], "full");
}

#[test]
fn an_explanation_has_entities_and_relaxations() {
    let json = json_of("/explain", "Zij woont in Utrecht.");
    let sentence = &json["sentences"][0];
    assert_eq!(sentence["entities"], serde_json::json!([{ "begin": 3, "end": 4, "class": "LOC" }]));
    assert!(sentence["relaxed"].is_array() && sentence["readings"][0]["relaxed"] == sentence["relaxed"]);
}

#[test]
fn a_derivation_has_its_rules_and_splines_and_other_formats_have_none() {
    let (_, derivation) = post(*SHARED, "/parse?format=derivation", "Het regent.");
    assert!(derivation.contains("regent") && derivation.contains("[finish,"), "{derivation}");
    assert!(!post(*SHARED, "/parse", "Het regent.").1.contains("<comments>"));
}

#[test]
fn several_readings_come_under_ranked_keys() {
    const AMBIGUOUS: &str = "De vrouw ziet de man met de verrekijker.";
    let json = json_of("/parse?format=json&n_best=2", AMBIGUOUS);
    let [best, second] = &json["sentences"].as_array().unwrap()[..] else { panic!("{json}") };
    assert!(best["key"] == "1-1" && second["key"] == "1-2" && best["triples"] != second["triples"]);
    assert_eq!(json_of("/parse?format=json&n-best=1", AMBIGUOUS)["sentences"][0]["key"], "1");
    assert_eq!(post(*SHARED, "/parse?n_best=20", "Ja. ".repeat(16)).0, 413);
    for count in ["0", "21", "veel"] {
        assert_eq!(post(*SHARED, &format!("/parse?n_best={count}"), "Ja.").0, 400);
    }
}

#[test]
fn wrapped_trees_are_one_well_formed_document() {
    use quick_xml::events::Event;

    for (text, trees) in [("Ja. Nee.", 2), ("", 0)] {
        let (_, xml) = post(*SHARED, "/parse?wrap=true", text);
        let (mut reader, mut depth, mut outline) = (quick_xml::Reader::from_str(&xml), 0, Vec::new());
        loop {
            match reader.read_event().unwrap() {
                Event::Decl(_) => outline.push("declaration"),
                Event::Start(_) => {
                    outline.extend(["root", "tree"].get(depth));
                    depth += 1;
                }
                Event::End(_) => depth -= 1,
                Event::Eof => break,
                _ => {}
            }
        }
        assert_eq!((outline, depth), ([vec!["declaration", "root"], vec!["tree"; trees]].concat(), 0));
    }
    assert_eq!(post(*SHARED, "/parse?wrap&format=conllu", "Ja.").0, 400);
}

#[test]
fn a_faulty_request_is_told_its_fault() {
    let address = *SHARED;
    let (status, message) = post(address, "/parse?format=pdf", "Ja.");
    assert!(status == 400 && message.contains("format=pdf"), "{message}");
    assert_eq!(post(address, "/parse?fromat=xml", "Ja.").0, 400);
    assert_eq!(post(address, "/prase", "Ja.").0, 404);
    assert_eq!(post(address, "/", "Ja.").0, 405);
    assert_eq!(post(address, "/parse", "Ja. ".repeat(151)).0, 413);
    assert_eq!(post(address, "/explain", "Ja! ".repeat(21)).0, 413);
    assert!(exchange(address, b"Het regent .\n\n").starts_with("HTTP/1.1 400"));
    assert!(exchange(address, &[b'a'; 20_000]).starts_with("HTTP/1.1 431"));
}

#[test]
fn one_connection_carries_several_requests() {
    let requests = b"HEAD / HTTP/1.1\r\n\r\nGET /health HTTP/1.1\r\nConnection: close\r\n\r\n";
    let answer = exchange(*SHARED, requests);
    assert_eq!(answer.matches("HTTP/1.1 200 OK").count(), 2);
    assert!(!answer.contains("<html") && answer.contains("\"version\""));
}

#[test]
fn slow_clients_hold_up_no_one() {
    let address = *SHARED;
    let _slow: Vec<_> =
        (0..8).map(|_| send(address, b"POST /parse HTTP/1.1\r\nContent-Length: 9\r\n\r\nHet")).collect();
    assert_eq!(post(address, "/parse", "Het regent.").0, 200);
}

#[test]
fn time_and_connections_run_out() {
    let hasty = start(Limits { client_time: Duration::from_millis(500), ..LIMITS });
    assert!(exchange(hasty, b"POST /parse HTTP/1.1\r\n").starts_with("HTTP/1.1 408"));
    assert_eq!(post(start(Limits { request_time: Duration::ZERO, ..LIMITS }), "/parse", "Ja.").0, 503);
    let narrow = start(Limits { connections: 1, ..LIMITS });
    let _first = send(narrow, b"");
    assert!(exchange(narrow, b"").starts_with("HTTP/1.1 503"));
}
