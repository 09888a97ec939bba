//! Files of geometry, reports, stills and videos.

pub mod export;
pub mod inspect;
pub mod record;
