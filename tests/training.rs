//! The commands that learn models, on a few model-labelled sentences.

mod common;

use std::fs;
use std::path::Path;

use common::{error_of, output_of};
use serde_json::{Value, json};
use tempfile::tempdir;

const TREEBANKS: [&str; 7] =
    ["news", "questions", "helpdesk", "fiction", "dialogue", "constructions", "reference-grammar"];
const RAW_FILES: [&str; 5] = ["tatoeba", "wikipedia", "government", "parliament", "laws"];
const TOKENIZED_FILES: [&str; 4] = ["news", "eindhoven", "wikipedia", "europarl"];
const WORD_LISTS: [&str; 11] = [
    "cdh-adjectives.tsv",
    "cdh-articles.tsv",
    "cdh-plurals.tsv",
    "opentaal-adjectieven-en-bijwoorden.txt",
    "opentaal-basiswoorden-gekeurd.txt",
    "opentaal-flexies-ongekeurd.txt",
    "opentaal-werkwoorden-infinitief.txt",
    "simplenlg-8k.xml",
    "wiktionary-en.jsonl",
    "wiktionary-nl.jsonl",
    "woordenlijst-1914.txt",
];
const HELD_OUT: &str = "Eva ziet de zebra in Gent .";

/// Sentences with one ambiguity: the prepositional phrase belongs to the verb or to the noun.
fn sentences(objects: &[&str]) -> String {
    let with_subject =
        |name: &'static str| objects.iter().map(move |object| format!("{name} ziet de {object} in Gent .\n"));
    ["Kim", "Bas", "Tom"].into_iter().flat_map(with_subject).collect()
}

fn write(folder: &Path, file: &str, text: &str) {
    fs::create_dir_all(folder.join(file).parent().unwrap()).unwrap();
    fs::write(folder.join(file), text).unwrap();
}

fn concept_accuracy(folder: &Path, gold: &str, options: &str, lines: &str) -> f64 {
    let trees = output_of(folder, &format!("parse --input tokens {options}"), lines);
    let figures = output_of(folder, &format!("eval {gold} - --json"), &trees);
    serde_json::from_str::<Value>(&figures).unwrap()["ca"].as_f64().unwrap()
}

/// Files are known by their content, so those named `.gz` need not be compressed.
fn write_data(folder: &Path, lines: &str) {
    let trees = output_of(folder, "parse --input tokens", lines);
    for name in TREEBANKS {
        let few = output_of(folder, "parse --input tokens", &format!("{name}|Wie ziet de {name} ?"));
        write(
            folder,
            &format!("data/treebank/train/{name}.xml.gz"),
            if name == "news" { &trees } else { &few },
        );
    }
    write(folder, "data/treebank/dev/news.txt", &format!("1|{HELD_OUT}\n"));
    write(folder, "data/alpino-output/novels.xml.gz", &trees);
    write(folder, "data/ud/train.conllu.gz", &output_of(folder, "convert --format conllu", &trees));
    let raw = sentences(&["bus", "tram"]) + HELD_OUT;
    RAW_FILES.iter().for_each(|name| write(folder, &format!("data/raw/{name}.txt.gz"), &raw));
    TOKENIZED_FILES.iter().for_each(|name| write(folder, &format!("data/raw/tokenized/{name}.txt.gz"), &raw));
    write(folder, "data/names/train.tsv.gz", &"Kim\tB-PER\nziet\tO\nGent\tB-LOC\n\n".repeat(12));
    let pairs: Vec<&str> = include_str!("event-pairs.tsv").lines().take(12).collect();
    write(folder, "data/events/train.tsv.gz", &pairs.join("\n"));
    for list in WORD_LISTS {
        write(folder, &format!("data/lexical/{list}.gz"), "");
    }
}

/// Gives the log.
fn train_all(folder: &Path, options: &str) -> String {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut command = common::command(folder, &format!("train all --data data --jobs 1 {options} --grammar"));
    command.arg(sources.join("grammar")).arg("--written").arg(sources.join("lexicon"));
    let output = command.output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{log}");
    log
}

