//! Tokenizing and parsing, with the GIL released.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use ontleed::{Lemmas, Options, Tokenizer, Worker};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::exception;
use crate::generation::{Generation, Outline};
use crate::tree::Tree;

/// A sequence of tokens, and the key that names it in all output.
#[pyclass(module = "ontleed")]
pub struct Sentence(pub ontleed::Sentence);

#[pymethods]
impl Sentence {
    #[new]
    #[pyo3(signature = (tokens, key = "1"))]
    fn new(tokens: Vec<String>, key: &str) -> PyResult<Self> {
        if tokens.is_empty()
            || tokens.iter().any(|token| token.is_empty() || token.contains(char::is_whitespace))
        {
            return Err(PyValueError::new_err("a sentence takes one or more tokens, without white space"));
        }
        Ok(Self(ontleed::Sentence::from_tokens(key, tokens)))
    }

    #[getter]
    fn key(&self) -> &str {
        &self.0.key
    }

    #[setter]
    fn set_key(&mut self, key: String) {
        self.0.key = key;
    }

    #[getter]
    fn tokens(&self) -> Vec<&str> {
        self.0.tokens.iter().map(|token| token.form.as_str()).collect()
    }

    fn __repr__(&self) -> String {
        format!("Sentence({:?}, key={:?})", self.tokens(), self.0.key)
    }
}

/// Splits running text into sentences, with keys counting from 1.
#[pyfunction]
pub fn tokenize(python: Python, text: &str) -> Vec<Sentence> {
    python.detach(|| Tokenizer::default().sentences(text).into_iter().map(Sentence).collect())
}

type IdleWorkers<'a> = Mutex<Vec<Worker<'a>>>;

self_cell::self_cell! {
    struct ParserWithWorkers {
        owner: ontleed::Parser,
        #[not_covariant]
        dependent: IdleWorkers,
    }
}

/// A grammar with its lexicon and models. Threads can share it, and then parse at the same time.
///
/// `timeout` is in seconds for each sentence. The other arguments are those of `ontleed parse`.
#[pyclass(module = "ontleed", frozen)]
pub struct Parser(ParserWithWorkers);

#[pymethods]
impl Parser {
    #[new]
    #[pyo3(signature = (*, timeout=None, max_steps=None, preset=None, filter=None, grammar=None, models=None, lexicons=Vec::new(), strict=false, lemmas="lassy", guide=None))]
    #[expect(clippy::too_many_arguments, reason = "they are keyword arguments")]
    fn new(
        timeout: Option<f64>,
        max_steps: Option<u64>,
        preset: Option<String>,
        filter: Option<PathBuf>,
        grammar: Option<PathBuf>,
        models: Option<PathBuf>,
        lexicons: Vec<PathBuf>,
        strict: bool,
        lemmas: &str,
        guide: Option<String>,
    ) -> PyResult<Self> {
        let timeout = timeout.map(Duration::try_from_secs_f64).transpose();
        let mut options = Options::default();
        options.timeout =
            timeout.map_err(|error| PyValueError::new_err(format!("timeout: {error}")))?.or(options.timeout);
        (options.strict, options.guide) = (strict, guide);
        options.lemmas = match lemmas {
            "lassy" => Lemmas::Lassy,
            "plain" => Lemmas::Plain,
            _ => return Err(PyValueError::new_err(format!("lemmas is lassy or plain, not {lemmas:?}"))),
        };
        options.max_steps = max_steps.or(options.max_steps);
        options.filter = filter.map(|filter| filter.to_string_lossy().into_owned());
        (options.preset, options.grammar, options.models, options.lexicons) =
            (preset, grammar, models, lexicons);
        let parser =
            Python::attach(|python| python.detach(|| ontleed::Parser::new(&options))).map_err(exception)?;
        Ok(Self(ParserWithWorkers::new(parser, |_| Mutex::default())))
    }

    /// A tree for each sentence of the text.
    fn parse(&self, python: Python, text: &str) -> PyResult<Vec<Tree>> {
        let interruptible = |sentence| python.check_signals().map(|()| self.parse_sentence(python, sentence));
        tokenize(python, text).iter().map(interruptible).collect()
    }

    /// The tree of one sentence.
    fn parse_sentence(&self, python: Python, sentence: &Sentence) -> Tree {
        let parse = python.detach(|| self.with_worker(|worker| worker.parse(&sentence.0)));
        Tree::parsed(parse, sentence.0.tokens.clone())
    }

    /// Up to `n_best` sentences that have this outline, best first.
    #[pyo3(signature = (outline, *, n_best=1))]
    fn generate(&self, python: Python, outline: &Outline, n_best: usize) -> PyResult<Generation> {
        let generation = python.detach(|| self.with_worker(|worker| worker.generate(&outline.0, n_best)));
        generation.map(Generation::from).map_err(exception)
    }

    /// A parsed sentence in its own order and then in others, with a slip in agreement or auxiliary corrected.
    #[pyo3(signature = (tree, *, n_best=3))]
    fn paraphrase(&self, python: Python, tree: &Tree, n_best: usize) -> PyResult<Generation> {
        let generation = python.detach(|| self.with_worker(|worker| worker.paraphrase(&tree.tree, n_best)));
        generation.map(Generation::from).map_err(exception)
    }

    /// The trees of each text, in order, parsed on all cores or on `jobs` threads. Texts are read as they are needed.
    #[pyo3(signature = (texts, *, jobs=None))]
    fn pipe<'py>(
        this: &Bound<'py, Self>,
        texts: &Bound<'py, PyAny>,
        jobs: Option<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("ontleed._streams")?.call_method1("pipe", (this, texts, jobs))
    }
}

impl Parser {
    /// Workers are kept between calls, since they get faster as their caches fill.
    pub fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        self.0.with_dependent(|parser, idle| {
            let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
            let kept = idle().pop();
            let mut worker = kept.unwrap_or_else(|| parser.worker());
            let result = work(&mut worker);
            idle().push(worker);
            result
        })
    }
}
