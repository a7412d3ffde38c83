//! One module for each family of displays, with its models.

mod cd5220;
mod epson;
mod escpos;
mod fujitsu;
mod hp_ap5000;
mod ibm_vfd2;
mod iee_century;
mod logic_controls;
mod matrix_orbital;
mod ncr;
mod noritake;
mod posiflex;
mod vorne;
mod wincor;

pub use logic_controls::{DRAWER_BYTES, END_PASS_THROUGH};

use super::Model;

/// The models of each family. The first is the plainest, and the one that `vfdctl add` tries.
pub const FAMILIES: &[&[Model]] = &[
    hp_ap5000::MODELS,
    iee_century::MODELS,
    vorne::MODELS,
    ibm_vfd2::MODELS,
    logic_controls::MODELS,
    epson::MODELS,
    cd5220::MODELS,
    wincor::MODELS,
    ncr::MODELS,
    fujitsu::MODELS,
    posiflex::MODELS,
    noritake::MODELS,
    matrix_orbital::MODELS,
];
