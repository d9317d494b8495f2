# shellcheck shell=bash
# Installs what is missing. `wpt`, `tests/run` and `.ci/run` source this.
# With WPTSMITH_NO_INSTALL set, it prints the command instead and exits with 2.

has() { command -v "$1" >/dev/null 2>&1; }

# Runs an installation command, given as one string of fixed words.
run_installer() {
  if [ -n "${WPTSMITH_NO_INSTALL:-}" ]; then
    printf 'To install, run:\n  %s\n' "$1" >&2
    exit 2
  fi
  printf 'Installing (set WPTSMITH_NO_INSTALL=1 to only print this):\n  %s\n' "$1" >&2
  DEBIAN_FRONTEND=noninteractive bash -c "$1" >&2 || exit 2
}

# install_packages WHAT APT DNF PACMAN ZYPPER APK BREW: each names the packages for one manager.
install_packages() {
  local sudo='sudo '
  if [ "$EUID" -eq 0 ]; then sudo=; fi
  printf 'Missing: %s.\n' "$1" >&2
  if has apt-get; then run_installer "${sudo}apt-get update -qq && ${sudo}apt-get install -y -qq $2"
  elif has dnf; then run_installer "${sudo}dnf install -y $3"
  elif has pacman; then run_installer "${sudo}pacman -S --needed --noconfirm $4"
  elif has zypper; then run_installer "${sudo}zypper install -y $5"
  elif has apk; then run_installer "${sudo}apk add $6"
  elif has brew; then run_installer "brew install $7"
  else
    printf 'No known package manager was found. On Debian the packages are: %s\n' "$2" >&2
    exit 2
  fi
}

need_build_tools() {
  if ! pkg-config --atleast-version=1.16 cairo 2>/dev/null || ! has cc; then
    install_packages "Cairo's development files, pkg-config or a C compiler" \
      'libcairo2-dev pkg-config gcc' 'cairo-devel pkgconf-pkg-config gcc' 'cairo pkgconf gcc' \
      'cairo-devel pkgconf-pkg-config gcc' 'cairo-dev pkgconf build-base' 'cairo pkgconf'
  fi
  has cargo || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
  if ! has cargo; then
    echo 'Missing: Rust 1.95 or later. Get it from https://rustup.rs and run this again.' >&2
    exit 2
  fi
}

need_browsers() {
  has git || install_packages git git git git git git git
  if [ -z "${WPTSMITH_CHROMIUM:-}" ] && ! has chromium && ! has chromium-browser && ! has google-chrome; then
    install_packages Chromium chromium chromium chromium chromium chromium '--cask chromium'
  fi
  has chromedriver || install_packages ChromeDriver chromium-driver chromedriver chromium chromedriver \
    chromium-chromedriver '--cask chromedriver'
  if [ -z "${WPTSMITH_FIREFOX:-}" ] && ! has firefox && ! has firefox-esr; then
    install_packages Firefox firefox-esr firefox firefox MozillaFirefox firefox '--cask firefox'
  fi
}

# The packages of package.json. Call it from the project's root.
need_node_modules() {
  has npm || install_packages 'Node.js and npm' npm npm npm npm npm node
  if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
    run_installer 'npm ci --ignore-scripts --no-audit --no-fund'
  fi
}
