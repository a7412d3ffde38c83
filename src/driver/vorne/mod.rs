//! The vorne family.

use super::Model;

pub const MODELS: &[Model] = &[];
