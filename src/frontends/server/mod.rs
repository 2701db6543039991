//! The HTTP server and its page, on plain threads: one for each connection and a fixed pool that parses.

mod access;
mod body;
mod forms;
mod request;
mod response;
mod routes;
mod submission;
#[cfg(test)]
mod tests;
mod uploads;

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::time::Duration;

pub(crate) use self::access::{Access, parse_origin};
use self::request::Request;
use self::response::{Refusable, Response};
use crate::Result;
use crate::dutch::tokenizer::Tokenizer;
use crate::frontends::connections::{Connection, accept_all};
use crate::frontends::pool::Pool;
use crate::parser::Options;

#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub body_bytes: usize,
    pub connections: usize,
    /// For a request to arrive, for its answer to be taken, and for an idle connection.
    pub client_time: Duration,
    /// For parsing all sentences of a request.
    pub request_time: Duration,
}

pub(crate) struct Server {
    limits: Limits,
    pub access: Access,
    tokenizer: Tokenizer,
    pool: Pool,
}

type Client<'a> = BufReader<&'a mut Connection>;

impl Server {
    pub fn new(options: Options, tokenizer: Tokenizer, threads: usize, limits: Limits) -> Result<Self> {
        Ok(Self { limits, access: Access::default(), tokenizer, pool: Pool::start(&options, threads)? })
    }

    /// Serves until the process is stopped.
    pub fn run(&self, listener: &TcpListener) {
        let is_private = listener.local_addr().is_ok_and(|address| address.ip().to_canonical().is_loopback());
        let refusal = Response::error(response::UNAVAILABLE, "too many connections").to_bytes(false, true);
        accept_all(listener, self.limits.connections, &refusal, |connection| {
            self.converse(connection, is_private)
        });
    }

    fn converse(&self, connection: &mut Connection, is_private: bool) {
        let mut client = BufReader::new(connection);
        loop {
            client.get_mut().allow(self.limits.client_time);
            if !client.fill_buf().is_ok_and(|waiting| !waiting.is_empty()) {
                return;
            }
            client.get_mut().allow(self.limits.client_time);
            let (answer, keep_alive) = self.exchange(&mut client, is_private);
            client.get_mut().allow(self.limits.client_time);
            if client.get_mut().write_all(&answer).is_err() || !keep_alive {
                return;
            }
        }
    }

    /// The answer to the next request, and whether another request can follow.
    fn exchange(&self, client: &mut Client, is_private: bool) -> (Vec<u8>, bool) {
        let request = match Request::read(client) {
            Ok(request) => request,
            Err(refusal) => return (refusal.dated().to_bytes(false, true), false),
        };
        let admitted = if is_private { self.access.check_host(&request) } else { Ok(()) };
        let body = admitted.and_then(|()| self.receive_body(&request, client));
        // After a body that was not read to its end, the start of the next request is unknown.
        let keep_alive = body.is_ok() && request.keeps_alive();
        let response = body.and_then(|body| self.respond(&request, body)).unwrap_or_else(|refusal| refusal);
        (
            self.access.share(&request, response).dated().to_bytes(keep_alive, request.method != "HEAD"),
            keep_alive,
        )
    }

    fn receive_body(&self, request: &Request, client: &mut Client) -> Refusable<Vec<u8>> {
        let framing = request.framing(self.limits.body_bytes)?;
        if request.expects_continue()? {
            client.get_mut().write_all(b"HTTP/1.1 100 Continue\r\n\r\n").map_err(Response::unreadable)?;
        }
        framing.read_body(client, self.limits.body_bytes)
    }
}

/// Reads a request and its texts, as a connection would, and drops the outcome.
#[cfg(any(test, fuzzing))]
pub(super) fn read_whole_request(mut bytes: &[u8]) {
    const MOST_BYTES: usize = 1 << 16;
    _ = Request::read(&mut bytes).and_then(|request| {
        let body = request.framing(MOST_BYTES)?.read_body(&mut bytes, MOST_BYTES)?;
        submission::read(&request, body, &["input", "charset", "format"])
    });
}
