//! The reviewer's commands.

pub mod desk;
pub mod numbers;
pub mod paper;

use oneprice_verifier::{InputError, Paper, Source, Sources};
use std::path::PathBuf;

include!(concat!(env!("OUT_DIR"), "/proofs.rs"));

#[derive(clap::Args)]
pub struct Proofs {
    /// A folder of proofs to use in place of the built-in ones
    #[arg(long, value_name = "DIR")]
    proofs: Option<PathBuf>,
}

fn built_in() -> Result<Paper, InputError> {
    let claims = CLAIMS.iter().map(|(name, text)| Source::new(format!("proofs/{name}.claims"), text));
    let certificates = CERTIFICATES
        .iter()
        .map(|(id, text)| ((*id).into(), Source::new(format!("proofs/certificates/{id}.cert"), text)));
    Paper::new(Sources { claims: claims.collect(), certificates: certificates.collect() })
}

impl Proofs {
    fn load(&self) -> Result<Paper, InputError> {
        self.proofs.as_ref().map_or_else(built_in, |folder| Paper::new(Sources::read(folder)?))
    }
}
