//! What holds for any bytes.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::input::tests::{DEFAULT, Node};
use crate::input::{Dialect, Setup};
use crate::text::Encoding;

/// Each dialect, and how a program that never resets its display writes two lines.
const PROGRAMS: [(&str, &[u8]); 4] = [
    ("epson", b"\x1FC\x00\x0CMilk #1\x1F$\x01\x021.29"),
    ("cd5220", b"\x1BQAMilk #1\r\x1BQB1.29\r"),
    (
        "logic-controls",
        b"\x11\x14\x10\x00Milk #1             \x10\x141.29                ",
    ),
    ("charlcd", b"\x0CMilk #1\n1.29"),
];

/// Commands and their beginnings, which random bytes would seldom spell.
#[rustfmt::skip]
const PIECES: &[&[u8]] = &[
    b"Milk 1L         1.29", b"12", b"   ", b"\r", b"\n", b"\x08", b"\t", b"\x0B", b"\x0C", b"\x18",
    b"\x1B@", b"\x1B=\x01", b"\x1B=\x02", b"\x1B=\x02", b"!#\x02", b"\x1Bt", b"\x1BR", b"\x1B%\x01",
    b"\x1B&\x0112\x01\x7F\x05\x42\x43\x45\x49\x31", b"\x1B?1", b"\x1BW\x01\x01", b"\x1BW\x01",
    b"\x1BW\x02\x01\x02\x01\x04\x02", b"\x1F\x01", b"\x1F\x02", b"\x1F\x03", b"\x1F\n", b"\x1FB",
    b"\x1F$", b"\x1F$0102\x00", b"\x1F.", b"\x1F,1", b"\x1FT", b"\x1FU", b"\x1F:", b"\x1F^\x01\x01",
    b"\x1F#", b"\x1Fr", b"\x1F(g\x02\x01", b"\x1F(e", b"\x1F(E", b"\x1Cq", b"\x1Dv0", b"\x1BQA",
    b"\x1BQD", b"\x1Bl", b"\x00\x01", b"\x031", b"\x05", b"\x10", b"\x11", b"\x1B\x06", b"\x1B\x07",
    b"\x1B\x1A10:10", b"\x1B[LL", b"\x1B[LR", b"\x1B[Lk", b"\x1B[Lx3y1;", b"\x1B[LG11F11;",
    b"\x1B[H", b"\xE2\x82\xAC", b"\x1B[2;9H", b"\x1B[0K", b"\x04\x01PE\x17", b"\x04\x01C5F\x17", b"!#1",
    b"!#9", b"\x1BuB", b"\x1B\x13", b"\x0E", b"\x103", b"9.50", b"1,299.",
];

#[derive(Clone, Debug)]
struct Case {
    name: &'static str,
    size: (usize, usize),
    setup: Setup,
}

impl Case {
    fn node(&self) -> Node {
        Node::with(self.name, self.size.0, self.size.1, self.setup.clone())
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let sizes = select(&[(2, 20), (1, 20), (4, 20), (2, 40), (1, 1), (3, 7)]);
    let encodings = select(&["", "", "utf-8", "shift-jis"]).prop_map(Encoding::named);
    let parts = (
        select(
            Dialect::all()
                .map(|it| it.name)
                .chain([DEFAULT; 4])
                .collect::<Vec<_>>(),
        ),
        sizes,
        encodings,
        any::<bool>(),
    );
    parts.prop_map(|(name, size, encoding, marks)| Case {
        name,
        size,
        setup: Setup {
            encoding,
            marks,
            ..Setup::default()
        },
    })
}

fn streams() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        6 => select(PIECES).prop_map(<[u8]>::to_vec),
        2 => prop::collection::vec(0..5u8, 1..3),
        1 => prop::collection::vec(any::<u8>(), 1..4),
    ];
    prop::collection::vec(piece, 0..60).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(super::seeded(256))]

    #[test]
    fn any_split_and_pace_give_the_same_screen(case in cases(), bytes in streams(), size in 1..9usize, pause in 0..16usize) {
        let (mut whole, mut split) = (case.node(), case.node());
        whole.write(&bytes).close().screen.release();
        // Pauses of a second in all would end a string or an image.
        for (index, chunk) in bytes.chunks(size).enumerate() {
            split.write(chunk).wait(if index % 16 == pause && index < 96 { 150 } else { 0 });
        }
        split.close().screen.release();
        prop_assert_eq!(whole.screen.grid(), split.screen.grid());
        prop_assert_eq!(&whole.screen.panel.annunciators, &split.screen.panel.annunciators);
        // A reply of a dialect that has led for a while cannot be taken back.
        if case.name != DEFAULT {
            prop_assert_eq!(whole.replies(), split.replies());
        }
    }

    #[test]
    fn named_dialect_shows_what_it_shows_when_recognised(case in cases(), bytes in streams()) {
        let mut recognising = Case { name: DEFAULT, ..case.clone() }.node();
        // Without LF, no text is settled before the dialect is known.
        let bytes: Vec<_> = bytes.into_iter().filter(|&it| it != b'\n').take(500).collect();
        if let Some(Dialect { name, .. }) = recognising.write(&bytes).close().stream.detected() {
            let mut named = Case { name, ..case }.node();
            prop_assert_eq!(named.write(&bytes).close().glass(), recognising.glass());
        }
    }

    #[test]
    fn no_bytes_freeze_a_held_node(bytes in streams()) {
        let mut node = Node::two_by_twenty(DEFAULT);
        node.write(bytes).wait(1000);
        // A command of fixed length takes its parameters from the first few.
        for _ in 0..8 {
            node.write(b"\x0CZ").wait(1000);
        }
        let glass = node.glass();
        prop_assert!(glass.concat().contains('Z'), "{glass:?} {:?}", node.stream.detected());
    }

    #[test]
    fn restart_between_clients_changes_nothing(
        case in cases(),
        before in streams(), after in streams(),
    ) {
        let (mut steady, mut restarted) = (case.node(), case.node());
        // Text that no command has ended would run on in the steady one.
        steady.write(before).close().write("\r\x1B\x05").close();
        steady.stream.note_loss();
        restarted.screen = steady.screen.clone();
        restarted.stream.restore(steady.stream.modes());
        steady.write(&after).screen.release();
        restarted.write(&after).screen.release();
        prop_assert_eq!(steady.screen.frame(), restarted.screen.frame());
    }

    #[test]
    fn two_nodes_share_a_screen_and_leave_nothing_waiting(
        first in cases(), second in cases(), bytes in streams(), cut in any::<Index>(),
    ) {
        let (mut node, mut other) = (first.node(), second.node().stream);
        for chunk in bytes.chunks(1 + cut.index(30)) {
            std::mem::swap(&mut node.stream, &mut other);
            node.write(chunk);
            node.wait(1000).wait(1000);
            prop_assert!(node.stream.deadline().is_none());
            prop_assert!(node.screen.cursor.row < node.screen.rows());
        }
    }
}

#[test]
fn program_that_never_resets_is_right_after_noise() {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut noise = vec![0; 100_000];
    for (name, program) in PROGRAMS {
        for mischief in [&b"\x1BR\x03\x1FE\xFF\x1B=\x01"[..], b"\x04\x20", b"\x1B[Ld"] {
            random.fill_bytes(&mut noise);
            let mut node = Node::two_by_twenty(name);
            node.write(mischief).write(&noise).close().write(program);
            node.shows(&["Milk #1", "1.29"]);
            assert_eq!(node.screen.panel, Node::two_by_twenty(name).screen.panel);
        }
    }
}
