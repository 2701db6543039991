//! Alpino's server protocol: one line in, one document out, and the connection closes.

use std::io::{BufRead, BufReader, Read, Write};

use super::batch::report;
use super::{Settings, hooks, input};
use crate::base::input::clean;
use crate::formats::output::{Format, put};
use crate::frontends::connections::{Connection, accept_all, bind, is_timeout};
use crate::frontends::pool::Pool;
use crate::parser::Options;
use crate::{Error, Result};

const MAX_LINE_BYTES: u64 = 64 * 1024;
const MAX_CONNECTIONS: usize = 256;

pub(super) fn serve(settings: &Settings) -> Result<()> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let pool = Pool::start(&Options { n_best: 1, ..settings.options.clone() }, threads)?;
    let listener = bind(&settings.host, settings.port)?;
    let address = listener.local_addr().map_err(|source| Error::io(&settings.host, source))?;
    if let Some(file) = &settings.pid_file {
        crate::base::store::write_file(file, format!("{}\n", std::process::id()).as_bytes())?;
    }
    report(format_args!("ontleed: listening on {address}"));
    accept_all(&listener, MAX_CONNECTIONS, b"Error: too many connections\n", |connection| {
        let reply = answer(settings, &pool, connection).unwrap_or_else(|fault| format!("Error: {fault}\n"));
        connection.allow(settings.client_time);
        let _ = connection.write_all(reply.as_bytes());
    });
    Ok(())
}

fn answer(
    settings: &Settings,
    pool: &Pool,
    connection: &mut Connection,
) -> std::result::Result<String, &'static str> {
    const FAILED: &str = "parsing failed";
    connection.allow(settings.client_time);
    let mut line = Vec::new();
    match BufReader::new(connection.take(MAX_LINE_BYTES)).read_until(b'\n', &mut line) {
        Err(error) if is_timeout(&error) => return Err("timeout"),
        Err(_) => return Err(FAILED),
        Ok(length) if length as u64 == MAX_LINE_BYTES => return Err("the line is too long"),
        Ok(_) => {}
    }
    let text = str::from_utf8(&line).map_err(|_| "the line is not UTF-8")?;
    let (sentence, _) = input::sentence(settings, &connection.peer(), &clean(text.trim()));
    if !(settings.min_length.max(1)..=settings.max_length).contains(&sentence.tokens.len()) {
        return Err(FAILED);
    }
    let parse = pool.parse(&sentence, None).ok().filter(|parse| hooks::failure(parse).is_none());
    let mut tree = parse.ok_or(FAILED)?.tree;
    hooks::complete(&mut tree, settings);
    Ok(to_ascii(&Format::Xml.render(&tree)))
}

/// Some clients decode each read by itself, and break on a character that is split between two.
fn to_ascii(xml: &str) -> String {
    let mut ascii = String::with_capacity(xml.len());
    for character in xml.chars() {
        if character.is_ascii() { ascii.push(character) } else { put!(ascii, "&#{};", u32::from(character)) }
    }
    ascii
}
