//! Prints how far apart two surfaces must be, 1 km away: `cargo run --example safe_gap`.

use std::io::{Write, stdout};

use depthbench::{Benchmark, Config, Row};

fn main() -> depthbench::Result<()> {
    let mut config = Config::new();
    config.set("distance", "1km")?.set("only", "precision")?;
    Benchmark::new(&config)?.run(|row| {
        if let Row::Precision(row) = row {
            let gap = row.safe_gap.map_or(row.status.to_string(), |gap| format!("{gap} m"));
            writeln!(stdout(), "{:<18} {:<5} {gap}", row.case.projection, row.case.format)?;
        }
        Ok(())
    })
}
