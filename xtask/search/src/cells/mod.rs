//! Writes the tables of cells behind the 97.55% theorem. They are untrusted: the kernel checks every row.

mod cover;
mod market;

use anyhow::Context;
use cover::Cell;
use market::{FAMILIES, Family};

const HEAD: &str = "format 2

section \"A cover of all markets by cells\"

# `cargo xtask cells` writes this file. 20-cover.claims says what the columns are.
";

/// Bits after the point. Each costs time, most of all in Coq, and fewer would not part the closest comparisons.
const BITS: u32 = 44;

fn claim(family: &Family) -> anyhow::Result<String> {
    let Family { name, arguments, share, .. } = family;
    let cells = cover::cover(family).with_context(|| format!("found no cover for {name} demand"))?;
    let bands = cells.chunk_by(|a, b| a.fewest == b.fewest).count();
    let (terms, steps) =
        cells.iter().fold((0, 0), |(terms, steps), cell| (terms + cell.terms, steps + cell.steps));
    println!(
        "{name}: {bands} bands, {} cells, {terms} terms of service levels, {steps} steps of ceilings",
        cells.len()
    );
    let row = |Cell { fewest, most, start, end, rate, service, ceiling, terms, steps }: &Cell| {
        format!("    {fewest}, {most}, {start}, {end}, {rate}, {service}, {ceiling}, {terms}, {steps}")
    };
    Ok(format!(
        "
claim {name}-cells \"Cells\"
  title \"{} cells in {bands} bands cover {name} demand\"
  role step
  constant {share}
  show exists seq t, int last: covers({arguments}, {share}, t, last)
  proof take j -> table(j:
{}), {};
    evaluate {BITS};
  qed
",
        cells.len(),
        cells.iter().map(row).collect::<Vec<_>>().join(",\n"),
        cells.len() - 1,
    ))
}

pub fn run() -> anyhow::Result<bool> {
    let claims = FAMILIES.iter().map(claim).collect::<anyhow::Result<String>>()?;
    oneprice_verifier::write_text(
        &crate::proofs().join("near-optimal/21-cells.claims"),
        &(HEAD.to_owned() + &claims),
    )?;
    crate::prove::run(crate::prove::Arguments::of(
        FAMILIES.iter().map(|family| format!("{}-cells", family.name)).collect(),
    ))
}
