//! Loading the grammar, lexicon and models, embedded or from a user's folders.

use std::path::{Path, PathBuf};
use std::thread;

use super::search::Plan;
use super::{Guidance, Options, Worker};
use crate::base::choice::Choice;
use crate::base::store;
use crate::dutch::entities::{self, Recogniser};
use crate::dutch::lexicon::Lexicon;
use crate::engine::chart::Labels;
use crate::engine::filter::{Filter, Kind, Table};
use crate::engine::grammar::Grammar;
use crate::engine::recovery::{Model, Preferences};
use crate::network::{NETWORK_FILE, Network};
use crate::{Error, Result};

/// The names of the files in a models folder.
pub(crate) mod files {
    use super::{Choice, Kind, Path, Result, store};
    use crate::network::{Size, VECTOR_FILE};

    pub const GRAMMAR: &str = "grammar.bin";
    pub const ENTITIES: &str = "entities.bin";
    pub const FLUENCY: &str = crate::dutch::generation::FLUENCY_FILE;
    pub const LEXICON: &str = crate::dutch::lexicon::LEXICON_FILE;
    pub const VALENCY: &str = crate::dutch::valency::VALENCY_FILE;
    pub const SELECTION: &str = "selection.bin";
    pub const UNGUIDED_SELECTION: &str = "selection-unguided.bin";
    pub const PREFERENCES: &str = "preferences.bin";

    pub fn filter(kind: Kind) -> String {
        format!("filter-{}.bin", kind.name())
    }

    /// Copies the models that `base` has and `folder` lacks. Otherwise the embedded ones would take their place.
    pub fn complete_from(base: &Path, folder: &Path) -> Result<()> {
        let names = [
            LEXICON,
            VALENCY,
            SELECTION,
            UNGUIDED_SELECTION,
            PREFERENCES,
            ENTITIES,
            FLUENCY,
            VECTOR_FILE,
            Size::Full.file(),
            Size::Small.file(),
            Size::Large.file(),
        ];
        for name in names.map(String::from).into_iter().chain(Kind::ALL.map(filter)) {
            if base.join(&name).exists() && !folder.join(&name).exists() {
                store::write_file(&folder.join(&name), &store::read_file(&base.join(&name))?)?;
            }
        }
        Ok(())
    }
}

const SELECTION: &[u8] = include_bytes!("../../models/selection.bin");
const UNGUIDED_SELECTION: &[u8] = include_bytes!("../../models/selection-unguided.bin");
const PREFERENCES: &[u8] = include_bytes!("../../models/preferences.bin");
/// In the order of [`Kind::ALL`].
pub(super) const FILTERS: [&[u8]; 4] = [
    include_bytes!("../../models/filter-prefix.bin"),
    include_bytes!("../../models/filter-fourgram.bin"),
    include_bytes!("../../models/filter-trigram.bin"),
    include_bytes!("../../models/filter-bigram.bin"),
];

/// A grammar with its lexicon and models. Share it between threads, and give each thread a [`Worker`].
pub struct Parser {
    pub(crate) options: Options,
    pub(crate) plan: Plan,
    pub(crate) guidance: Guidance,
    pub(crate) grammar: Grammar,
    pub(crate) lexicon: Lexicon,
    pub(crate) network: Network,
    pub(crate) labels: Labels,
    pub(crate) entities: Recogniser,
    pub(crate) model: Model,
    pub(crate) preferences: Preferences,
    pub(crate) filter: Option<Filter>,
    pub(super) generation: std::sync::OnceLock<crate::dutch::generation::Resources>,
}

impl Parser {
    /// Loads the grammar and models that `options` name.
    pub fn new(options: &Options) -> Result<Self> {
        Self::with_grammar(options, || {
            options.grammar.as_deref().map_or_else(Grammar::embedded, Grammar::from_folder)
        })
    }

