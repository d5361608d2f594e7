# Installs what the tests need, and sets their environment. Source it after common.sh.

need_rust
if is_debian; then
    # SwiftShader comes with Chromium. The X packages are for the window.
    install_packages g++ git libvulkan1 libvulkan-dev mesa-vulkan-drivers vulkan-validationlayers glslc \
        chromium chromium-common fonts-dejavu-core python3 python3-venv libgl1 libegl1 libgl1-mesa-dri xvfb xdotool openbox \
        libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1
    has npm || install_packages npm
    # Building shaderc takes ten minutes. Debian's library lacks glslang and SPIRV-Tools, so join the three.
    if [ -z "${SHADERC_LIB_DIR:-}" ]; then
        parts=(libshaderc-dev glslang-dev spirv-tools)
        install_packages "${parts[@]}"
        export SHADERC_LIB_DIR=$cache/shaderc
        mkdir -p "$SHADERC_LIB_DIR"
        {
            echo "create libshaderc_combined.a"
            dpkg-query -L "${parts[@]}" | sed -n 's/^.*\.a$/addlib &/p'
            echo save
        } | (cd "$SHADERC_LIB_DIR" && ar -M)
    fi
else
    say "The tests need lavapipe, SwiftShader, the Vulkan headers and validation layers, glslc, shaderc, a C++ compiler,"
    say "Python 3.11, npm, Chromium, Mesa's OpenGL, Xvfb, xdotool and openbox. List both drivers in VK_DRIVER_FILES."
fi
cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1 || {
    confirm "This needs, from rustup: rustfmt clippy"
    rustup component add rustfmt clippy
}
export VK_DRIVER_FILES=${VK_DRIVER_FILES:-$(lavapipe):/usr/lib/chromium/vk_swiftshader_icd.json}

requirements=tests/python/requirements.txt
if ! cmp -s $requirements "$cache/venv/requirements.txt"; then
    confirm "This needs, from pip into $cache/venv: $(sed -n 's/==.*//p' $requirements | xargs)"
    python3 -m venv --clear "$cache/venv"
    "$cache/venv/bin/pip" install --quiet --requirement $requirements
    cp $requirements "$cache/venv/"
fi
PATH=$cache/venv/bin:$PATH

engines=tests/python/engines
if ! cmp -s $engines/package-lock.json "$cache/engines/installed.json"; then
    confirm "This needs, from npm into $cache/engines: @react-three/fiber babylonjs cesium esbuild react react-dom three"
    mkdir -p "$cache/engines"
    cp $engines/package*.json "$cache/engines"
    npm ci --silent --ignore-scripts --prefix "$cache/engines"
    cp $engines/package-lock.json "$cache/engines/installed.json"
fi
export ENGINE_MODULES=$cache/engines/node_modules
target=${CARGO_TARGET_DIR:-$PWD/target}
