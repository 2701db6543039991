//! The command line never harms a file, goes on past a faulty one, and writes what its names promise.

mod common;

use std::fs::{self, File};
use std::path::Path;

use common::{command, error_of, output_of, run};
use tempfile::{TempDir, tempdir};

const TEXT: &str = "De kat slaapt.\n";

fn tree(key: &str, word: &str, begin: usize) -> String {
    format!(
        "<alpino_ds version=\"1.3\"><parser cats=\"1\" skips=\"0\"/><node cat=\"top\" rel=\"top\">\
         <node begin=\"{begin}\" rel=\"--\" word=\"{word}\" lemma=\"{word}\" postag=\"N(soort,ev)\"/></node>\
         <sentence sentid=\"{key}\">{word}</sentence></alpino_ds>\n"
    )
}

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn text_of(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

#[cfg(unix)]
#[test]
fn no_command_writes_over_its_input_under_any_name() {
    let folder = folder_with(&[("d/x", TEXT), ("t.xml", &tree("t", "kat", 0))]);
    let folder = folder.path();
    std::os::unix::fs::symlink("d/x", folder.join("soft")).unwrap();
    fs::hard_link(folder.join("d/x"), folder.join("hard")).unwrap();
    let commands = [
        "parse d/x -o",
        "parse d --log",
        "parse --lexicon d/x -o",
        "parse --abbreviations d/x -o",
        "parse --filter d/x -o",
        "convert d/x -o",
        "filter train d/x -o",
        "filter train d --counts",
        "filter merge d/x -o",
        "mine d/x --html",
        "mine --log d/x --html",
        "train preferences d/x -o",
        "train selection d/x -o",
        "train select t.xml --target d/x -o",
        "acquire t.xml --suspects d/x -o",
        "lexicon build --hide-lemmas d/x -o",
    ];
    for arguments in commands {
        for output in ["d/x", "d/../d/x", "soft", "hard"] {
            let message = error_of(folder, &format!("{arguments} {output}"), "");
            assert!(message.contains("part of the input"), "{arguments} {output}: {message}");
        }
    }
    let from_file = command(folder, "parse -o soft").stdin(File::open(folder.join("d/x")).unwrap()).output();
    let appended = File::options().append(true).open(folder.join("d/x")).unwrap();
    let to_file = command(folder, "tokenize d/x").stdout(appended).output();
    assert_eq!([from_file, to_file].map(|output| output.unwrap().status.code()), [Some(2); 2]);
    assert!(error_of(folder, "convert t.xml --out-dir .", "").contains("part of the input"));
    assert!(error_of(folder, "parse -o same --log ./same", TEXT).contains("two outputs"));
    assert_eq!((text_of(folder, "d/x"), text_of(folder, "t.xml")), (TEXT.into(), tree("t", "kat", 0)));
}

#[test]
fn a_result_may_be_made_again_in_the_folder_that_it_is_about() {
    let folder = folder_with(&[("t.xml", &tree("t", "kat", 0))]);
    for _ in 0..2 {
        output_of(folder.path(), "mine . --html page.html", "");
        output_of(folder.path(), "train preferences . -o preferences.bin", "");
    }
    assert!(
        error_of(folder.path(), "parse --models . -o preferences.bin", TEXT).contains("part of the input")
    );
}

#[test]
fn input_that_gives_nothing_leaves_an_earlier_result() {
    let folder =
        folder_with(&[("a.docx", "%PDF-1.4"), ("empty.txt", ""), ("old", "eerder"), ("log", "eerder")]);
    for arguments in ["parse --log log", "convert", "filter train", "train preferences", "acquire"] {
        for (input, cause) in [("a.docx", "PDF"), ("empty.txt", "empty.txt is empty")] {
            let message = error_of(folder.path(), &format!("{arguments} {input} -o old"), "");
            assert!(message.contains(cause), "{arguments} {input}: {message}");
            assert_eq!(["old", "log"].map(|name| text_of(folder.path(), name)), ["eerder"; 2]);
        }
    }
    // An empty part of a corpus is no failure, however often it is parsed.
    (0..2).for_each(|_| _ = output_of(folder.path(), "parse empty.txt --wrap -o new.xml.gz", ""));
}

#[test]
fn every_command_names_a_faulty_tree_and_does_the_rest() {
    let trees = tree("s1", "kat", 0) + &tree("s2", "fout", 1) + &tree("s3", "hond", 0);
    let folder = folder_with(&[("t.xml", &trees), ("a.txt", TEXT), ("a.pdf", "%PDF-1.4")]);
    for (arguments, expected) in [
        ("convert t.xml --format brackets", "s3\t"),
        ("query //node[@word='hond'] t.xml", "s3\t"),
        ("mine t.xml", "0 of 2 sentences"),
        ("eval t.xml t.xml", "sentences 2 "),
        ("train preferences t.xml -o p.bin", "pairs"),
        ("train select t.xml --target a.txt", "\t2\ts1"),
        ("train select t.xml --target a.txt --measure topics", "\t2\ts1"),
        ("network measure t.xml", "t.xml: "),
        ("filter train a.pdf a.txt --treebank t.xml -o f.bin", "a.pdf: this is a PDF"),
    ] {
        let output = run(folder.path(), arguments, "");
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            said.contains(expected) && said.contains("t.xml:2: ") && said.contains("(tree s2)"),
            "{said}"
        );
        assert_eq!(output.status.code(), Some(1), "{arguments}");
    }
    assert!(!output_of(folder.path(), "filter info f.bin", "").contains(" 0 sentences"));
}

