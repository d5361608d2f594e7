//! What an engine's own tests can do: `cargo run --example check`.
//!
//! It opens a device once, and asks whether a decal 1 cm from its wall fights at three distances.

use std::io::{Write, stdout};

use depthbench::{Camera, Change, Clip, DepthState, Device, Format, Question, Verdict};

fn main() -> depthbench::Result<()> {
    // The engine's own matrix, as its vertex shader gets it.
    let matrix = glam::camera::rh::proj::vulkan::perspective(1.0, 16.0 / 9.0, 0.1, 5000.0);
    let camera = Camera::from_matrix(matrix.to_cols_array(), Clip::ZeroToOne)?;
    let depth = DepthState::new(Format::D32f);

    let device = Device::open()?;
    for distance in [10.0, 100.0, 1000.0] {
        let answer = device.check(&Question::new(&camera, &depth, distance, 0.01)?)?;
        writeln!(
            stdout(),
            "at {distance} m: {}, safe gap {:?} m",
            answer.verdict,
            answer.safe_gap
        )?;
        if answer.verdict != Verdict::Fights {
            continue;
        }
        writeln!(stdout(), "  limited by {:?}", answer.cause)?;
        for cure in &answer.cures {
            match cure.changes[..] {
                [Change::NearPlane(near)] => {
                    writeln!(stdout(), "  set the near plane to {near} m")?
                }
                _ => writeln!(stdout(), "  use {}; the price: {}", cure.name, cure.price)?,
            }
        }
    }
    Ok(())
}
