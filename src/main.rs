//! The `depthbench` command.

fn main() -> std::process::ExitCode {
    depthbench::main()
}
