use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use serde_json::Value;

use super::{Limits, Server};
use crate::dutch::tokenizer::Tokenizer;
use crate::frontends::connections::bind;
use crate::parser::Options;

const PATIENT: Duration = Duration::from_secs(600);
const LIMITS: Limits =
    Limits { body_bytes: 200, connections: 16, client_time: PATIENT, request_time: PATIENT };

/// The server ends with the test process.
fn start(limits: Limits) -> SocketAddr {
    let listener = bind("127.0.0.1", 0).unwrap();
    let address = listener.local_addr().unwrap();
    let server = Server::new(Options::default(), Tokenizer::default(), 1, limits).unwrap();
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
    let body = body.as_ref();
    let head =
        format!("POST {target} HTTP/1.1\r\nConnection: close\r\nContent-Length: {}\r\n\r\n", body.len());
    let answer = exchange(address, &[head.as_bytes(), body].concat());
    (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.to_owned())
}

#[test]
fn text_comes_back_in_the_format_asked_for() {
    let address = start(LIMITS);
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
    let json: Value = serde_json::from_str(&post(start(LIMITS), "/explain", "Het regent.").1).unwrap();
    let reading = &json["sentences"][0]["readings"][0];
    assert!(reading["svg"].as_str().unwrap().contains("regent"));
    assert!(reading["xml"].as_str().unwrap().contains("word=\"regent\""));
}

#[test]
fn a_faulty_request_is_told_its_fault() {
    let address = start(LIMITS);
    let (status, message) = post(address, "/parse?format=pdf", "Ja.");
    assert!(status == 400 && message.contains("format=pdf"), "{message}");
    assert_eq!(post(address, "/parse?fromat=xml", "Ja.").0, 400);
    assert_eq!(post(address, "/prase", "Ja.").0, 404);
    assert_eq!(post(address, "/", "Ja.").0, 405);
    assert_eq!(post(address, "/parse", "Ja. ".repeat(51)).0, 413);
    assert_eq!(post(address, "/explain", "Ja! ".repeat(21)).0, 413);
    assert!(exchange(address, b"Het regent .\n\n").starts_with("HTTP/1.1 400"));
    assert!(
        exchange(address, b"POST /parse HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n")
            .starts_with("HTTP/1.1 411")
    );
    assert!(exchange(address, &[b'a'; 20_000]).starts_with("HTTP/1.1 431"));
}

#[test]
fn one_connection_carries_several_requests() {
    let requests = b"HEAD / HTTP/1.1\r\n\r\nGET /health HTTP/1.1\r\nConnection: close\r\n\r\n";
    let answer = exchange(start(LIMITS), requests);
    assert_eq!(answer.matches("HTTP/1.1 200 OK").count(), 2);
    assert!(!answer.contains("<html") && answer.contains("\"version\""));
}

#[test]
fn slow_clients_hold_up_no_one() {
    let address = start(LIMITS);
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
