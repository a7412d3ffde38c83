//! A right program's picture is on the glass, cell for cell, however its bytes arrive.

use proptest::prelude::*;
use proptest::sample::select;

use super::till::{PROTOCOLS, Protocol, Sale};
use super::{DEFAULT, Node, seeded};
use crate::input::{Dialect, Setup};
use crate::text::justify::Wrap;

#[derive(Clone, Copy, Debug)]
enum Delivery {
    Whole,
    /// So many bytes at a time, with a pause of so many milliseconds after each.
    Paced(usize, u64),
    ReopenedForEachMessage,
    ReopenedForEachCommand,
}

impl Delivery {
    fn send(self, node: &mut Node, commands: &[Vec<u8>]) {
        let bytes = commands.concat();
        match self {
            Self::Whole => _ = node.write(bytes),
            Self::Paced(size, pause) => bytes
                .chunks(size)
                .for_each(|it| _ = node.write(it).wait(pause)),
            Self::ReopenedForEachMessage => _ = node.open().write(bytes).close(),
            Self::ReopenedForEachCommand => commands
                .iter()
                .for_each(|it| _ = node.open().write(it).close()),
        }
        node.wait(250);
    }
}

fn deliveries() -> impl Strategy<Value = Delivery> {
    prop_oneof![
        Just(Delivery::Whole),
        (1..9usize, select(&[0, 150, 3000])).prop_map(|(size, pause)| Delivery::Paced(size, pause)),
        Just(Delivery::ReopenedForEachMessage),
        Just(Delivery::ReopenedForEachCommand),
    ]
}

fn programs() -> impl Strategy<Value = (Protocol, (usize, usize), Sale)> {
    let sizes = select(&[(2, 20), (2, 20), (4, 20), (2, 40), (2, 16), (1, 20)]);
    (select(PROTOCOLS), sizes).prop_flat_map(|(protocol, size)| {
        let (rows, columns) = if protocol.has_any_size() {
            size
        } else {
            (2, 20)
        };
        // A program for twenty columns is not right on sixteen.
        let size = (size.0, size.1.max(columns));
        (Just(protocol), Just(size), protocol.sales(rows, columns))
    })
}

#[test]
fn every_dialect_has_a_program() {
    assert!(Dialect::all().all(|dialect| PROTOCOLS.iter().any(|it| it.dialect == dialect.name)));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn named_or_recognised_it_equals_the_exact_emulation(
        (protocol, (rows, columns), sale) in programs(), delivery in deliveries(),
    ) {
        let setup = Setup { wrap: Wrap::Terminal, ..Setup::default() };
        let mut exact = Node::with(protocol.dialect, rows, columns, setup);
        let mut nodes = vec![Node::sized(protocol.dialect, rows, columns)];
        if !protocol.needs_name() {
            nodes.push(Node::sized(DEFAULT, rows, columns));
        }
        exact.write(protocol.start);
        nodes.iter_mut().for_each(|node| delivery.send(node, &[protocol.start.to_vec()]));
        for (pieces, picture) in sale.messages() {
            let commands = protocol.commands(sale.manner, &pieces);
            let glass = exact.write(commands.concat()).glass();
            if (rows, columns) == (picture.len(), picture[0].len()) {
                prop_assert_eq!(&glass, picture);
            }
            for node in &mut nodes {
                delivery.send(node, &commands);
                prop_assert_eq!(&node.glass(), &glass);
            }
        }
    }
}
