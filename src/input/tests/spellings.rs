//! An amount keeps its sign, digits and currency, however its locale spells it.

use super::{DEFAULT, Node};

/// A long and a short amount in each spelling.
fn spellings() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("spellings.tsv").lines();
    lines.filter_map(|line| line.split_once('\t')?.1.split_once('\t'))
}

/// Fails with each text that was sent, and the wrong glass that it gave.
#[track_caller]
fn assert_none(wrong: impl Iterator<Item = (String, Vec<String>)>) {
    let wrong: Vec<_> = wrong
        .map(|(sent, glass)| format!("{sent:?} shows {glass:?}"))
        .collect();
    assert!(
        wrong.is_empty(),
        "{} wrong:\n{}",
        wrong.len(),
        wrong[..wrong.len().min(40)].join("\n")
    );
}

#[test]
fn amount_that_is_wrapped_or_shortened_stays_whole() {
    let forms = [
        (DEFAULT, "\x0C", " ", "\n"),
        (DEFAULT, "\x0C", "\t", "\n"),
        (DEFAULT, "\x1B[?7l", " ", ""),
        (DEFAULT, "\x1B]vfd;line;1;", ";", "\x07"),
        ("epson", "\x0C", " ", "\r"),
        ("cd5220", "\x1BQA", " ", "\r"),
        ("charlcd", "", " ", "\n"),
    ];
    let amounts = spellings().flat_map(|(long, short)| [long, short]);
    let cases = amounts
        .enumerate()
        .flat_map(|it| forms.map(|form| (it, form)));
    assert_none(
        cases.flat_map(|((index, amount), (name, before, between, after))| {
            let columns = if name == DEFAULT {
                [20, 24][index / 2 % 2]
            } else {
                20
            };
            (columns - amount.chars().count()..columns)
                .step_by(2)
                .filter_map(move |length| {
                    let label = &"Donaudampfschiffsfahrkarte"[..length];
                    let sent = [before, label, between, amount, after].concat();
                    let mut node = Node::encoded(name, "utf-8");
                    node.screen = node.screen.resized(2, columns);
                    let glass = node.write(&sent).close().glass();
                    (!glass.iter().any(|row| row.contains(amount))).then_some((sent, glass))
                })
        }),
    );
}

#[test]
fn amount_that_is_written_over_leaves_no_end() {
    let forms = [
        ("ansi", "\r"),
        (DEFAULT, "\x1B[H"),
        ("epson", "\x0B"),
        ("logic-controls", "\x10\0"),
    ];
    let cases = spellings().flat_map(|it| forms.map(|form| (it, form)));
    assert_none(cases.filter_map(|((long, short), (name, home))| {
        let sent = format!("Σ {long}{home}Σ {short}");
        let glass = Node::encoded(name, "utf-8").write(&sent).glass();
        (glass[0].trim_end() != format!("Σ {short}")).then_some((sent, glass))
    }));
}
