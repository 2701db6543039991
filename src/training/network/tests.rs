//! Training, on a toy treebank.

use std::borrow::Cow;
use std::cell::Cell;
use std::fs;
use std::path::Path;

use super::examples::{Encoder, Example, Rival, Vocabulary};
use super::fit::{Checkpoint, Schedule, Source};
use super::gemm::Precision;
use super::loss::Learner;
use super::parameters::{Dropout, Model, Parameters};
use super::random::Random;
use super::recipe::Taught;
use super::{LessonWriter, Recipe, Training};
use crate::base::tree::Tree;
use crate::formats::treebank::read_trees;
use crate::network::layout::{BlockKind, Shape};
use crate::network::simd::{add_scaled, dot};
use crate::network::vectors::Vectors;
use crate::network::{Network, Scores, Size};
use crate::parser::{Options, Parser};
use crate::tools::eval::Accuracy;

/// Sentences such as "Kim wil slapen", whose subject has two heads, and "Kim slaapt".
fn treebank() -> String {
    let leaf = |rel: &str, at: usize, word: &str, lemma: &str, tag: &str| {
        let index = if rel == "su" { r#" index="1""# } else { "" };
        format!(
            r#"<node rel="{rel}" begin="{at}" end="{}" word="{word}" lemma="{lemma}" postag="{tag}"{index}/>"#,
            at + 1
        )
    };
    let mut documents = String::new();
    for name in ["Kim", "Bas", "Eva", "Tom"] {
        for (finite, verb) in [("slaapt", "slapen"), ("werkt", "werken")] {
            let subject = leaf("su", 0, name, name, "N(eigen,ev,basis,zijd,stan)");
            let infinitive = leaf("hd", 2, verb, verb, "WW(inf,vrij,zonder)");
            let complement =
                format!(r#"<node rel="vc" cat="inf"><node rel="su" index="1"/>{infinitive}</node>"#);
            let clauses = [
                (format!("{name} {finite}"), leaf("hd", 1, finite, verb, "WW(pv,tgw,met-t)")),
                (format!("{name} wil {verb}"), leaf("hd", 1, "wil", "willen", "WW(pv,tgw,ev)") + &complement),
            ];
            for (text, rest) in clauses {
                documents += &format!(
                    r#"<alpino_ds><node rel="top" cat="top"><node rel="--" cat="smain">{subject}{rest}</node></node>
                       <sentence sentid="{text}">{text}</sentence></alpino_ds>"#
                );
            }
        }
    }
    documents
}

fn write_treebank(data: &Path) -> Vec<Tree> {
    let path = data.join("treebank/train/news.xml");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, treebank()).unwrap();
    read_trees(&path).unwrap()
}

fn small_shape() -> Shape {
    Shape {
        width: 64,
        state: 64,
        blocks: vec![BlockKind::Recurrent, BlockKind::Graph, BlockKind::FeedForward],
    }
}

const SCHEDULE: Schedule =
    Schedule { passes: 2, batch_words: 20, rate: 0.02, cool_down: 0.5, decay: 0.05, dropout: 0.1 };

struct Toy {
    trees: Vec<Tree>,
    vectors: Vectors,
    model: Model,
}

impl Toy {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let trees = write_treebank(folder.path());
        let vectors = super::skipgram::learn_vectors(folder.path(), 1, 1, &|_| ()).unwrap();
        let vectors = Vectors::load("vectors.bin", Cow::Owned(vectors)).unwrap();
        let vocabulary = Vocabulary::new(&trees.iter().collect::<Vec<_>>(), &[], &vectors);
        let model = Model::new(small_shape(), vocabulary, vectors.fingerprint, &mut Random::new(1, 0));
        Self { trees, vectors, model }
    }

    fn examples(&self) -> (Encoder<'_>, Vec<Example>) {
        let mut encoder = Encoder::new(&self.model.vocabulary, &self.vectors);
        let examples = self.trees.iter().map(|tree| encoder.example(tree)).collect();
        (encoder, examples)
    }
}

fn tensors(parameters: &mut Parameters) -> Vec<&mut Vec<f32>> {
    let dense = parameters.layers.iter_mut().flat_map(|dense| [&mut dense.matrix, &mut dense.biases]);
    dense.chain([&mut parameters.embeddings]).collect()
}