    pub(crate) fn with_grammar(
        options: &Options,
        load_grammar: impl FnOnce() -> Result<Grammar>,
    ) -> Result<Self> {
        let plan = Plan::named(options.preset.as_deref().unwrap_or("default"))?;
        let guidance = options.guide.as_deref().map_or(Ok(Guidance::Network), |name| {
            Guidance::named(name)
                .ok_or_else(|| Error::Usage(format!("there is no guide `{name}`; choose network or none")))
        })?;
        let folder = Folder::open(options.models.as_deref())?;
        // A user's own network serves every preset, unless the preset's own is beside it.
        let own_network = folder.file(plan.network.file()).or_else(|| folder.file(NETWORK_FILE));
        let load_network =
            || own_network.as_deref().map_or_else(|| Network::embedded(plan.network), Network::open);
        thread::scope(|scope| {
            // It takes about as long as all the rest, and wrappers start a process for each sentence.
            let loading = thread::Builder::new().spawn_scoped(scope, load_network);
            let grammar = load_grammar()?;
            let lexicon = Lexicon::open(folder.0, &options.lexicons)?;
            // A grammar that the network does not know never has a guide, so the choice means nothing to it.
            let guidance = if grammar.uses_tags { guidance } else { Guidance::Network };
            let model = match guidance {
                Guidance::Network => folder.load(files::SELECTION, SELECTION, Model::load)?,
                Guidance::None => folder.load(files::UNGUIDED_SELECTION, UNGUIDED_SELECTION, Model::load)?,
            };
            let preferences = folder.load(files::PREFERENCES, PREFERENCES, Preferences::load)?;
            let filter = folder.filter(options.filter.as_deref(), &grammar)?;
            let network = loading.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(load_network)?;
            let labels = Labels::new(&grammar, network.labels());
            let entities = folder.entities(&network)?;
            tracing::info!(
                "grammar {} {:016x}, with {} rules",
                grammar.name,
                grammar.fingerprint,
                grammar.rules.len()
            );
            match filter.as_ref().map(Filter::source) {
                Some((kind, tokens)) => {
                    tracing::info!("{} filter, learned from {tokens} tokens", kind.name())
                }
                None => tracing::info!("no filter"),
            }
            Ok(Self {
                options: options.clone(),
                plan,
                guidance,
                grammar,
                lexicon,
                network,
                labels,
                entities,
                model,
                preferences,
                filter,
                generation: Default::default(),
            })
        })
    }

    pub(crate) fn set_network(&mut self, network: Network) {
        self.labels = Labels::new(&self.grammar, network.labels());
        self.network = network;
    }

    /// A worker for one thread. Keep it: it gets faster as its caches fill.
    pub fn worker(&self) -> Worker<'_> {
        Worker::new(self)
    }
}

/// A user's models folder, if there is one.
struct Folder<'a>(Option<&'a Path>);

type Loader<T> = fn(&str, &[u8]) -> Result<T>;

fn load_file<T>(path: &Path, load: Loader<T>) -> Result<T> {
    load(&path.display().to_string(), &store::read_file(path)?)
}

impl<'a> Folder<'a> {
    fn open(path: Option<&'a Path>) -> Result<Self> {
        path.map(|path| path.read_dir().map_err(|source| Error::io(path.display(), source))).transpose()?;
        Ok(Self(path))
    }

    fn file(&self, name: &str) -> Option<PathBuf> {
        let file = self.0.map(|folder| folder.join(name)).filter(|path| path.exists());
        file.inspect(|path| tracing::info!("{} replaces the built-in model", path.display()))
    }

    fn load<T>(&self, name: &str, embedded: &[u8], load: Loader<T>) -> Result<T> {
        self.file(name)
            .map_or_else(|| load(&format!("the embedded {name}"), embedded), |path| load_file(&path, load))
    }

    fn entities(&self, network: &Network) -> Result<Recogniser> {
        match self.file(files::ENTITIES) {
            Some(path) => Recogniser::load(&path.display().to_string(), &store::read_file(&path)?, network),
            None => Recogniser::load("the embedded entities.bin", entities::EMBEDDED, network),
        }
    }

    fn filter(&self, choice: Option<&str>, grammar: &Grammar) -> Result<Option<Filter>> {
        let name = choice.unwrap_or(Kind::Prefix.name());
        if name == "none" {
            return Ok(None);
        }
        let (file, table) = match Kind::ALL.into_iter().find(|kind| kind.name() == name) {
            Some(kind) => {
                (files::filter(kind), self.load(&files::filter(kind), FILTERS[kind as usize], Table::load)?)
            }
            None if !Path::new(name).exists() => {
                let kinds = Kind::ALL.map(Kind::name).join(", ");
                let message = format!("no such file, and no kind of filter; the kinds are {kinds} and none");
                return Err(Error::io(name, std::io::Error::new(std::io::ErrorKind::NotFound, message)));
            }
            None => (name.to_owned(), load_file(Path::new(name), Table::load)?),
        };
        // Someone who brings another grammar, and asks for no filter, gets none.
        if choice.is_none() && table.provenance.grammar != grammar.name {
            return Ok(None);
        }
        Filter::new(&file, table, grammar).map(Some)
    }
}
