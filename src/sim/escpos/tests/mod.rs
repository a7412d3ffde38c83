//! Tests of the ESC/POS displays, one module for each.

mod cd5220;
mod epson;
mod hp;
mod plain_clone;
mod posiflex;
mod shared_link;