#[test]
fn the_first_head_of_a_shared_subject_is_the_highest_verb() {
    let example = Toy::new().examples().1.swap_remove(1);
    let heads: Vec<_> = example.tokens.iter().map(|token| token.first_head).collect();
    assert_eq!((heads, example.links.len()), (vec![Some(1); 3], 4));
}

#[test]
fn every_gradient_matches_finite_differences() {
    let toy = Toy::new();
    let (encoder, mut examples) = toy.examples();
    examples[1].tokens[0].head_rival = Rival { class: 2, share: 0.3 };
    examples[1].tokens[1].tag_rival = Rival { class: 0, share: 0.2 };
    let (mut batch, dropout) = ([&examples[0], &examples[1], &examples[7]], Dropout { seed: 3, rate: 0.2 });
    let mut learner = Learner::new(&toy.model, Precision::Float);
    learner.losses(&toy.model, &encoder.forms, &mut batch, dropout);
    learner.add_gradients();
    let (mut gradients, mut random) = (learner.weights.gradients.clone(), Random::new(2, 0));
    for (number, gradient) in tensors(&mut gradients).into_iter().enumerate() {
        let length = dot(gradient, gradient).sqrt();
        assert!(length > 0.0, "tensor {number} has no gradient");
        // Along the gradient for a clear signal, plus noise to find parts that it lacks.
        let mut direction = random.values(gradient.len(), 1.0 / (gradient.len() as f32).sqrt());
        add_scaled(&mut direction, 1.0 / length, gradient);
        let mut loss = |step: f32| {
            let mut model = toy.model.clone();
            add_scaled(tensors(&mut model.parameters)[number], step, &direction);
            learner.losses(&model, &encoder.forms, &mut batch, dropout).iter().sum::<f64>()
        };
        let (measured, claimed) = ((loss(1e-3) - loss(-1e-3)) / 2e-3, f64::from(dot(gradient, &direction)));
        assert!((measured / claimed - 1.0).abs() < 0.02, "tensor {number}: {claimed} for {measured}");
    }
}

#[test]
fn the_exported_network_has_learned_its_treebank() {
    let toy = Toy::new();
    let (encoder, examples) = toy.examples();
    let sources = [Source::weighted(examples, 1.0)];
    let mut checkpoint = Checkpoint::new(toy.model.clone(), Schedule { passes: 8, ..SCHEDULE }, 1);
    while !checkpoint.is_finished() {
        checkpoint.train_pass(&encoder.forms, &sources);
    }
    let network = Network::with_vectors("toy", &checkpoint.model.export(), toy.vectors.clone()).unwrap();
    assert_eq!(Accuracy::measure(&network, &toy.trees).concepts(), 100.0);
    assert_eq!(network.scorer().score(&["Eva", "werkt"]).lemmas, ["Eva", "werken"]);
}

#[test]
fn training_resumes_from_a_checkpoint_to_the_same_bytes() {
    let (toy, folder) = (Toy::new(), tempfile::tempdir().unwrap());
    let (encoder, examples) = toy.examples();
    let (sources, path) = ([Source::weighted(examples, 1.0)], folder.path().join("checkpoint"));
    let mut unbroken = Checkpoint::new(toy.model.clone(), SCHEDULE, 1);
    unbroken.train_pass(&encoder.forms, &sources);
    unbroken.write(&path).unwrap();
    let mut resumed = Checkpoint::read(&path).unwrap();
    unbroken.train_pass(&encoder.forms, &sources);
    resumed.train_pass(&encoder.forms, &sources);
    assert!(unbroken.model.export() == resumed.model.export());
}

