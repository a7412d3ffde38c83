//! Tests of the families that share the painter.

mod epson;
mod hp_ap5000;
mod iee_century;
mod small_families;
mod tap;
