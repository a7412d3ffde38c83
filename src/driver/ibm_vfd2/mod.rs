//! The ibm_vfd2 family.

use super::Model;

pub const MODELS: &[Model] = &[];
