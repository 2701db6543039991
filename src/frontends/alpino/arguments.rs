//! Alpino's arguments: read left to right, and the later one wins.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use crate::parser::Options;
use crate::{Error, Result};

/// What `number_analyses=0`, Alpino's "all", comes to.
const MAX_ANALYSES: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Mode {
    /// The words of one sentence, or none for standard input.
    Parse(Vec<String>),
    Serve,
    TreebankTriples(Vec<String>),
}

/// What is written for each analysis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Hook {
    XmlFile { with_comment: bool },
    XmlDump,
    Triples,
    TriplesWithFrames,
    Dependencies,
    Postags,
    PartsOfSpeech,
    Syntax,
    Frames,
    Nothing,
}

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub mode: Mode,
    pub options: Options,
    pub hook: Hook,
    pub treebank: PathBuf,
    pub is_tokenized: bool,
    pub min_length: usize,
    pub max_length: usize,
    pub first_line: usize,
    pub skips_existing: bool,
    pub writes_failures: bool,
    pub writes_frames: bool,
    pub shows_progress: bool,
    pub shows_fragments: bool,
    pub shows_quality: bool,
    pub host: String,
    pub port: u16,
    pub client_time: Duration,
    /// Where the server writes the number of its process.
    pub pid_file: Option<PathBuf>,
    /// The arguments that have no counterpart here.
    pub ignored: Vec<String>,
}

impl Settings {
    pub fn read(arguments: &[String]) -> Result<Self> {
        let mut settings = Self::preset();
        let mut has_task = false;
        let mut arguments = arguments.iter().map(String::as_str).peekable();
        while let Some(argument) = arguments.next() {
            let mut operands = || -> Vec<&str> {
                std::iter::from_fn(|| arguments.next_if(|next| !is_option(next))).collect()
            };
            match argument {
                "-parse" => {
                    // corpus2alpino puts the user's flags here, where they cannot be meant as words.
                    let operands = operands();
                    let flags = operands.iter().take_while(|operand| flag(operand).is_some()).count();
                    for (name, value) in operands[..flags].iter().filter_map(|operand| flag(operand)) {
                        settings.set(name, value)?;
                    }
                    settings.mode =
                        Mode::Parse(operands[flags..].iter().map(|&word| word.to_owned()).collect());
                    has_task = true;
                }
                "-treebank_triples" => {
                    settings.mode =
                        Mode::TreebankTriples(operands().into_iter().map(str::to_owned).collect());
                    has_task = true;
                }
                "-flag" => match (arguments.next(), arguments.next()) {
                    (Some(name), Some(value)) => settings.set(name, value)?,
                    _ => return Err(Error::Usage("-flag takes a name and a value".into())),
                },
                "-veryfast" | "-very_fast" => settings.set_speed(None, None, 1),
                "-fast" => settings.set_speed(Some("none"), None, 1),
                "-slow" => settings.set_speed(Some("none"), Some("accurate"), MAX_ANALYSES),
                "-notk" | "-init_dict_p" => {}
                _ => match flag(argument) {
                    Some((name, value)) => settings.set(name, value)?,
                    None => settings.ignored.push(argument.to_owned()),
                },
            }
        }
        if !has_task && settings.mode != Mode::Serve {
            let tasks = "-parse, -treebank_triples FILE... or batch_command=alpino_server";
            return Err(Error::Usage(format!("there is no interactive mode; give {tasks}")));
        }
        settings.options.derivations = settings.hook == Hook::Syntax;
        Ok(settings)
    }

    /// What Alpino's start script sets.
    fn preset() -> Self {
        Self {
            mode: Mode::Parse(Vec::new()),
            options: Options { n_best: 1, ..Options::default() },
            hook: Hook::Triples,
            treebank: PathBuf::from("."),
            is_tokenized: true,
            min_length: 0,
            max_length: usize::MAX,
            first_line: 0,
            skips_existing: false,
            writes_failures: false,
            writes_frames: true,
            shows_progress: false,
            shows_fragments: true,
            shows_quality: true,
            host: "127.0.0.1".into(),
            port: 42424,
            client_time: Duration::from_secs(30),
            pid_file: None,
            ignored: Vec::new(),
        }
    }

    fn set_speed(&mut self, filter: Option<&str>, preset: Option<&str>, analyses: usize) {
        self.options.filter = filter.map(str::to_owned);
        self.options.preset = preset.map(str::to_owned);
        self.options.n_best = analyses;
    }

    fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let refuse = |wanted: &str| Error::Usage(format!("{name}={value} is not supported; give {wanted}"));
        let switch = || match value {
            "on" => Ok(true),
            "off" => Ok(false),
            _ => Err(refuse("on or off")),
        };
        match name {
            "end_hook" => self.hook = hook(value).ok_or_else(|| refuse(HOOK_NAMES))?,
            "treebank" => self.treebank = value.into(),
            "user_max" => self.options.timeout = limit(name, value)?.map(Duration::from_millis),
            "number_analyses" => self.options.n_best = limit(name, value)?.unwrap_or(MAX_ANALYSES),
            "assume_input_is_tokenized" => self.is_tokenized = switch()?,
            "min_sentence_length" => self.min_length = limit(name, value)?.unwrap_or(0),
            "max_sentence_length" => self.max_length = limit(name, value)?.unwrap_or(usize::MAX),
            "first_line_no" => self.first_line = number(name, value)?,
            "parse_unannotated_only" => self.skips_existing = switch()?,
            "xml_format_failed_parse" => self.writes_failures = switch()?,
            "xml_format_frame" => self.writes_frames = switch()?,
            "debug" => self.shows_progress = number::<u32>(name, value)? > 0,
            "display_main_parts" => self.shows_fragments = switch()?,
            "display_quality" => self.shows_quality = switch()?,
            "batch_command" if value == "alpino_server" => self.mode = Mode::Serve,
            "batch_command" => return Err(refuse("alpino_server")),
            "server_kind" if value == "parse" => {}
            "server_kind" => return Err(refuse("parse")),
            "server_host" => self.host = value.to_owned(),
            "server_port" => self.port = number(name, value)?,
            "server_timeout" => self.client_time = Duration::from_secs(number(name, value)?),
            "server_pidfile" => self.pid_file = (value != "undefined").then(|| value.into()),
            "application_type" => {}
            _ => self.ignored.push(format!("{name}={value}")),
        }
        Ok(())
    }
}

const HOOK_NAMES: &str = "xml, xml_without_comments, xml_dump, triples, triples_with_frames, dependencies, postags, pts, frames, syntax or off";

fn hook(name: &str) -> Option<Hook> {
    Some(match name {
        "xml" => Hook::XmlFile { with_comment: true },
        "xml_without_comments" => Hook::XmlFile { with_comment: false },
        "xml_dump" | "dump_xml" => Hook::XmlDump,
        "triples" => Hook::Triples,
        "triples_with_frames" | "triples_with_postags" => Hook::TriplesWithFrames,
        "dependencies" => Hook::Dependencies,
        "postags" => Hook::Postags,
        "pts" => Hook::PartsOfSpeech,
        "syntax" => Hook::Syntax,
        "frames" => Hook::Frames,
        "off" | "undefined" => Hook::Nothing,
        _ => return None,
    })
}

/// A lone dash is a word.
fn is_option(argument: &str) -> bool {
    argument.strip_prefix('-').is_some_and(|name| name.starts_with(char::is_alphabetic))
}

/// The halves of `name=value` or `-name=value`.
fn flag(argument: &str) -> Option<(&str, &str)> {
    let (name, value) = argument.strip_prefix('-').unwrap_or(argument).split_once('=')?;
    (!name.is_empty() && name.chars().all(|c| c.is_ascii_lowercase() || c == '_')).then_some((name, value))
}

fn number<T: FromStr>(name: &str, value: &str) -> Result<T> {
    value
        .parse()
        .map_err(|_| Error::Usage(format!("{name}={value}: the value must be a whole number in range")))
}

/// Zero and `undefined` are no limit.
fn limit<T: FromStr + Default + PartialEq>(name: &str, value: &str) -> Result<Option<T>> {
    let number = if value == "undefined" { T::default() } else { number(name, value)? };
    Ok((number != T::default()).then_some(number))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Result<Settings> {
        Settings::read(&line.split(' ').map(str::to_owned).collect::<Vec<_>>())
    }

    #[test]
    fn the_later_argument_wins() {
        assert_eq!(read("number_analyses=5 -veryfast -parse").unwrap().options.n_best, 1);
        assert_eq!(read("-veryfast -number_analyses=5 -parse").unwrap().options.n_best, 5);
        assert_eq!(read("user_max=900 user_max=0 -parse").unwrap().options.timeout, None);
    }

    #[test]
    fn undefined_lifts_a_limit_and_other_spellings_are_known() {
        let line = "user_max=5 user_max=undefined min_sentence_length=undefined max_sentence_length=undefined \
                    -slow -very_fast end_hook=triples_with_postags server_pidfile=a.pid -parse";
        let settings = read(line).unwrap();
        assert_eq!(
            (settings.options.timeout, settings.min_length, settings.max_length),
            (None, 0, usize::MAX)
        );
        assert_eq!((settings.options.n_best, settings.hook), (1, Hook::TriplesWithFrames));
        assert!(settings.ignored.is_empty() && settings.pid_file == Some("a.pid".into()));
    }

    #[test]
    fn parse_takes_words_up_to_the_next_option() {
        let settings = read("-parse debug=1 ja - nee -flag treebank a=b").unwrap();
        assert_eq!(settings.mode, Mode::Parse(vec!["ja".into(), "-".into(), "nee".into()]));
        assert!(settings.shows_progress && settings.treebank.as_os_str() == "a=b");
    }

    #[test]
    fn what_is_not_supported_is_named() {
        assert_eq!(read("-tk beam=4 -notk -parse").unwrap().ignored, ["-tk", "beam=4"]);
        for faulty in ["end_hook=adt", "user_max=soon", "server_port=70000", "xml_format_frame=no"] {
            assert!(read(&format!("{faulty} -parse")).unwrap_err().to_string().starts_with(faulty));
        }
        assert!(read("-notk").is_err() && read("-parse -flag treebank").is_err());
    }
}
