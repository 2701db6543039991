//! The miners' findings as one HTML page that needs no other file.

use super::Finding;
use crate::formats::output::{Xml, put};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<title>What makes parses fail</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; margin: 2em auto; max-width: 70em; padding: 0 1em }
table { border-collapse: collapse; width: 100% }
th, td { border-top: 1px solid #ccc; padding: .3em .7em; text-align: right; vertical-align: top }
th:nth-child(n+5), td:nth-child(n+5) { text-align: left }
td:nth-child(5) { font-weight: bold }
small { color: #666 }
</style>
</head>
<body>
<h1>What makes parses fail</h1>
"#;

pub(crate) fn html_page(
    (failed, total): (usize, usize),
    iterative: &[Finding],
    parsability: &[Finding],
) -> String {
    let mut page = String::from(HEAD);
    put!(page, "<p>{failed} of {total} sentences have no strict spanning parse. ");
    page.push_str("<a href=\"#blame\">By blame</a> · <a href=\"#parsability\">By parsability</a></p>\n");
    let explanation =
        "Each failure is shared among the patterns in its sentence; blame is a pattern's share of them all.";
    add_table(&mut page, "blame", explanation, iterative);
    let explanation = "Parsability is the share of the sentences with a sequence that have a spanning parse.";
    add_table(&mut page, "parsability", explanation, parsability);
    page + "</body>\n</html>\n"
}

fn add_table(page: &mut String, score_name: &str, explanation: &str, findings: &[Finding]) {
    put!(page, "<h2 id=\"{score_name}\">By {score_name}</h2>\n<p>{explanation}</p>\n<table>\n<tr>");
    for name in [score_name, "suspicion", "failed", "total", "pattern", "examples"] {
        put!(page, "<th>{name}</th>");
    }
    page.push_str("</tr>\n");
    for Finding { pattern, score, suspicion, failed, total, examples } in findings {
        put!(page, "<tr><td>{score:.2}</td><td>{suspicion:.2}</td><td>{failed}</td><td>{total}</td>");
        put!(page, "<td>{}</td><td lang=\"nl\">", Xml(pattern));
        for it in examples {
            let [key, before, matched, after] =
                [&it.key, &it.before, &it.matched, &it.after].map(|text| Xml(text));
            put!(page, "<div>{before} <mark>{matched}</mark> {after} <small>{key}</small></div>");
        }
        page.push_str("</td></tr>\n");
    }
    page.push_str("</table>\n");
}
