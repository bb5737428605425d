# Shared by the scripts that install packages and build. Source it.
# shellcheck shell=bash disable=SC2034

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=${PYRBLUR_BUILD:-$root/build}

# Names differ between distributions and releases. "a|b" means the first of the two that apt knows, and a closing "?"
# marks a package that the build can do without if apt knows none of its names.
build_packages=(
  g++ cmake make 'pkgconf|pkg-config'
  libcli11-dev libspdlog-dev libfmt-dev nlohmann-json3-dev libhwy-dev libtbb-dev
  libjpeg-dev libpng-dev libtiff-dev libopenexr-dev zlib1g-dev
  'libopenimageio-dev?' 'libdcmtk-dev?' 'libopencolorio-dev?' 'libcfitsio-dev?' 'libgif-dev?' 'libwebp-dev?'
  'libavif-dev?' 'libjxl-dev?' 'libheif-dev?' 'libheif-plugin-libde265?' 'libheif-plugin-x265?'
  'liblcms2-dev?' 'libpugixml-dev?' 'libmd-dev?' 'libisal-dev?' 'libdeflate-dev?'
  'libepoxy-dev?' 'libegl1?' 'libegl-mesa0|libegl1-mesa?' 'libgl1-mesa-dri?' 'libopengl0?' 'libgles2|libgles2-mesa?'
)
test_packages=(
  libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev
  python3-pytest python3-numpy python3-scipy python3-pil python3-openimageio python3-tifffile
  python3-astropy python3-pydicom python3-openvdb time
  libavif-bin libheif-examples libjxl-tools
  ffmpeg parallel zsh fish groff-base libimage-exiftool-perl openexr libtiff-tools dpkg-dev file git
)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# apt-get, tried again for up to ten minutes while another program holds one of its locks.
patient_apt() {
  local errors tries=120
  until errors=$(as_root env DEBIAN_FRONTEND=noninteractive LC_ALL=C apt-get -qq "$@" 2>&1 >&3); do
    if [[ $errors != *"Could not get lock"* ]] || ((--tries == 0)); then
      echo "$errors" >&2
      return 1
    fi
    echo "Waiting for another program to finish with apt" >&2
    sleep 5
  done 3>&1
}

is_installed() {
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

is_available() {
  [[ $(LC_ALL=C apt-cache policy "^${1//+/[+]}\$" 2>/dev/null) == *"Candidate: "[0-9]* ]]
}

# Prints the first of an entry's names that passes a test, and fails if none does.
first_name() {
  local test=$1 name names
  IFS='|' read -ra names <<<"${2%\?}"
  for name in "${names[@]}"; do
    if "$test" "$name"; then
      echo "$name"
      return
    fi
  done
  return 1
}

# Installs those of the entries that are missing. Standard input and output are left to the caller's data.
# Without apt this does nothing, and configuring then names the libraries that are missing.
install_packages() {
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
  local entry name missing=() chosen=() is_worth_asking=
  for entry in "$@"; do
    first_name is_installed "$entry" >/dev/null || missing+=("$entry")
  done
  # An optional package that this release lacks must not make every run ask for the root's password.
  for entry in "${missing[@]}"; do
    if [[ $entry != *\? ]] || first_name is_available "$entry" >/dev/null; then is_worth_asking=yes; fi
  done
  [[ $is_worth_asking ]] || return 0

  patient_apt update </dev/null >&2
  for entry in "${missing[@]}"; do
    if name=$(first_name is_available "$entry"); then
      chosen+=("$name")
    elif [[ $entry != *\? ]]; then
      echo "apt has no package called ${entry//|/ or }; going on in case it was installed in another way" >&2
    fi
  done
  ((${#chosen[@]})) || return 0
  echo "Installing ${chosen[*]}" >&2
  patient_apt install -y --no-install-recommends "${chosen[@]}" </dev/null >&2
}

# Usage: configure PRESET [CMAKE OPTION...], with a preset from CMakePresets.json.
configure() {
  if ! command -v cmake >/dev/null; then
    echo "Install CMake 3.25 or later, pkg-config and a C++20 compiler, and try again" >&2
    return 1
  fi
  cmake -S "$root" -B "$build" --log-level=NOTICE -Wno-dev --preset "$@" </dev/null >&2
}

build_targets() {
  cmake --build "$build" --parallel "$(nproc)" --target "$@" </dev/null >&2
}
