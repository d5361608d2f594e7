//! Speed, memory and repeatability, as ratios within one run: `cargo bench --features bench`.
//! A word after `--` picks the parts whose names contain it.
#![allow(clippy::print_stdout)]

#[path = "../tests/support/gltf.rs"]
mod gltf;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use depthbench::Config;
use depthbench::bench::Bench;
use gltf::{Gltf, Point, cuboid, floor as plain_floor, grid, level, quad};
use serde_json::json;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Part = (&'static str, fn() -> Result<()>);

fn main() -> Result<()> {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let parts: [Part; 7] = [
        ("floor", floor),
        ("scaling", scaling),
        ("submissions", submissions),
        ("latency", latency),
        ("other build", other_build),
        ("a/a", a_a),
        ("scan", scan),
    ];
    for (name, part) in parts.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        println!("\n{name}");
        part()?;
    }
    Ok(())
}

fn bench(settings: &str) -> Result<Bench> {
    let mut config = Config::new();
    for (key, value) in settings.split_whitespace().filter_map(|word| word.split_once('=')) {
        config.set(key, value)?;
    }
    Ok(Bench::new(&config)?)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The default precision sweep against its own command buffers, replayed with no host work.
fn floor() -> Result<()> {
    let bench = bench("only=precision snap=none")?;
    bench.sweep()?;
    let (mut rounds, mut frames) = (Vec::new(), 0);
    for _ in 0..7 {
        let replayed = bench.replay()?;
        frames = replayed.len();
        rounds.push(
            [replayed.iter().sum(), bench.sweep()?, bench.serial_sweep(false)?]
                .map(|t| t.as_secs_f64()),
        );
    }
    let seconds = |way: usize| median(rounds.iter().map(|round| round[way]).collect());
    let ratio = |way: usize| median(rounds.iter().map(|round| round[way] / round[0]).collect());
    println!("  floor, {frames} frames       {:.2} s", seconds(0));
    println!("  sweep                   {:.2} s  {:.2} times the floor", seconds(1), ratio(1));
    println!("  without overlap         {:.2} s  {:.2}", seconds(2), ratio(2));
    let plain = bench.serial_sweep(true)?.as_secs_f64();
    println!("  the plain way           {plain:.2} s  {:.2}", plain / seconds(0));
    Ok(())
}

/// The seconds that the binary takes, and its peak memory in MB where the system tells.
fn command(arguments: &str) -> Result<(f64, Option<f64>)> {
    command_of(env!("CARGO_BIN_EXE_depthbench"), arguments)
}

fn command_of(binary: &str, arguments: &str) -> Result<(f64, Option<f64>)> {
    let start = Instant::now();
    let mut child = Command::new(binary)
        .args(arguments.split_whitespace())
        .current_dir(env!("CARGO_TARGET_TMPDIR"))
        .stdout(Stdio::null())
        .spawn()?;
    let (status, mut peak) = (format!("/proc/{}/status", child.id()), None);
    loop {
        let text = std::fs::read_to_string(&status).unwrap_or_default();
        let kilobytes =
            text.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
        peak = kilobytes.and_then(|text| text.parse::<f64>().ok()).map(|k| k / 1e3).or(peak);
        match child.try_wait()?.map(|exit| exit.code()) {
            Some(Some(0 | 1)) => return Ok((start.elapsed().as_secs_f64(), peak)),
            Some(code) => {
                return Err(format!("`depthbench {arguments}` ended with {code:?}").into());
            }
            None => std::thread::sleep((start.elapsed() / 50).min(Duration::from_millis(20))),
        }
    }
}

fn megabytes(peak: Option<f64>) -> String {
    peak.map_or("memory unknown".to_owned(), |peak| format!("{peak:.0} MB"))
}

/// Ten times as much of each thing, against the default sweep just before and after.
fn scaling() -> Result<()> {
    let sweep = "run --only precision --snap none --out bench --force";
    command(sweep)?;
    let mut before = command(sweep)?;
    println!("  the default sweep       {:.2} s  {}", before.0, megabytes(before.1));
    for (name, more) in [
        ("distances", "--distance 0.2..9000:320"),
        ("trials", "--trials 2560"),
        ("cases", "--tilt 25,26,27,28,29,30,31,32,33,34"),
    ] {
        let ((seconds, peak), after) = (command(&format!("{sweep} {more}"))?, command(sweep)?);
        println!(
            "  10 times the {name:<10} {:.1} times as long  {}",
            seconds / before.0.midpoint(after.0),
            megabytes(peak)
        );
        before = after;
    }
    let (seconds, peak) = command(
        "run --size 7680x4320 --projection log --format d32f --frames 2 --out bench --force",
    )?;
    println!("  one 7680x4320 case      {seconds:.1} s  {}", megabytes(peak));
    Ok(())
}

/// The longest submission of runs that are as heavy as they can be made.
fn submissions() -> Result<()> {
    for settings in [
        "only=precision",
        "only=precision trials=20000 layers=64 msaa=4 quad-size=5000 distance=100",
        "only=timing frames=1 size=7680x4320 overdraw=8 shader-load=16",
    ] {
        let times = bench(&format!("projection=log format=d32f {settings}"))?.replay()?;
        println!("  {:.2} s  {settings}", times.iter().max().map_or(0.0, Duration::as_secs_f64));
    }
    Ok(())
}

fn latency() -> Result<()> {
    for arguments in [
        "--help",
        "matrix",
        "check simulator",
        "check simulator --json",
        "check --distance 800 --gap 1cm",
        "check --distance 10 --gap 1cm",
        "check --preset threejs --surface-size 20 --distance 500 --gap 5cm",
        "check --scene ground --distance 100 --gap 1cm",
        "check --preset threejs --scene ground --distance 30 --gap 0",
        "check --eye-height 1.7 --origin 5km,0,5km --distance 60 --gap 1mm",
        "check --scene crossing --preset unreal --surface-size 40km --distance 2km",
        "run quick --out bench --force",
    ] {
        let times = (0..7).map(|_| Ok(command(arguments)?.0)).collect::<Result<_>>()?;
        println!("  {:7.1} ms  {arguments}", 1e3 * median(times));
    }
    let (seconds, peak) = command("run --out bench --force")?;
    println!("  {seconds:7.1} s   run, in {}", megabytes(peak));
    Ok(())
}

/// This build against the binary that `OTHER_DEPTHBENCH` names, taking turns.
fn other_build() -> Result<()> {
    let Ok(other) = std::env::var("OTHER_DEPTHBENCH") else {
        println!("  set OTHER_DEPTHBENCH to the absolute path of another build");
        return Ok(());
    };
    for arguments in [
        "run --only precision --snap none --out -",
        "run --only precision --out -",
        "check --distance 800 --gap 1cm",
        "check --distance 10 --gap 1cm",
        "check --scene ground --distance 100 --gap 1cm",
    ] {
        let ratio = |_| Ok(command(arguments)?.0 / command_of(&other, arguments)?.0);
        let ratios = (0..5).map(ratio).collect::<Result<_>>()?;
        println!("  {:.2} of its time  {arguments}", median(ratios));
    }
    Ok(())
}

/// One case entered twice, twenty times over, with the default rule for stopping.
fn a_a() -> Result<()> {
    const REPEATS: u64 = 20;
    let bench = bench("projection=standard format=d32f only=timing")?;
    let mut rows = Vec::new();
    for seed in 0..REPEATS {
        rows.extend(bench.against_itself(seed)?);
    }
    for order in ["front-to-back", "back-to-front"] {
        let rows: Vec<_> = rows.iter().filter(|row| row.order == order).collect();
        let costs = || rows.iter().filter_map(|row| row.relative_cost);
        let covers = rows
            .iter()
            .filter(|row| row.relative_ci_low <= Some(1.0) && Some(1.0) <= row.relative_ci_high);
        println!(
            "  {order}: {:.3} to {:.3}; the interval covers 1 in {} of {REPEATS}; {} stable",
            costs().fold(f64::MAX, f64::min),
            costs().fold(0.0, f64::max),
            covers.count(),
            rows.iter().filter(|row| row.stopped == "stable").count()
        );
    }
    Ok(())
}

/// Hills with a road that lies in them, and houses with a poster each.
fn town(triangles: u32) -> Gltf {
    let cells = (0.4 * f64::from(triangles)).sqrt() as u32;
    let height =
        |x: f32, z: f32| (x.abs() - 20.0).max(0.0) * 0.1 * (0.1 * x).sin() * (0.13 * z).cos();
    let lift = |[x, _, z]: Point| [x, height(x, z), z];
    let hills = grid([-100.0, 100.0], 0.0, [-100.0, 100.0], cells).into_iter().map(lift).collect();
    let (mut houses, mut posters) = (Vec::new(), Vec::new());
    let side = (f64::from(triangles - 2 * cells * cells) / 14.0).sqrt() as u32;
    for index in 0..side * side {
        let step = 190.0 / side as f32;
        let [x, z] = [index % side, index / side].map(|at| -95.0 + step * at as f32);
        let top = 6.0 + (index % 7) as f32;
        houses.extend(cuboid([x, -8.0, z], [x + 0.5 * step, top, z + 0.5 * step]));
        let gap = [0.0, 0.002, 0.5][index as usize % 3];
        posters.extend(level(
            [x + 0.1 * step, x + 0.4 * step],
            top + gap,
            [z + 0.1 * step, z + 0.4 * step],
        ));
    }
    let road = level([-8.0, 8.0], 0.0, [-100.0, 100.0]);
    Gltf::of(&[("hills", hills), ("road", road), ("houses", houses), ("posters", posters)])
}

/// Layers of two materials in turn, each a little shifted from the last in their plane.
fn pile(triangles: u32) -> Gltf {
    let shifted = |layer: u32| {
        let [x, z] = [0.618_034, 0.414_214].map(|step| (step * f64::from(layer)).fract() as f32);
        plain_floor().into_iter().map(move |point| [point[0] + x, 0.0, point[2] + z])
    };
    let part = |first: u32| (first..triangles / 2).step_by(2).flat_map(shifted).collect();
    Gltf::of(&[("even", part(0)), ("odd", part(1))])
}

/// A house with a poster in its wall.
fn house(_: u32) -> Gltf {
    let poster = quad([[-2.0, 1.5, 4.0], [2.0, 1.5, 4.0], [2.0, 4.5, 4.0], [-2.0, 4.5, 4.0]]);
    Gltf::of(&[("walls", cuboid([-5.0, 0.0, -4.0], [5.0, 6.0, 4.0])), ("poster", poster)])
}

/// A fine mesh with one tiny fault, and 8 cameras in its file, as a showcase model has.
fn showcase(triangles: u32) -> Gltf {
    let lift = |[x, _, z]: Point| [x, (0.5 - x * x - z * z).max(0.0), z];
    let cells = f64::from(triangles / 2).sqrt() as u32;
    let body = grid([-1.0, 1.0], 0.0, [-1.0, 1.0], cells).into_iter().map(lift).collect();
    let mut model = Gltf::of(&[("body", body), ("speck", level([0.9, 0.904], 0.0, [0.9, 0.904]))]);
    model.add("cameras", json!({"perspective": {"yfov": 0.9, "znear": 0.05, "zfar": 10}}));
    for index in 0..8 {
        let place = [0.1 * f64::from(index), 2.0, 2.0];
        model.node(json!({"camera": 0, "translation": place, "rotation": [-0.383, 0, 0, 0.924]}));
    }
    model
}

/// Long, thin triangles that lie diagonally side by side.
fn strips(triangles: u32) -> Gltf {
    let width = 10.0 / triangles as f32;
    let strip = |x: f32| [[x, 0.0, 0.0], [x + 10.0, 0.0, 10.0], [x + width, 0.0, 0.0]];
    Gltf::of(&[("strips", (0..triangles).flat_map(|index| strip(width * index as f32)).collect())])
}

/// Boxes of different sizes and colours that were all left at the origin.
fn boxes(count: u32) -> Gltf {
    let part = |index: u32| {
        let grown = index as f32 / count as f32;
        ("box", cuboid([-1.0 - grown, 0.0, grown - 2.0], [1.0 + grown, 1.0 + grown, 2.0 - grown]))
    };
    Gltf::of(&Vec::from_iter((0..count).map(part)))
}

/// Top-level nodes with one mesh, for `--each-node`.
fn library(nodes: u32) -> Gltf {
    let mut model = Gltf::of(&[("first", cuboid([0.0; 3], [1.0; 3]))]);
    (1..nodes).for_each(|index| _ = model.node(json!({"name": index.to_string(), "mesh": 0})));
    model
}

/// An OBJ file of two discs in one plane, each one polygon.
fn discs(corners: u32) -> Vec<u8> {
    let disc = |(name, radius): (&str, f64)| {
        let vertex = |at: u32| {
            let (sin, cos) = (std::f64::consts::TAU * f64::from(at) / f64::from(corners)).sin_cos();
            format!("v {} 0 {}\n", radius * cos, -radius * sin)
        };
        let vertices: String = (0..corners).map(vertex).collect();
        let face: String = (1..=corners).rev().map(|at| format!(" -{at}")).collect();
        format!("o {name}\nusemtl {name}\n{vertices}f{face}\n")
    };
    [("plaza", 20.0), ("pond", 15.0)].map(disc).concat().into()
}

/// `scan` on models of rising size, and against `OTHER_DEPTHBENCH` if that is set.
fn scan() -> Result<()> {
    let other = std::env::var("OTHER_DEPTHBENCH").ok();
    let measure = |binary: &str, arguments: &str| -> Result<(f64, Option<f64>)> {
        let runs: Vec<_> = (0..3).map(|_| command_of(binary, arguments)).collect::<Result<_>>()?;
        Ok((median(runs.iter().map(|run| run.0).collect()), runs[0].1))
    };
    type Build = fn(u32) -> Vec<u8>;
    let models: [(&str, Build, &[u32], &str); 8] = [
        ("house.glb", |size| house(size).glb(), &[14], ""),
        ("showcase.glb", |size| showcase(size).glb(), &[100_000], ""),
        ("town.glb", |size| town(size).glb(), &[100_000, 1_000_000], ""),
        ("pile.glb", |size| pile(size).glb(), &[5_000, 500_000], ""),
        ("strips.glb", |size| strips(size).glb(), &[2_000, 20_000], ""),
        ("boxes.glb", |size| boxes(size).glb(), &[10, 100], ""),
        ("library.glb", |size| library(size).glb(), &[1_000, 10_000], "--each-node"),
        ("discs.obj", discs, &[256, 2_560, 25_600], ""),
    ];
    for (name, build, sizes, flags) in models {
        let mut first = None;
        for &size in sizes {
            let file = format!("{size}-{name}");
            std::fs::write(format!("{}/{file}", env!("CARGO_TARGET_TMPDIR")), build(size))?;
            let arguments = format!("scan {file} {flags}");
            let (seconds, peak) = measure(env!("CARGO_BIN_EXE_depthbench"), &arguments)?;
            let of_other = match &other {
                Some(other) => format!(
                    "  {:.2} of the other build's time",
                    seconds / command_of(other, &arguments)?.0
                ),
                None => String::new(),
            };
            println!(
                "  {file:<23} {seconds:.2} s  {:.1} times the first  {}{of_other}",
                seconds / *first.get_or_insert(seconds),
                megabytes(peak)
            );
        }
    }
    Ok(())
}