/// What a teacher would write that is sure of the parser's trees for these lines.
fn teachers_scores(lines: &str) -> String {
    let folder = tempdir().unwrap();
    write(folder.path(), "treebank/train/news.xml", &output_of(folder.path(), "parse --input tokens", lines));
    let examples = output_of(folder.path(), "network export --data .", "");
    let (header, rows) = examples.split_once('\n').unwrap();
    let scores = rows.lines().map(|row| {
        let row: Value = serde_json::from_str(row).unwrap();
        let list = |name: &str| row[name].as_array().unwrap().iter();
        let sure = |name: &str| list(name).map(|class| json!([[class.as_u64().unwrap_or(0), 1.0]])).collect();
        let [tags, frames, edits]: [Value; 3] = ["tags", "frames", "edits"].map(sure);
        let mut arcs: Vec<Value> = list("links").map(|link| json!([link[0], link[1], link[2], 1.0])).collect();
        arcs.sort_by_key(|arc| arc[0].as_u64());
        let scores =
            json!({"key": "1", "forms": row["forms"], "tags": tags, "frames": frames, "edits": edits, "arcs": arcs});
        format!("{scores}\n")
    });
    header.replace("examples", "scores") + "\n" + &scores.collect::<String>()
}

#[cfg(unix)]
fn check_that_the_teachers_stages_follow(folder: &Path) {
    use std::os::unix::fs::PermissionsExt;

    let objects = ["boot", "brug", "kerk", "koe", "molen", "school", "taxi", "toren", "trein", "vlag", "zon"];
    let lessons = sentences(&objects);
    write(folder, "prepared.jsonl", &teachers_scores(&format!("{lessons}{HELD_OUT}")));
    write(folder, "teacher", "#!/bin/sh\n[ $1 = train ] || cp prepared.jsonl $5\n");
    fs::set_permissions(folder.join("teacher"), fs::Permissions::from_mode(0o755)).unwrap();
    let log = train_all(
        folder,
        "--teacher ./teacher --only teacher,lessons,students,recount,reselect,fluency,reversible",
    );
    assert!(log.contains("33 of 33 sentences span"), "the development sentence is no lesson: {log}");

    let size = |file: &str| fs::metadata(folder.join("models").join(file)).unwrap().len();
    assert!(
        size("network-small.bin") < size("network.bin") && size("network.bin") < size("network-large.bin")
    );
    assert!(output_of(folder, "filter info models/filter-prefix.bin", "").contains(" 51 sentences"));
    write(folder, "lessons.xml", &output_of(folder, "parse --input tokens", &lessons));
    assert_eq!(output_of(folder, "generate --models models lessons.xml", "").lines().count(), 33);
    assert!(
        ["selection.bin", "fluency.bin"].iter().all(|it| folder.join("work/directional").join(it).exists())
    );
    assert!(concept_accuracy(folder, "lessons.xml", "--models models --preset accurate", &lessons) > 90.0);
}

#[test]
fn train_all_makes_models_that_parse_their_treebank_and_then_resumes() {
    let folder = tempdir().unwrap();
    let (folder, lines) = (folder.path(), sentences(&["kat", "hond", "man", "vrouw"]));
    write_data(folder, &lines);
    let train = || train_all(folder, "--teacher not-installed");
    let log = train();
    assert!(log.contains(": pass 1 of") && log.contains("learn nothing from the teacher"), "{log}");
    let names = |folder: &Path| {
        let mut names: Vec<_> =
            fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name()).collect();
        names.retain(|name| name != "README.md");
        names.sort();
        names
    };
    assert_eq!(names(&folder.join("models")), names(&Path::new(env!("CARGO_MANIFEST_DIR")).join("models")));
    assert!(concept_accuracy(folder, "data/treebank/train/news.xml.gz", "--models models", &lines) > 90.0);
    // Six raw sentences and eighteen trees; the development sentence is not among them.
    assert!(output_of(folder, "filter info models/filter-prefix.bin", "").contains(" 24 sentences"));

    let network = fs::read(folder.join("models/network.bin")).unwrap();
    assert!(!train().contains(": pass 1 of"));
    assert!(network == fs::read(folder.join("models/network.bin")).unwrap());
    #[cfg(unix)]
    check_that_the_teachers_stages_follow(folder);
}

