//! Word vectors learned from raw text, with vectors for runs of characters to cover all other words.

use std::borrow::Cow;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::simd::{add_scaled, normalize};
use super::spelling::{Kind, Spelling, key};
use super::table::Table;
use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format, read_file};

const FORMAT: Format = Format { kind: *b"WVEC", version: 1, name: "word vector" };

pub(crate) const VECTOR_WIDTH: usize = 96;

/// The shortest ending, in bytes, that is taken for the head of a compound.
const SHORTEST_HEAD: usize = 4;

#[derive(Clone)]
pub(crate) struct Vectors {
    table: Table,
    /// Ties a network to the vectors that it was trained with.
    pub fingerprint: u64,
}

impl Vectors {
    pub fn embedded() -> Result<Self> {
        static EMBEDDED: &[u8] = include_bytes!("../../models/vectors.bin");
        Self::load(super::VECTOR_FILE, Cow::Borrowed(EMBEDDED))
    }

    /// The file for rows made by [`Table::encode_row`].
    pub fn seal(rows: &[u8]) -> Vec<u8> {
        FORMAT.seal(ANY_GRAMMAR, rows)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        Self::seal(self.table.rows())
    }

    pub fn open(path: &Path) -> Result<Self> {
        Self::load(&path.display().to_string(), Cow::Owned(read_file(path)?))
    }

    pub fn load(file: &str, bytes: Cow<'static, [u8]>) -> Result<Self> {
        let header = bytes.len() - FORMAT.open(file, &bytes)?.payload.len();
        // The header holds the checksum of the rest.
        let fingerprint = xxh3_64(&bytes[..header]);
        let rows = match bytes {
            Cow::Borrowed(bytes) => Cow::Borrowed(&bytes[header..]),
            Cow::Owned(mut bytes) => {
                bytes.drain(..header);
                Cow::Owned(bytes)
            }
        };
        let table = Table::new(VECTOR_WIDTH, rows).ok_or_else(|| FORMAT.malformed(file))?;
        Ok(Self { table, fingerprint })
    }

    /// Whether the token has a vector of its own as it stands, and in lower case.
    pub fn knows(&self, spelling: &Spelling) -> [bool; 2] {
        spelling.word_keys(false).map(|key| self.table.contains(key))
    }

    /// The token's vector, with a mean square of one.
    #[inline(always)]
    pub fn vector(&self, spelling: &Spelling, opens_sentence: bool) -> [f32; VECTOR_WIDTH] {
        let mut vector = [0.0; VECTOR_WIDTH];
        let keys = spelling.word_keys(opens_sentence);
        if let Some(&word) = keys.iter().find(|&&key| self.table.contains(key)) {
            self.table.add_row(word, &mut vector);
            return vector;
        }
        for gram in spelling.grams() {
            self.table.add_row(gram, &mut vector);
        }
        normalize(&mut vector);
        // A compound behaves like its last part, but a name does not.
        if opens_sentence || keys[0] == keys[1] || spelling.cased.contains('-') {
            let endings = spelling.endings().skip(2).take_while(|ending| ending.len() >= SHORTEST_HEAD);
            let mut heads = endings.map(|ending| key(Kind::Word, ending));
            if let Some(head) = heads.find(|&head| self.table.contains(head)) {
                let mut head_vector = [0.0; VECTOR_WIDTH];
                self.table.add_row(head, &mut head_vector);
                add_scaled(&mut vector, 0.7, &head_vector);
                normalize(&mut vector);
            }
        }
        vector
    }
}
