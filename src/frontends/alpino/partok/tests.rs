use super::*;
use crate::base::input::{Lines, Stream};

fn partok(arguments: &[&str], input: &'static str) -> String {
    let (mut tool, paths) =
        Partok::new(&arguments.iter().map(|&it| it.to_owned()).collect::<Vec<_>>()).unwrap();
    tool.start_file(paths.first().map(PathBuf::as_path));
    let lines = Lines::new(Stream::new("input", input.as_bytes()).unwrap(), None).unwrap();
    lines.map(|line| tool.feed(&line.unwrap())).collect::<String>() + &tool.end_paragraph()
}

#[test]
fn the_label_is_the_base_name_of_the_file() {
    assert_eq!(partok(&["map/weer.txt"], "Het regent."), "weer.p.1.s.1|Het regent .\n");
    assert_eq!(partok(&[], "Het regent."), "(stdin).p.1.s.1|Het regent .\n");
}

#[test]
fn a_known_label_resumes_its_numbers() {
    let output = partok(&["-d", "a"], "Ja. Nee.\n% noot\nb|\n##meta int jaar = 7\nSoms.\na|\nNooit.");
    let expected =
        "a.p.1.s.1|Ja .\na.p.1.s.2|Nee .\n% noot\n##META int jaar = 7\nb.p.1.s.1|Soms .\na.p.2.s.1|Nooit .\n";
    assert_eq!(output, expected);
}

#[test]
fn special_lines_can_be_made_ordinary_text() {
    for (option, line) in [("-c", "% van alles"), ("-l", "alles|"), ("-m", "##META text alles = ja")] {
        assert!(partok(&[option, "-t", ">"], line).starts_with('>'), "{option}");
        assert!(!partok(&["-t", ">"], line).starts_with('>'), "{option}");
    }
    assert_eq!(
        [partok(&["-t", ""], "[ja]"), partok(&["-e", "-t", ""], "[ja]")],
        ["\\[ ja \\]\n", "[ ja ]\n"]
    );
}

#[test]
fn a_template_gives_names_numbers_and_places() {
    assert_eq!(partok(&["-t", "%P %F %-5B|%03L%2p%%", "a/b.txt"], "Ja."), "a/b.txt b.txt b    |001 1%Ja .\n");
    let text = "Één.\r\nDat café is dicht. Nee.";
    let keys = |output: String| {
        output.lines().map(|line| line.split('|').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(
        keys(partok(&["-t", "%a:%b:%c-%x:%y:%z|"], text)),
        ["0:1:1-4:1:5", "5:2:1-23:2:19", "24:2:20-28:2:24"]
    );
    assert_eq!(keys(partok(&["-b", "-t", "%a-%x|"], text)), ["0-6", "8-27", "28-32"]);
    assert!(Partok::new(&["-t".into(), "%q".into()]).is_err() && Partok::new(&["-t".into()]).is_err());
}

#[test]
fn a_list_item_starts_a_sentence() {
    assert_eq!(partok(&["-j", "-t", "%l|"], "Koop\n  1. melk\n  * kaas"), "1|Koop\n2|melk\n3|kaas\n");
    assert_eq!(
        partok(&["-j", "-i", "[a-z]\\)", "-t", "%l|"], "Koop\na) melk en\nkaas"),
        "1|Koop\n2|melk en kaas\n"
    );
    assert_eq!(partok(&["-i", "", "-t", "%l|"], "Koop\n  * kaas").lines().count(), 1);
}
