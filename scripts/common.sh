# What the other scripts share. Source it from the repository's root.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/depthbench

# Mesa's device-select layer complains where there is no desktop session, and we do not need it.
[ -n "${XDG_RUNTIME_DIR:-}" ] || export NODEVICE_SELECT=1

say() { printf '%s\n' "$*" >&2; }
has() { command -v "$1" >/dev/null 2>&1; }
is_debian() { has apt-get && has dpkg-query; }

# Says what is about to be installed. On a terminal it asks, and stops unless the answer is yes.
confirm() {
    local answer
    say "$*"
    [ -t 0 ] || return 0
    read -r -p "Install that? [y/N] " answer
    [[ $answer == [Yy]* ]] || { say "That was not installed."; exit 3; }
}

# Installs those of the Debian packages named that are missing.
install_packages() {
    local package missing=() sudo=()
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    confirm "This needs, from apt-get: ${missing[*]}"
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq >&2 &&
        "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 || {
        say "That failed. Install them as root, and run this again."
        exit 3
    }
}

need_rust() {
    has cargo || PATH=$PATH:$HOME/.cargo/bin
    has cargo || {
        say "Rust is missing, and distributions' packages are often too old. Install it from https://rustup.rs"
        exit 3
    }
}

# The manifest of lavapipe, whose name differs between versions of Mesa.
lavapipe() {
    local file
    for file in /usr/share/vulkan/icd.d/lvp_icd{."$(uname -m)",}.json; do
        [ ! -f "$file" ] || { printf '%s' "$file"; return; }
    done
}
