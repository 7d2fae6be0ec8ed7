# What the check scripts share.

# Runs a `cargo test` command that has a filter. Cargo passes when the filter matches no test, as
# it does once a test is renamed, so this fails then.
some_tests() {
    local log
    log=$(mktemp)
    "$@" | tee "$log"
    if ! grep -q '^test result: ok\. [1-9]' "$log"; then
        echo "no test matches: $*" >&2
        return 1
    fi
    rm "$log"
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs Debian packages unless they are there.
debian() {
    dpkg -s "$@" >/dev/null 2>&1 && return
    as_root apt-get update -qq
    as_root apt-get install -y -qq --no-install-recommends "$@"
}

# Installs Python packages into an environment under target/, and puts that on PATH.
python_packages() {
    [ -x target/python/bin/pip ] || python3 -m venv target/python
    export PATH="$PWD/target/python/bin:$PATH"
    pip install --quiet --disable-pip-version-check "$@"
}

# The other programs that read our archives in the tests.
zip_readers() {
    debian unzip p7zip-full libarchive-tools
    command -v javac >/dev/null || debian default-jdk-headless
}

# The programs that read what the bridged encoders write.
format_programs() {
    debian gzip zstd
}
