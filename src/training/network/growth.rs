//! Going on from a finished network: its weights as floats, with more words and more blocks.

use hashbrown::HashMap;

use super::examples::{RAREST_KEY, Vocabulary};
use super::parameters::{Dense, Model, Parameters};
use super::random::Random;
use crate::network::Network;
use crate::network::input::EMBEDDING_WIDTH;
use crate::network::layout::{Block, Linear, Mixer, Shape};
use crate::network::table::Key;

fn layers_of(block: &Block) -> Vec<Linear> {
    let mut layers = match block.mixer {
        Mixer::Recurrent(directions) => directions.iter().flat_map(|it| [it.input, it.recurrent]).collect(),
        Mixer::Graph(layer) | Mixer::FeedForward(layer) => vec![layer],
    };
    layers.push(block.output);
    layers
}

impl Model {
    /// The network as it can be trained further. `counted` has the words and affixes of the text to come, commonest
    /// first. Those that the network lacks get a row of zeros, until it has `most_rows`.
    pub fn from_network(network: &Network, counted: &[(Key, u32)], most_rows: usize) -> Self {
        let (table, counts) = (network.embeddings(), counted.iter().copied().collect::<HashMap<_, _>>());
        let mut keys: Vec<(Key, u32)> =
            table.keys().map(|key| (key, counts.get(&key).copied().unwrap_or(RAREST_KEY))).collect();
        let room = most_rows.saturating_sub(keys.len());
        keys.extend(counted.iter().filter(|&&(key, _)| !table.contains(key)).take(room));
        let mut embeddings = vec![0.0; keys.len() * EMBEDDING_WIDTH];
        for (&(key, _), row) in keys.iter().zip(embeddings.chunks_exact_mut(EMBEDDING_WIDTH)) {
            table.add_row(key, row);
        }
        let layers =
            network.layers().iter().map(|it| Dense { matrix: it.matrix(), biases: it.biases().to_vec() });
        Self {
            vectors: network.vectors().fingerprint,
            shape: network.shape().clone(),
            vocabulary: Vocabulary { classes: network.classes().clone(), keys },
            parameters: Parameters { layers: layers.collect(), embeddings },
        }
    }

    /// The same function with the blocks of `shape`, among which its own must occur in order; otherwise it stays as
    /// it is. The new blocks add nothing until they are trained.
    pub fn deepened(self, shape: &Shape, random: &mut Random) -> Self {
        let shape = Shape { blocks: shape.blocks.clone(), ..self.shape };
        let mut deeper = Self::new(shape, self.vocabulary.clone(), self.vectors, random);
        let (old, new) = (self.layout(), deeper.layout());
        let mut kept = vec![
            (old.input, new.input),
            (old.words, new.words),
            (old.pairs, new.pairs),
            (old.labels, new.labels),
        ];
        let mut old_blocks = self.shape.blocks.iter().zip(&old.blocks).peekable();
        for (kind, block) in deeper.shape.blocks.iter().zip(&new.blocks) {
            match old_blocks.next_if(|&(old_kind, _)| old_kind == kind) {
                Some((_, old_block)) => kept.extend(layers_of(old_block).into_iter().zip(layers_of(block))),
                None => deeper.parameters.layers[block.output.index].matrix.fill(0.0),
            }
        }
        if old_blocks.peek().is_some() {
            return self;
        }
        for (from, to) in kept {
            deeper.parameters.layers[to.index] = self.parameters.layers[from.index].clone();
        }
        deeper.parameters.embeddings = self.parameters.embeddings;
        deeper
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Size;
    use crate::network::layout::BlockKind::{FeedForward, Graph};

    #[test]
    fn more_words_and_more_blocks_leave_the_scores_as_they_are() {
        let network = Network::embedded(Size::Small).unwrap();
        let mut shape = network.shape().clone();
        shape.blocks.insert(1, FeedForward);
        shape.blocks.push(Graph);
        let rows = network.embeddings().keys().count();
        let model = Model::from_network(&network, &[(1, 9), (2, 8)], rows + 1);
        let model = model.deepened(&shape, &mut Random::new(1, 0));
        assert_eq!((&model.shape, model.vocabulary.keys.last()), (&shape, Some(&(1, 9))));

        let forms = ["De", "bakker", "heeft", "brood", "gebakken"];
        let grown = Network::load("grown", &model.export()).unwrap();
        let (before, after) = (network.scorer().score(&forms), grown.scorer().score(&forms));
        assert_eq!(before.arcs.len(), after.arcs.len());
        assert!(
            before.arcs.iter().zip(&after.arcs).all(|(a, b)| (a.probability - b.probability).abs() < 0.01)
        );
    }
}