#[test]
fn convert_keeps_what_it_does_not_know() {
    let unknown = ["<ud id=\"1\"><dep head=\"0\"/></ud>", "mwu_root=\"a &amp; b\"", "<!-- twijfel -->"];
    let xml = tree("t", "kat", 0)
        .replace("ev)\"/>", &format!("ev)\">{}</node>{}", unknown[0], unknown[2]))
        .replace("cat=\"top\"", &format!("cat=\"top\" {}", unknown[1]));
    let folder = tempdir().unwrap();
    let converted = output_of(folder.path(), "convert", &xml);
    assert!(unknown.iter().chain(&["pos=\"noun\""]).all(|part| converted.contains(part)), "{converted}");
    assert_eq!(output_of(folder.path(), "convert", &converted), converted);
}

#[test]
fn a_folder_is_read_without_its_clutter_and_by_a_pattern() {
    let names =
        ["a.txt", "b.md", "sub/c.txt", "Thumbs.db", "desktop.ini", "a.txt~", "#a.txt#", "a.bak", "~$a.docx"];
    let folder = folder_with(&names.map(|name| (name, "Ja.")));
    let tokenize =
        |options: &str| output_of(folder.path(), &format!("tokenize .{options}"), "").replace("|Ja .\n", " ");
    assert_eq!(tokenize(""), "a.1 b.1 sub.c.1 ");
    assert_eq!(tokenize(" --include *.txt"), "a.1 sub.c.1 ");
    assert_eq!(tokenize(" --include sub/* --include b.*"), "b.1 sub.c.1 ");
}

#[test]
fn the_format_follows_the_name_of_the_output() {
    let (folder, trees) = (tempdir().unwrap(), tree("a", "kat", 0) + &tree("b", "hond", 0));
    let written = |options: &str, name: &str| {
        output_of(folder.path(), &format!("convert {options}-o {name}"), &trees);
        text_of(folder.path(), name)
    };
    assert!(
        written("", "a.conllu").starts_with("# sent_id = a")
            && written("", "a.JSONL").starts_with("{\"key\"")
    );
    assert!(
        written("--format brackets ", "b.conllu").starts_with("a\t")
            && written("", "a.txt").starts_with("<?xml")
    );
    output_of(folder.path(), "convert -o a.conllu.gz", &trees);
    assert_eq!(output_of(folder.path(), "tokenize a.conllu.gz", ""), "a|kat\nb|hond\n");
    for name in ["a.xml.bz2", "a.xz", "a.tar.gz"] {
        assert!(error_of(folder.path(), &format!("parse -o {name}"), TEXT).contains("use .gz, .zst or .zip"));
        assert!(!folder.path().join(name).exists());
    }
    let wrapped = written("--wrap ", "a.xml");
    assert!(wrapped.matches("<?xml").count() == 1 && wrapped.ends_with("</alpino_ds>\n</treebank>\n"));
    assert!(wrapped.contains("?>\n<treebank>\n<alpino_ds"));
    assert_eq!(output_of(folder.path(), "convert a.xml", ""), written("", "b.xml"));
}

#[test]
fn a_slip_gets_a_message_that_names_it() {
    let folder = folder_with(&[("m/notes.txt", ""), ("t.xml", &tree("t", "kat", 0))]);
    assert!(error_of(folder.path(), "parse --models m", TEXT).contains("holds no model"));
    assert!(error_of(folder.path(), "parse --filter trigrm", TEXT).contains("trigram"));
    assert!(error_of(folder.path(), "query //node t.xml --count-by cta", "").contains("attribute `cta`"));
    for (arguments, cause) in [("parse", "standard input is empty"), ("convert m", "no file with trees")] {
        assert!(String::from_utf8(run(folder.path(), arguments, "").stderr).unwrap().contains(cause));
    }
}

#[test]
fn tables_come_as_csv_and_json() {
    let folder = folder_with(&[("t.xml", &tree("t", "=1+2,3", 0)), ("a.txt", TEXT)]);
    let table = |arguments: &str, format: &str| {
        output_of(folder.path(), &format!("{arguments} --format {format}"), "")
    };
    assert_eq!(table("query //node[@word] t.xml", "csv"), "key,sentence,match\nt,\"'=1+2,3\",\"'=1+2,3\"\n");
    let counts = table("query //node[@word] t.xml --count-by rel,word", "json");
    assert_eq!(counts, "[\n{\"count\":1,\"rel\":\"--\",\"word\":\"=1+2,3\"}\n]\n");
    for (arguments, header) in [
        ("mine t.xml", "blame,suspicion,"),
        ("eval t.xml t.xml", "system,sentences,"),
        ("eval t.xml t.xml --by length", "tokens,sentences,"),
        ("train select t.xml --target a.txt", "divergence,sentences,"),
    ] {
        assert!(table(arguments, "csv").starts_with(header), "{arguments}");
        serde_json::from_str::<serde_json::Value>(&table(arguments, "json")).unwrap();
    }
}