/// Writes as `gold.xml` the second reading of each sentence, which the shipped model does not choose.
fn write_unusual_trees(folder: &Path, lines: &str) {
    let readings = output_of(folder, "parse --input tokens --preset accurate --n-best 2", lines);
    let second = readings.split_inclusive("</alpino_ds>\n").filter(|tree| tree.contains("-2\">"));
    write(folder, "gold.xml", &second.map(|tree| tree.replace("-2\">", "\">")).collect::<String>());
}

#[test]
fn train_selection_and_adapt_learn_to_prefer_the_given_trees() {
    let folder = tempdir().unwrap();
    let (folder, lines) = (folder.path(), sentences(&["kat", "hond", "man", "vrouw", "winkel", "markt"]));
    // A name can also be the object, which would be the second reading.
    let lines = lines.replace("Kim ziet", "Ik zie").replace("Bas ziet", "Wij zien").replace("Tom", "Hij");
    write_unusual_trees(folder, &lines);
    let accuracy =
        |models: &str| concept_accuracy(folder, "gold.xml", &format!("--preset accurate{models}"), &lines);
    let before = accuracy("");
    assert!(before < 95.0);

    fs::create_dir(folder.join("fitted")).unwrap();
    output_of(folder, "train selection gold.xml --preset accurate --variance 10 -o fitted/selection.bin", "");
    assert!(accuracy(" --models fitted") > before + 5.0);

    let adapt = "train adapt gold.xml --preset accurate --variance 10 --method combination -o adapted";
    let report = output_of(folder, adapt, "");
    assert!(report.contains("trees; weight of the general model"), "{report}");
    assert!(accuracy(" --models adapted") > before + 5.0);
}

/// Writes as `gold.xml` trees in which a place is a complement, where the parser takes it for a modifier.
fn write_trees_with_complements(folder: &Path, lines: &str) {
    let trees = output_of(folder, "parse --input tokens --preset fast", lines);
    write(folder, "own.xml", &trees);
    write(folder, "gold.xml", &trees.replace("rel=\"mod\"", "rel=\"ld\""));
}

#[test]
fn adapt_fine_tunes_the_network_and_keeps_the_base_if_that_is_no_better() {
    let folder = tempdir().unwrap();
    let with_subject = |subject| format!("{subject} werkt in Gent .\n");
    let (folder, lines) = (folder.path(), ["Kim", "Bas"].map(with_subject).concat());
    write_trees_with_complements(folder, &lines);
    let accuracy = |options: &str| concept_accuracy(folder, "gold.xml", options, &with_subject("Kim"));
    let before = accuracy("--preset fast");

    let report = output_of(folder, "train adapt gold.xml --preset fast --passes 12 -o mine", "");
    assert!(
        report.starts_with("on 2 held-out trees") && report.contains("fine-tuning on 2 trees"),
        "{report}"
    );
    assert!(report.contains("2 trees; weight of the general model"), "{report}");
    assert!(accuracy("--preset fast --models mine") > before + 5.0);

    // Nothing beats the base on its own trees, and then the network of the first run must go.
    let report = output_of(folder, "train adapt own.xml --preset fast --passes 1 -o mine", "");
    assert!(report.contains("no method beats the base"), "{report}");
    assert!(folder.join("mine/network-small.bin.previous").exists());
    assert_eq!(accuracy("--preset fast --models mine"), before);
}

#[test]
fn adapt_learns_from_the_confident_strict_parses_of_raw_text() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    write_trees_with_complements(folder, "Kim werkt in Gent .\n");
    write(folder, "raw.txt", "Kim werkt in Gent. De kat ziet de hond. De katten ziet het hond. Ja.");
    let adapt = "train adapt gold.xml --preset fast --passes 1 --no-check -o mine";
    let output = common::run(folder, &format!("{adapt} --raw raw.txt"), "");
    let progress = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && progress.contains("1 of 2 raw sentences"), "{progress}");
    assert!(folder.join("mine/network-small.bin").exists());
    assert!(error_of(folder, &format!("{adapt} --method self-training"), "").contains("needs --raw"));
}