#[test]
fn the_rounds_make_usable_networks_and_are_not_repeated() {
    let folder = tempfile::tempdir().unwrap();
    let [data, work] = ["data", "work"].map(|name| folder.path().join(name));
    let trees = write_treebank(&data);
    fs::create_dir_all(data.join("raw")).unwrap();
    fs::write(data.join("raw/news.txt"), "Kim wil werken Bas wil slapen\n").unwrap();
    let schedule = Schedule { passes: 6, ..SCHEDULE };
    let recipe = Recipe {
        shape: small_shape(),
        supervised: schedule,
        fold: schedule,
        self_trained: schedule,
        independent: schedule,
        student: schedule,
        small: schedule,
        small_shape: small_shape(),
        other_weight: 1.0,
        ..Recipe::default()
    };
    let lines = Cell::new(0);
    let mut training = Training { data: &data, work: &work, recipe, report: &|_| lines.set(lines.get() + 1) };
    let lesson = Tree::from_brackets(
        "(top (--/smain (su Kim) (hd wil) (vc werken) (mod Bas) (mod wil) (mod slapen)))",
    );
    let asked = Cell::new(0);
    let student = |training: &Training, size| {
        training.student(size, &[], &mut |forms, _| {
            asked.set(asked.get() + 1);
            lesson.forms().eq(forms.iter().copied()).then(|| lesson.clone())
        })
    };
    for size in [Size::Full, Size::Small] {
        let network = Network::open(&student(&training, size).unwrap()).unwrap();
        assert!(Accuracy::measure(&network, &trees).concepts() > 80.0);
    }
    assert!(asked.get() == 1 && lines.take() > 30);
    student(&training, Size::Full).unwrap();
    assert_eq!(lines.get(), 0);

    fs::remove_file(work.join("student.bin")).unwrap();
    training.recipe.student.passes += 1;
    assert!(student(&training, Size::Full).unwrap_err().to_string().contains("other settings"));
}

#[test]
fn students_of_every_size_learn_a_sentence_that_only_the_teacher_labelled() {
    let (toy, folder) = (Toy::new(), tempfile::tempdir().unwrap());
    let [data, work, lessons] = ["data", "", "lessons"].map(|name| folder.path().join(name));
    write_treebank(&data);
    let start = Network::with_vectors("toy", &toy.model.export(), toy.vectors).unwrap();
    let (lesson, mut writer) =
        (Tree::from_brackets("(top (--/sv1 (hd slaapt) (su Kim)))"), LessonWriter::new(&start));
    writer.add(&lesson, &Scores::default());
    writer.finish().write(&lessons).unwrap();

    let taught = [Taught { schedule: Schedule { passes: 25, ..SCHEDULE }, rows: 1000 }; 3];
    let large_shape = Shape { blocks: small_shape().blocks.repeat(2), ..small_shape() };
    let recipe = Recipe { taught, large_shape, ..Recipe::default() };
    let training = Training { data: &data, work: &work, recipe, report: &|_| () };
    for (size, blocks) in [(Size::Small, 3), (Size::Large, 6), (Size::Full, 3)] {
        let student = training.teachers_student(size, &start, std::slice::from_ref(&lessons)).unwrap();
        let student = Network::open(&student).unwrap();
        assert_eq!(
            (Accuracy::measure(&student, [&lesson]).concepts(), student.shape().blocks.len()),
            (100.0, blocks)
        );
    }
}

#[test]
fn the_syllabus_and_the_teachers_examples_leave_development_sentences_out() {
    let data = tempfile::tempdir().unwrap();
    write_treebank(data.path());
    let raw = "De trein vertrekt om acht uur.\nWij eten vanavond soep.\nWij eten vanavond soep.\nJa.\n";
    let development = "1|Kim wil slapen\n2|De trein vertrekt om acht uur .\n";
    for (file, text) in [("raw/wikipedia.txt.gz", raw), ("treebank/dev/news.txt", development)] {
        fs::create_dir_all(data.path().join(file).parent().unwrap()).unwrap();
        fs::write(data.path().join(file), text).unwrap();
    }
    let student = Parser::new(&Options::default()).unwrap();
    assert_eq!(super::choose_sentences(data.path(), &student, 100).unwrap(), "1|Wij eten vanavond soep .\n");
    let examples = super::teacher_examples(data.path()).unwrap();
    assert!(
        examples.contains(r#"["Kim","wil","werken"]"#) && !examples.contains(r#"["Kim","wil","slapen"]"#)
    );
}

#[test]
fn fuzz_network_loader() {
    let toy = Toy::new();
    crate::base::testing::fuzz_large_file(&toy.model.export(), |bytes| {
        if let Ok(network) = Network::with_vectors("f", bytes, toy.vectors.clone()) {
            assert_eq!(network.scorer().score(&["Eva", "werkt"]).tags.len(), 2);
        }
    });
}
