//! Which web pages may use the server.

use std::net::IpAddr;

use super::request::Request;
use super::response::{self, Refusable, Response};

/// How long a browser may remember that it is allowed to send a request.
const PREFLIGHT_SECONDS: &str = "600";

#[derive(Clone, Debug, Default)]
pub(crate) struct Access {
    /// The names besides `localhost` under which a server on loopback may be reached.
    pub hosts: Vec<String>,
    /// The origins whose pages may read answers, or `*`.
    pub origins: Vec<String>,
}

/// An origin as a browser sends it, from the way that a user writes it.
pub(crate) fn parse_origin(written: &str) -> Result<String, String> {
    let origin = written.trim_end_matches('/').to_ascii_lowercase();
    let is_host = |host: &str| !host.is_empty() && host.bytes().all(|it| it.is_ascii_graphic() && it != b'/');
    if origin == "*" || origin == "null" || origin.split_once("://").is_some_and(|(_, host)| is_host(host)) {
        Ok(origin)
    } else {
        Err("give a scheme and a host without a path, such as http://localhost:3000, or *".into())
    }
}

/// `localhost` of `localhost:8080`, and `::1` of `[::1]:8080`.
fn without_port(host: &str) -> &str {
    let is_port = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let name = host.rsplit_once(':').filter(|(_, port)| is_port(port)).map_or(host, |(name, _)| name);
    name.trim_matches(['[', ']']).trim_end_matches('.')
}

impl Access {
    /// A web page can point a name of its own at 127.0.0.1, and so read the answers of a server that is meant
    /// to be private. Its requests then carry that name. A request without a host comes from no browser.
    pub(super) fn check_host(&self, request: &Request) -> Refusable<()> {
        let Some(host) = request.host() else { return Ok(()) };
        let name = without_port(host).to_ascii_lowercase();
        let is_local = name == "localhost"
            || name.ends_with(".localhost")
            || name.parse::<IpAddr>().is_ok_and(|address| address.to_canonical().is_loopback());
        if is_local || self.hosts.iter().any(|allowed| without_port(allowed).eq_ignore_ascii_case(&name)) {
            return Ok(());
        }
        let message =
            format!("this server is not {name}; use localhost, or start it with --allow-host {name}");
        Err(Response::error(response::FORBIDDEN, message))
    }

    /// Adds the headers that let a page of an allowed origin read the response.
    pub(super) fn share(&self, request: &Request, mut response: Response) -> Response {
        if self.origins.is_empty() {
            return response;
        }
        response = response.with("Vary", "Origin");
        let admits =
            |allowed: &&String| request.header("origin").is_some_and(|it| *allowed == "*" || *allowed == it);
        let Some(origin) = self.origins.iter().find(admits) else { return response };
        if request.method == "OPTIONS" {
            response = response
                .with("Access-Control-Allow-Methods", "GET, HEAD, POST")
                .with("Access-Control-Allow-Headers", "Content-Type")
                .with("Access-Control-Max-Age", PREFLIGHT_SECONDS);
        }
        response.with("Access-Control-Allow-Origin", origin)
    }
}
