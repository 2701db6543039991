//! HTTP itself: framing, hosts and origins.

use super::*;
use crate::frontends::server::parse_origin;

const CHUNKED: &str = "POST /parse?format=brackets HTTP/1.1\r\nTransfer-Encoding: Chunked\r\n\r\n";
const LAST_REQUEST: &str = "GET /health HTTP/1.1\r\nConnection: close\r\n\r\n";

fn status_of(address: SocketAddr, request: &str) -> u16 {
    exchange(address, request.as_bytes())[9..12].parse().unwrap()
}

fn health(address: SocketAddr, method: &str, header: &str) -> String {
    exchange(
        address,
        format!("{method} /health HTTP/1.1\r\n{header}\r\nConnection: close\r\n\r\n").as_bytes(),
    )
}

#[test]
fn chunks_are_joined_even_within_a_character_and_the_connection_goes_on() {
    let chunks = b"8;note=1\r\nHet caf\xc3\r\nA\r\n\xa9 is open.\r\n0\r\nDigest: none\r\n\r\n";
    let answer =
        exchange(*SHARED, &[CHUNKED.as_bytes(), chunks, b"\r\n\r\n", LAST_REQUEST.as_bytes()].concat());
    assert!(answer.contains("1=café") && answer.contains("3=open"), "{answer}");
    assert_eq!(answer.matches("HTTP/1.1 200 OK").count(), 2);
}

#[test]
fn chunks_count_towards_the_limit_and_must_be_whole() {
    let chunk = format!("100\r\n{}\r\n", "a".repeat(256));
    assert_eq!(status_of(*SHARED, &format!("{CHUNKED}{}", chunk.repeat(3))), 413);
    assert_eq!(status_of(*SHARED, &format!("{CHUNKED}ffffffffffffffff\r\n")), 413);
    for faulty in ["xyz\r\n", "\r\n", "2\r\nJa.\r\n0\r\n\r\n"] {
        assert_eq!(status_of(*SHARED, &format!("{CHUNKED}{faulty}")), 400, "{faulty}");
    }
}

#[test]
fn a_body_whose_end_is_in_doubt_is_refused_and_ends_the_connection() {
    let cases = [
        ("Transfer-Encoding: chunked\r\nContent-Length: 0", "400"),
        ("Content-Length: 0\r\nContent-Length: 1", "400"),
        ("Content-Length: +0", "400"),
        ("Content-Length: 99999999999999999999999", "413"),
        ("Transfer-Encoding: gzip, chunked", "501"),
        ("Content-Encoding: gzip", "415"),
        ("Expect: wonders", "417"),
        ("Host: localhost\r\nHost: localhost", "400"),
    ];
    for (headers, status) in cases {
        let answer =
            exchange(*SHARED, format!("POST /parse HTTP/1.1\r\n{headers}\r\n\r\n{LAST_REQUEST}").as_bytes());
        assert!(&answer[9..12] == status && !answer.contains("200 OK"), "{headers}: {answer}");
    }
}

#[test]
fn a_client_that_waits_is_told_to_continue() {
    const CONTINUE: &[u8; 25] = b"HTTP/1.1 100 Continue\r\n\r\n";
    let head =
        "POST /parse HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 3\r\nConnection: close\r\n\r\n";
    let (mut stream, mut interim, mut answer) = (send(*SHARED, head.as_bytes()), [0; 25], String::new());
    stream.read_exact(&mut interim).unwrap();
    stream.write_all(b"Ja.").unwrap();
    stream.read_to_string(&mut answer).unwrap();
    assert!(interim == *CONTINUE && answer.contains(">Ja .</sentence>"));
}

#[test]
fn older_clients_and_whole_addresses_are_understood() {
    let requests = "GET /health HTTP/1.0\r\nConnection: Keep-Alive\r\n\r\nGET http://localhost:1/health HTTP/1.0\r\n\r\n";
    let answer = exchange(*SHARED, requests.as_bytes());
    assert_eq!((answer.matches("200 OK").count(), answer.matches("\r\nDate: ").count()), (2, 2));
}

#[test]
fn on_loopback_a_foreign_host_is_refused_unless_it_is_allowed() {
    for host in ["localhost:8080", "LOCALHOST.", "127.0.0.1", "[::1]:8080", "[::1]", "app.localhost"] {
        assert!(health(*SHARED, "GET", &format!("Host: {host}")).starts_with("HTTP/1.1 200"), "{host}");
    }
    for host in ["example.org", "localhost.example.org:8080", "127.0.0.1.example.org", "192.0.2.1", ""] {
        assert!(health(*SHARED, "GET", &format!("Host: {host}")).starts_with("HTTP/1.1 403"), "{host}");
    }
    assert_eq!(status_of(*SHARED, "GET http://example.org/ HTTP/1.1\r\nHost: localhost\r\n\r\n"), 403);
    let proxied = start_with(LIMITS, Access { hosts: vec!["Example.org".into()], ..Access::default() });
    assert!(health(proxied, "GET", "Host: example.org:443").starts_with("HTTP/1.1 200"));
}

#[test]
fn only_an_allowed_origin_may_read_answers() {
    const ORIGIN: &str = "Origin: https://example.org";
    const ALLOWED: &str = "Access-Control-Allow-Origin: https://example.org\r\n";
    assert!(!health(*SHARED, "GET", ORIGIN).contains("Access-Control"));
    assert!(parse_origin("example.org").is_err() && parse_origin("https://example.org/app").is_err());

    let origins = vec![parse_origin("https://Example.org/").unwrap()];
    let address = start_with(LIMITS, Access { origins, ..Access::default() });
    assert!(health(address, "GET", ORIGIN).contains(ALLOWED));
    assert!(health(address, "PUT", ORIGIN).contains(ALLOWED), "a page must be able to read an error");
    let preflight = health(address, "OPTIONS", ORIGIN);
    assert!(preflight.starts_with("HTTP/1.1 204") && preflight.contains(ALLOWED));
    assert!(preflight.contains("Access-Control-Allow-Headers: Content-Type"));
    let other = health(address, "GET", "Origin: https://example.org.example.net");
    assert!(!other.contains("Access-Control") && other.contains("Vary: Origin"));
}
